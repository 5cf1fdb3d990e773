// The order in which a search expands the pairs of a system's state and a monitor's that it has found.

export interface Frontier {
  readonly open: boolean;
  /** Pairs are numbered as they come. Returns false for one that need not be expanded. */
  add(system: number, watched: number): boolean;
  /** A pair to expand, unless this call went into preparing. */
  next(): number | undefined;
}

/** Breadth first, so that the first failure has the fewest steps. */
export class Queue implements Frontier {
  private added = 0;
  private taken = 0;

  get open(): boolean {
    return this.taken < this.added;
  }

  add(): boolean {
    this.added++;
    return true;
  }

  next(): number {
    return this.taken++;
  }
}
