// The nodes of a thread's trie, and the edges between them.
import { equal } from './data.js';
import type { Cell, Instruction, Steps } from './instructions.js';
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
  outcomes?: Map<unknown, Outcome<E>> = undefined;
  ready?: Map<unknown, boolean> = undefined;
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

export const cellsOf = (instruction: Instruction): readonly Cell<unknown>[] =>
  'cell' in instruction ? [instruction.cell] : instruction.kind === 'await' ? instruction.cells : [];

/** The data of an instruction. There is none for something that is no instruction. */
export function operandsOf(instruction: Instruction): readonly unknown[] | undefined {
  switch (instruction?.kind) {
    case 'store':
      return [instruction.value];
    case 'cas':
      return [instruction.value, instruction.expected];
    case 'choose':
      return instruction.options;
    case 'emit':
      return [instruction.event];
    case 'branch':
      return [instruction.ways];
    case 'atomic':
      return [instruction.name];
    case 'load':
    case 'rmw':
    case 'await':
    case 'fence':
    case 'loop':
    case 'checkpoint':
      return [];
    default:
      return undefined;
  }
}

/** Is this the instruction that the thread gave when it first came to `node`? */
export function repeats(instruction: Instruction, { kind, locations, operands }: Node<unknown>): boolean {
  if (instruction?.kind !== kind) return false;
  const cells = cellsOf(instruction);
  return (
    cells.length === locations.length &&
    cells.every((cell, i) => cell?.name === locations[i].name && equal(cell.initial, locations[i].initial)) &&
    equal(operandsOf(instruction), operands)
  );
}
