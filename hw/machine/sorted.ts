// Sets and maps that are kept in order, so that two states do not differ by how they came about.

/** Each once. It is also the one global order in which locks are taken. */
export const inOrder = <K extends string | number>(keys: Iterable<K>): K[] =>
  [...new Set(keys)].sort((a, b) => (a < b ? -1 : 1));

/** `map` with one more entry. */
export function withEntry<K extends string | number, V>(map: Map<K, V>, key: K, value: V): Map<K, V> {
  if (map.has(key)) return map.set(key, value);
  const sorted = new Map<K, V>();
  for (const [other, its] of map) {
    if (other > key) sorted.set(key, value);
    sorted.set(other, its);
  }
  return sorted.set(key, value);
}
