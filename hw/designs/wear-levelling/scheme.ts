// Ways to move the lines of a memory about, so that no cell takes all the writes (Wang et al., sections 3 and 4.1).

export interface Shape {
  /** The first is the hot one. */
  readonly regions: number;
  readonly subregions: number;
  /** In each sub-region. */
  readonly lines: number;
}

export const linesOf = ({ regions, subregions, lines }: Shape): number => regions * subregions * lines;

/** The line in the cell `from` goes to the cell `to`. */
export type Copy = readonly [from: number, to: number];

/** The address map and the mover are written apart, as they are built, and nothing but a check makes them agree. */
export interface Scheme<R = unknown> {
  readonly cells: number;
  readonly registers: R;
  place(line: number, registers: R): number;
  /** What the next move does, all at once. */
  copies(registers: R): Copy[];
  after(registers: R): R;
}

export interface Circulations {
  /** The physical region of the hot one, and the logical region that lies next after it. */
  readonly hotStart: number;
  readonly coldStart: number;
  /** M_Num and C_Num. Only their remainders matter, so only those are kept. */
  readonly moves: number;
  readonly circulations: number;
}

/** The hot region changes places with the next, and each of the two turns by one sub-region. */
export class DoubleCirculation implements Scheme<Circulations> {
  readonly cells: number;
  readonly registers: Circulations = { hotStart: 0, coldStart: 1, moves: 0, circulations: 0 };
  protected readonly length: number;

  constructor(readonly shape: Shape) {
    this.cells = linesOf(shape);
    this.length = shape.subregions * shape.lines;
  }

  /** Equations 1 and 2. The first counts in regions, so the hot one has length 1. */
  place(line: number, { hotStart, coldStart, moves, circulations }: Circulations): number {
    const { regions } = this.shape;
    const [high, low] = [Math.floor(line / this.length), line % this.length];
    if (high === 0) return this.cell(hotStart, low, moves);
    if (high < coldStart) return this.cell(high + hotStart + regions - coldStart, low, circulations + 1);
    return this.cell(high + hotStart + 1 - coldStart, low, circulations);
  }

  protected cell(region: number, low: number, turns: number): number {
    return (region % this.shape.regions) * this.length + ((low + turns * this.shape.lines) % this.length);
  }

  copies({ hotStart }: Circulations): Copy[] {
    const shifted = (from: number, to: number): Copy[] =>
      Array.from({ length: this.length }, (_, low) => [this.cell(from, low, 0), this.cell(to, low, 1)]);
    return [...shifted(hotStart, hotStart + 1), ...shifted(hotStart + 1, hotStart)];
  }

  after({ hotStart, coldStart, moves, circulations }: Circulations): Circulations {
    const { regions, subregions } = this.shape;
    const next = {
      hotStart: (hotStart + 1) % regions,
      coldStart: (coldStart % (regions - 1)) + 1,
      moves: (moves + 1) % subregions,
    };
    return { ...next, circulations: (circulations + Number(this.circulated(next))) % subregions };
  }

  /** Ours: when the hot region has passed every cold one. That takes one move less than to come back to where it was. */
  protected circulated({ coldStart }: Omit<Circulations, 'circulations'>): boolean {
    return coldStart === 1;
  }
}

/** Curling-PCM, as the paper describes it: the same, but nothing turns. */
export class Curling extends DoubleCirculation {
  protected override cell(region: number, low: number): number {
    return super.cell(region, low, 0);
  }
}

export interface Gap {
  readonly start: number;
  readonly gap: number;
}

/** One spare cell, the gap, moves down by a line at a time. Its random first map is left out. */
export class StartGap implements Scheme<Gap> {
  readonly cells: number;
  readonly registers: Gap;
  protected readonly lines: number;

  constructor(shape: Shape) {
    this.lines = linesOf(shape);
    this.cells = this.lines + 1;
    this.registers = { start: 0, gap: this.lines };
  }

  place(line: number, { start, gap }: Gap): number {
    const turned = (line + start) % this.lines;
    return turned < gap ? turned : turned + 1;
  }

  copies({ gap }: Gap): Copy[] {
    return [[gap === 0 ? this.lines : gap - 1, gap]];
  }

  after({ start, gap }: Gap): Gap {
    return gap === 0 ? { start: (start + 1) % this.lines, gap: this.lines } : { start, gap: gap - 1 };
  }
}
