// A store as a search sees it: an adapter, and the scheduler under which it runs.
import { InputError } from '../../spec/errors.js';
import type { Place } from '../source/modules/source.js';
import type { StoreAdapter } from './adapter.js';
import { Outside, type Timing } from './schedule/outside.js';
import { Scheduler } from './schedule/scheduler.js';

/** The optional methods that a store has shown so far. A callback can always roll back, by throwing. */
export interface Features {
  rollback?: boolean;
  scan?: boolean;
  delete?: boolean;
}

export interface Subject {
  readonly features: Features;
  readonly scheduler: Scheduler;
  /** Its code was loaded through the transform. Otherwise only whole operations are interleaved. */
  readonly controlled: boolean;
  /** Called under the scheduler as each run starts. */
  adapter(): StoreAdapter | Promise<StoreAdapter>;
  /** Has the next run load the store's modules afresh, or with `always` each run. Returns whether that can be done. */
  forget(always?: boolean): boolean;
  /** Calls a method of a connection. */
  call(self: object, method: (...args: never[]) => unknown, args: unknown[]): unknown;
  placeOf(error: unknown): Place | undefined;
}

export const isAdapter = (candidate: unknown): candidate is StoreAdapter =>
  ['reset', 'connect'].every((name) => typeof (candidate as Record<string, unknown>)?.[name] === 'function');

export const NO_ADAPTER = 'an adapter has the methods reset and connect';

export function objectSubject(adapter: StoreAdapter, timing: Timing): Subject {
  if (!isAdapter(adapter)) throw new InputError(NO_ADAPTER);
  return {
    scheduler: new Scheduler(new Outside(timing, false)),
    features: {},
    controlled: false,
    adapter: () => adapter,
    forget: () => false,
    call: (self, method, args) => Reflect.apply(method, self, args),
    placeOf: () => undefined,
  };
}
