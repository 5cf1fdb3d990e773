// The lines of a model that no run executed. Results have these types, so they must not lead to Node's own.

export interface Position {
  /** Relative to the working folder, if it lies within that. */
  readonly file: string;
  readonly line: number;
}

export interface Uncovered {
  /** The lines of which nothing ran. */
  readonly unreached: readonly Position[];
  /** Those of which only a part did, as when the condition of `if (stale) abort();` was never true. */
  readonly partlyReached: readonly Position[];
}

/** What none of several searches reached. */
export function jointly(all: readonly Uncovered[]): Uncovered {
  const key = ({ file, line }: Position): string => `${file}:${line}`;
  const inEvery = (linesOf: (each: Uncovered) => readonly Position[]): Position[] => {
    const sets = all.map((each) => new Set(linesOf(each).map(key)));
    return linesOf(all[0]).filter((position) => sets.every((set) => set.has(key(position))));
  };
  const unreached = inEvery((each) => each.unreached);
  const some = inEvery((each) => [...each.unreached, ...each.partlyReached]);
  return { unreached, partlyReached: some.filter((position) => !unreached.includes(position)) };
}
