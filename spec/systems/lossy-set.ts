// A set of bounded capacity, as a cache's directory is: an insertion may push a key out, provided that it says which.

export type SetOperation =
  | { readonly kind: 'insert'; readonly key: number; readonly evicted?: number }
  | { readonly kind: 'delete'; readonly key: number };

/** Sets are sorted lists. */
export function applied(set: readonly number[], operation: SetOperation): number[] {
  const others = set.filter((key) => key !== operation.key);
  if (operation.kind === 'delete') return others;
  return [...others, operation.key].filter((key) => key !== operation.evicted).sort((a, b) => a - b);
}

/** A table refines a set when it stores each member once and nothing else, and a look-up finds each member. */
export function refinesSet(
  set: readonly number[],
  stored: readonly number[],
  finds: (key: number) => boolean,
): string | undefined {
  for (const key of [...set, ...stored]) {
    const [copies, expected] = [stored.filter((each) => each === key).length, Number(set.includes(key))];
    if (copies !== expected) return `The set is {${set.join(', ')}}, but the table has ${copies} copies of ${key}.`;
    if (!finds(key)) return `The table stores ${key} where a look-up does not find it.`;
  }
  return undefined;
}
