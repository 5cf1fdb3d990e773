// The nodes of a thread's trie, and the edges between them.
import type { Instruction, Steps } from './instructions.js';
import type { Location, Memory, Write } from './memory.js';

/** Local steps up to `node`. If `executes`, the instruction there belongs to the same step. */
export interface Local<E> {
  readonly events: readonly E[];
  readonly node: Node<E>;
  readonly executes: boolean;
}

/** One way for a step to begin, with the ways in which it has ended. */
export interface Start<E> extends Local<E> {
  readonly outcomes: Map<unknown, Outcome<E>>;
}

/** What follows when an instruction finds a given value. */
export interface Outcome<E> {
  readonly write?: Write;
  readonly events: readonly E[];
  readonly node: Node<E>;
}

/** What an atomic block does to one memory. */
export interface Block {
  readonly writes: readonly Write[];
  readonly memory: Memory;
  readonly result: unknown;
}

/** A thread, paused at an instruction; or without one, at its end. */
export class Node<E> {
  /** Only a node at which the thread rests between steps gets a number. */
  id = -1;
  local?: readonly Local<E>[] = undefined;
  starts?: readonly Start<E>[] = undefined;
  readonly outcomes = new Map<unknown, Outcome<E>>();
  readonly ready = new Map<unknown, boolean>();
  blocks?: Map<Memory, Block | undefined> = undefined;

  constructor(
    readonly kind: Instruction['kind'] | 'end',
    readonly instruction: Instruction | undefined,
    readonly locations: readonly Location[],
    /** The instruction's data, interned: a rerun must come to the same. */
    readonly operands: readonly unknown[],
    readonly parent: Node<E> | undefined,
    readonly response: unknown,
    readonly sinceCheckpoint: number,
    public generator: Steps | undefined,
  ) {}
}
