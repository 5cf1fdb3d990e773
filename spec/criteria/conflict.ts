import type { Access, Key, Transaction } from '../history/history.js';

export interface Conflict {
  readonly kind: 'ww' | 'wr' | 'rw';
  readonly key: Key;
}

const wrote = (t: Transaction, key: Key, before = Infinity): boolean =>
  t.accesses.some((access) => access.type === 'write' && access.key === key && access.returned < before);

const sharedReads = (t: Transaction): Access[] =>
  t.accesses.filter((access) => access.type === 'read' && !wrote(t, access.key, access.invoked));

/**
 * Conflict order (Anand, Shyamasundar and Peri): why `t` comes before `u`, if it must. Their operations are atomic; here
 * one operation is before another when it returns before the other is invoked. A read of an own write is no conflict.
 */
export function conflict(t: Transaction, u: Transaction, uCommits: boolean): Conflict | undefined {
  if (t.status === 'committed') {
    const read = sharedReads(u).find(({ key, invoked }) => t.end < invoked && wrote(t, key));
    if (read) return { kind: 'wr', key: read.key };
    const write = u.accesses.find(({ type, key }) => type === 'write' && wrote(t, key));
    if (write && uCommits && t.end < u.tried) return { kind: 'ww', key: write.key };
  }
  const read = sharedReads(t).find(({ key, returned }) => returned < u.tried && wrote(u, key));
  return read && uCommits ? { kind: 'rw', key: read.key } : undefined;
}
