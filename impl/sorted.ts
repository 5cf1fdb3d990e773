/** `map` with one more entry, in key order, so that descriptors do not differ by the order of their accesses. */
export function withEntry<K extends string | number, V>(map: Map<K, V>, key: K, value: V): Map<K, V> {
  if (map.has(key)) return map.set(key, value);
  const sorted = new Map<K, V>();
  for (const [other, its] of map) {
    if (other > key) sorted.set(key, value);
    sorted.set(other, its);
  }
  return sorted.set(key, value);
}
