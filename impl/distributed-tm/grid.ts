// B-Grid quorums (Definition 9), and their load and availability.
import { inOrder } from '../../hw/machine/sorted.js';

/** Bands of mini-columns of elements. */
export type Grid<E> = readonly (readonly (readonly E[])[])[];

export interface Shape {
  readonly columns: number;
  readonly bands: number;
  readonly rows: number;
}

const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Its elements are the numbers from 0. */
export const gridOf = ({ columns, bands, rows }: Shape): Grid<number> =>
  upTo(bands).map((band) =>
    upTo(columns).map((column) => upTo(rows).map((row) => (band * columns + column) * rows + row)),
  );

/** Each way to take one item from every list. */
const picks = <T>(lists: readonly (readonly T[])[]): T[][] =>
  lists.reduce<T[][]>((all, list) => all.flatMap((some) => list.map((item) => [...some, item])), [[]]);

/** The two phases of a probe. Each gives every result that its random choices allow. */
export class Probing {
  /** Algorithm 1: in some band, a live element of every mini-column. */
  across(grid: Grid<number>, alive: (element: number) => boolean): number[][] {
    return grid.flatMap((band) => picks(band.map((column) => column.filter(alive))));
  }

  /** Algorithm 2, repaired: in every band, the whole of a live mini-column. */
  down(grid: Grid<number>, alive: (element: number) => boolean): number[][] {
    return picks(grid.map((band) => band.filter((column) => column.every(alive)))).map((columns) => columns.flat());
  }

  /** The live quorums that hold no other. */
  quorums(grid: Grid<number>, alive: (element: number) => boolean = () => true): number[][] {
    const unions = picks([this.across(grid, alive), this.down(grid, alive)]).map((parts) => inOrder(parts.flat()));
    const all = [...new Map(unions.map((quorum) => [String(quorum), quorum])).values()];
    return all.filter((big) => !all.some((small) => small !== big && small.every((element) => big.includes(element))));
  }
}

export const quorumSize = ({ columns, bands, rows }: Shape): number => columns + bands * rows - 1;

/** The share of accesses that meet any one element, when all quorums are equally likely. */
export const load = (shape: Shape): number => quorumSize(shape) / (shape.columns * shape.bands * shape.rows);

/** The paper's bound on the chance that no quorum is live, when each element has crashed with chance `p`. */
export const failureBound = ({ columns, bands, rows }: Shape, p: number): number =>
  (columns * p ** rows) ** bands + bands * (1 - (1 - p) ** rows) ** columns;

/** Ours: that chance exactly. */
export function failure({ columns, bands, rows }: Shape, p: number): number {
  const [dead, whole] = [p ** rows, (1 - p) ** rows];
  const hasWhole = 1 - (1 - whole) ** columns;
  const alsoNoDead = (1 - dead) ** columns - (1 - dead - whole) ** columns;
  return 1 - hasWhole ** bands + (hasWhole - alsoNoDead) ** bands;
}

/** Theorem 16: the powers of n that give the columns and the load of an HB-Grid. */
export function exponents(p: number): { columns: number; load: number } {
  const c = Math.log(1 - p) / Math.log(p);
  return { columns: 1 / (2 - c), load: -(1 - c) / (2 - c) };
}
