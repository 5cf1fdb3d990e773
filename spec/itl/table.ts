import { OutOfBudget } from '../deciders/budget.js';

/** Which subintervals of states 0 to `last` are asked about: from any state or the first, to any state or the last. */
export interface Shape {
  readonly last: number;
  readonly anyStart: boolean;
  readonly anyEnd: boolean;
}

/** Every subinterval of about 32,000 states. */
const MAX_WORDS = 2 ** 25;

/** A set of subintervals: a row for each start, with a bit for each end. */
export class Table {
  readonly rows: number;
  /** The end that bit 0 stands for. */
  private readonly firstEnd: number;
  private readonly width: number;
  readonly words: Int32Array;

  constructor(readonly shape: Shape) {
    this.rows = shape.anyStart ? shape.last + 1 : 1;
    this.firstEnd = shape.anyEnd ? 0 : shape.last;
    this.width = ((shape.last - this.firstEnd) >> 5) + 1;
    if (this.rows * this.width > MAX_WORDS) throw new OutOfBudget('memory');
    this.words = new Int32Array(this.rows * this.width);
  }

  /** The subintervals from each start i that end at `earliest(i)` or later. */
  static from(shape: Shape, earliest: (i: number) => number): Table {
    const table = new Table(shape);
    const { words, width, firstEnd } = table;
    const lastWord = -1 >>> (31 - ((shape.last - firstEnd) & 31));
    for (let i = 0; i < table.rows; i++) {
      const j = earliest(i);
      if (j > shape.last) continue;
      const bit = Math.max(j - firstEnd, 0);
      for (let w = bit >> 5; w < width; w++) words[i * width + w] = w === bit >> 5 ? -1 << (bit & 31) : -1;
      words[i * width + width - 1] &= lastWord;
    }
    return table;
  }

  static where(shape: Shape, holds: (i: number, j: number) => boolean): Table {
    const table = new Table(shape);
    for (let i = 0; i < table.rows; i++) {
      for (let j = Math.max(i, table.firstEnd); j <= shape.last; j++) if (holds(i, j)) table.add(i, j);
    }
    return table;
  }

  has(i: number, j: number): boolean {
    const bit = j - this.firstEnd;
    return ((this.words[i * this.width + (bit >> 5)] >> (bit & 31)) & 1) === 1;
  }

  add(i: number, j: number): void {
    const bit = j - this.firstEnd;
    if (bit >= 0) this.words[i * this.width + (bit >> 5)] |= 1 << (bit & 31);
  }

  /** The first end, from `j` on, of a subinterval that starts at `i`; or Infinity. */
  nextEnd(i: number, j: number): number {
    const bit = Math.max(j - this.firstEnd, 0);
    for (let w = bit >> 5; w < this.width; w++) {
      const word = this.words[i * this.width + w] & (w === bit >> 5 ? -1 << (bit & 31) : -1);
      if (word !== 0) return this.firstEnd + (w << 5) + 31 - Math.clz32(word & -word);
    }
    return Infinity;
  }

  /** Gives start `i` every end that start `k` has in `other`. Returns the work done. */
  include(i: number, other: Table, k: number): number {
    const { words, width } = this;
    const first = Math.max(k - this.firstEnd, 0) >> 5;
    for (let w = first; w < width; w++) words[i * width + w] |= other.words[k * width + w];
    return width - first;
  }

  get isEmpty(): boolean {
    return this.words.every((word) => word === 0);
  }

  combine(other: Table, operator: (a: number, b: number) => number): Table {
    const table = new Table(this.shape);
    for (let w = 0; w < table.words.length; w++) table.words[w] = operator(this.words[w], other.words[w]);
    return table;
  }

  /** This table, or only its first row. */
  narrowed(shape: Shape): Table {
    if (shape.anyStart) return this;
    const table = new Table(shape);
    table.include(0, this, 0);
    return table;
  }
}
