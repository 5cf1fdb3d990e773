import type { Budget } from './budget.js';

/** A search whose state is changed in place. */
export interface Puzzle {
  solved(): boolean;
  /** Equal for states with the same future. */
  key(): string;
  /** Makes each possible move in turn, yields, and takes it back. */
  moves(): Iterator<void>;
}

/** Depth first, with a memory of dead ends and a stack of its own. A puzzle that is solved is left so. */
export function backtrack(puzzle: Puzzle, budget: Budget): boolean {
  const dead = new Set<string>();
  const stack = [puzzle.moves()];
  while (!puzzle.solved()) {
    const stuck = stack[stack.length - 1].next().done;
    const key = stuck || dead.size > 0 ? puzzle.key() : '';
    budget.spend(4 + (key.length >> 4));
    if (stuck) {
      dead.add(key);
      stack.pop();
      if (stack.length === 0) return false;
    } else if (!dead.has(key)) stack.push(puzzle.moves());
  }
  return true;
}

/** A set of small numbers that can be part of a key. */
export class Bits {
  private readonly words: Uint16Array;

  constructor(count: number) {
    this.words = new Uint16Array((count >> 4) + 1);
  }

  has(item: number): boolean {
    return (this.words[item >> 4] & (1 << (item & 15))) !== 0;
  }

  flip(item: number): void {
    this.words[item >> 4] ^= 1 << (item & 15);
  }

  /** The full words at the start and the empty ones at the end are left out, which keeps it short in a sweep. */
  toString(): string {
    const from = this.words.findIndex((word) => word !== 0xffff);
    return `${from}:${this.words.subarray(from, this.words.findLastIndex((word) => word !== 0) + 1).join()}`;
  }
}
