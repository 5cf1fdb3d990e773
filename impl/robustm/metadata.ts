// What the threads of RobuSTM share (Figures 4 and 5).
import { cell, cells } from '../../hw/machine/instructions.js';

/** An attempt. The paper's lock points into a write set instead, and only its status has a version. */
export interface Owner {
  readonly thread: number;
  readonly incarnation: number;
}

export interface Word {
  /** While the lock is held, the version that it had before. */
  readonly v: number;
  readonly owner?: Owner;
  /** The WR bit. An owner without it is a visible reader. */
  readonly wr?: true;
  /** The PR bit: the privileged thread is about to take this lock. */
  readonly pr?: true;
}

export type Phase = 'idle' | 'active' | 'validate' | 'commit' | 'abort';

export interface Status {
  readonly incarnation: number;
  readonly phase: Phase;
}

export const clock = cell('clock', 0);
export const lock = cells<Word>('lock', { v: 0 });
export const status = cells<Status>('status', { incarnation: 0, phase: 'idle' });

/** Stands for the bakery lock: the first thread in it is privileged. */
export const queue = cell<readonly number[]>('queue', []);

/** What a thread's step counter says of its quantum. */
export const overdrawn = cells('overdrawn', false);
