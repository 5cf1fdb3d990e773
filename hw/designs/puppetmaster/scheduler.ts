// What the schedulers of Puppetmaster (Chomphoochan, section 3.1) share: descriptors in, start messages out, done messages in.
import type { Footprint } from '../../../spec/systems/scheduling.js';

export interface Descriptor extends Footprint {
  readonly id: number;
}

export interface Message {
  readonly id: number;
  readonly puppet: number;
}

export interface Queues {
  readonly input: readonly Descriptor[];
  /** The start messages of the live transactions, puppet by puppet. */
  readonly work: readonly Message[];
  readonly done: readonly Message[];
}

export const EMPTY: Queues = { input: [], work: [], done: [] };

/** One step of a scheduler, or `undefined` where it cannot be taken. */
export type Rule<S> = (state: S) => S | undefined;

/** Ours, like every size in this family: small enough for a search to fill. */
const INPUT = 2;

export abstract class Scheduler<S extends Queues> {
  abstract initial(): S;

  /** The rules run concurrently, with each other and with the puppets. */
  abstract rules(): Readonly<Record<string, Rule<S>>>;

  submit(state: S, descriptor: Descriptor): S | undefined {
    return state.input.length < INPUT ? { ...state, input: [...state.input, descriptor] } : undefined;
  }

  /** Where the scheduler names no puppet, the executor has a free one. */
  start(state: S, id: number, puppet = id): S {
    return { ...state, work: [...state.work, { id, puppet }].sort((a, b) => a.puppet - b.puppet) };
  }

  /** A puppet works in the order of its start messages. */
  runnable({ work }: S): Message[] {
    return work.filter(({ puppet }, at) => work[at - 1]?.puppet !== puppet);
  }

  finish(state: S, id: number): S {
    const done = [...state.done, ...state.work.filter((message) => message.id === id)];
    return { ...state, done, work: state.work.filter((message) => message.id !== id) };
  }
}
