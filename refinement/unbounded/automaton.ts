// A model and its clients as register automata over cells. It is plain data, and all that a search needs.
import type { MemoryModel } from '../../hw/machine/memory.js';

/** Numbers that may be copied to each other's places, and compared. */
export interface Sort {
  readonly name: string;
  readonly kind: 'timestamp' | 'value';
  /** Some step asks whether two of them are equal. */
  readonly compared: boolean;
  /** No step tells apart differences that are larger than this. */
  readonly reach: number;
  /** Every modulus that a step uses divides this. */
  readonly modulus: number;
}

/** What a cell holds is a shape, which is its contents but for the timestamps and values, and a number for each of those. */
export interface CellType {
  readonly name: string;
  /** For each shape, the sorts of its numbers. */
  readonly shapes: readonly (readonly number[])[];
  /** The numbers at the start, when the shape is the first. */
  readonly initial: readonly number[];
}

export const MAX_REGISTERS = 1024;

/** A register and a constant to add. Within a step, whatever is loaded goes to further registers. */
export type Term = readonly [register: number, offset: number];

export interface Write {
  readonly cell: number;
  readonly shape: number;
  readonly terms: readonly Term[];
}

/**
 * A call or a return. Those that only say "ok" are left out. A write without a register has its value `chosen` later, if
 * ever, and until then a read that returns it has no register either.
 */
export interface Note {
  readonly type: 'begin' | 'read' | 'value' | 'write' | 'chosen' | 'tryCommit' | 'tryAbort' | 'committed' | 'aborted';
  readonly readOnly?: boolean;
  readonly key?: number;
  /** Holds the value that is written or returned. */
  readonly register?: number;
}

/** The end of a step. */
export interface Move {
  readonly op: 'move';
  readonly writes: readonly Write[];
  /** It is a plain store, which waits in the store buffer under TSO. */
  readonly buffered: boolean;
  readonly notes: readonly Note[];
  readonly node: number;
  readonly registers: readonly Term[];
  /** It executes an instruction; for `choose`, with this choice. */
  readonly choice?: number;
  /** It starts to go through a log; it takes one more of a log's entries of which there may be any number. */
  readonly opens?: boolean;
  readonly repeats?: boolean;
}

export type Branch =
  /** Goes on by the cell's shape. A `direct` load passes the store buffer by. */
  | { readonly op: 'load'; readonly cell: number; readonly direct: boolean }
  /** Goes on by whether it is so: no, then yes. */
  | { readonly op: 'less' | 'equal'; readonly a: Term; readonly b: Term; readonly sort: number }
  /** Goes on by the residue, modulo the number of ways. */
  | { readonly op: 'residue'; readonly a: Term; readonly sort: number }
  /** Puts any value in a further register. */
  | { readonly op: 'any'; readonly sort: number }
  /** A fence waits for the store buffer to be empty, and a choice goes every way. */
  | { readonly op: 'fence' | 'choice' };

export type Leaf =
  | Move
  | { readonly op: 'block'; readonly notes: readonly Note[] }
  /** The thread has ended, or another way of this step stands for this one. */
  | { readonly op: 'stop' }
  | { readonly op: 'refuse'; readonly reason: number; readonly notes: readonly Note[] };

/** One step of a thread, as a decision tree. A way is missing where no search has yet needed it. */
export type Step = Leaf | (Branch & { readonly next: (Step | null)[] });

export interface Node {
  /** The sort of each register. */
  readonly sorts: readonly number[];
  /** It is between transactions, and may stay there. */
  readonly idle: boolean;
  readonly step: Step;
}

/** It starts at its first node, which has no registers. */
export type Automaton = readonly Node[];

export interface Network {
  readonly memory: MemoryModel;
  /** The sort of each variable's values. */
  readonly keys: readonly number[];
  readonly sorts: readonly Sort[];
  readonly cells: readonly CellType[];
  readonly automata: readonly Automaton[];
  /** The automaton of each thread: first so many clients, then the daemons. */
  readonly threads: readonly number[];
  readonly clients: number;
}

export function* partsOf(step: Step | null): Generator<Step> {
  if (step) yield step;
  if (step && 'next' in step) for (const way of step.next) yield* partsOf(way);
}

/** The clients may swap places. */
export const isSymmetric = ({ threads, clients }: Network): boolean =>
  threads.slice(0, clients).every((automaton) => automaton === threads[0]);
