// Clients that wait for a condition.

import { type Cell, cells } from '../../../../hw/machine/instructions.js';
import { Machine } from '../../../../hw/machine/machine.js';
import type { State } from '../../../../hw/machine/system.js';
import type { Event } from '../../../../spec/history/history.js';
import type { Condition, Sleeper } from '../../../../spec/properties/waiting.js';

/** The harness's own note of what a thread is waiting for. No model looks at it. */
export const awaited: (thread: number) => Cell<Condition | null> = cells<Condition | null>('client waits', null);

export const sleepers = (machine: Machine<Event>, state: State): Sleeper[] =>
  machine.unfinished(state).flatMap((actor) => {
    const condition = machine.peek(state, awaited(actor + 1));
    return condition ? [{ thread: actor + 1, condition }] : [];
  });

/** A run may end with clients that wait. Whether they should have been woken is for `no-lost-wakeup` to say. */
export class WaitingMachine extends Machine<Event> {
  override waiting(state: State): string[] {
    return sleepers(this, state).length === this.unfinished(state).length ? [] : super.waiting(state);
  }
}
