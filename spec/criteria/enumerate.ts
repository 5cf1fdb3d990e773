export function some<A>(items: Iterable<A>, test: (item: A) => boolean): boolean {
  for (const item of items) if (test(item)) return true;
  return false;
}

export function* permutations<A>(items: readonly A[]): Generator<A[]> {
  if (items.length === 0) yield [];
  for (const [i, first] of items.entries()) {
    for (const rest of permutations(items.toSpliced(i, 1))) yield [first, ...rest];
  }
}

/** Each keeps the order of the items. */
export function* subsets<A>(items: readonly A[]): Generator<A[]> {
  if (items.length === 0) return yield [];
  for (const rest of subsets(items.slice(1))) yield* [rest, [items[0], ...rest]];
}

export const prefixes = <A>(items: readonly A[]): A[][] => [[], ...items.map((_, at) => items.slice(0, at + 1))];
