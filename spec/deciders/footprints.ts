import { conflict } from '../criteria/conflict.js';
import { showBinding } from '../history/formats/value.js';
import type { History, Key, Transaction, TxId } from '../history/history.js';
import { withLists } from './lists.js';
import type { Binding, Flaw, Footprint, Problem, Rules } from './problem.js';
import { cleaned } from './uncommitted.js';

/** Few enough to search in an array, which is far cheaper to make than a map. */
const SHORT = 16;

/** The registers' part; lists.ts adds the rest. */
function footprint({ id, process, status, start, end, accesses }: Transaction): Footprint {
  const reads: Binding[] = [];
  const writes: Binding[] = [];
  const index = accesses.length > SHORT ? new Map<Key, number>() : undefined;
  let flaw: Flaw | undefined;
  for (const access of accesses) {
    const { type, key, value } = access;
    if (type === 'append' || access.list) continue;
    const at = index ? (index.get(key) ?? -1) : writes.findIndex((write) => write.key === key);
    if (type === 'write') {
      index?.set(key, at < 0 ? writes.length : at);
      writes[at < 0 ? writes.length : at] = access;
    } else if (at < 0) reads.push(access);
    else if (writes[at].value !== value) {
      const reason = `T${id} read ${showBinding(key, value)} after it had written ${showBinding(key, writes[at].value)} itself`;
      flaw ??= { key, anomaly: 'internal inconsistency', reason, writers: [] };
    }
  }
  return { id, process, status, start, end, reads, writes, flaw };
}

export function problemOf(history: History, given: readonly Transaction[], rules: Rules): Problem {
  const clean = rules.visibility === 'uncommitted' ? cleaned(history, given) : undefined;
  const all = clean?.map(({ transaction }) => transaction) ?? given;
  const footprints = all.map((t, i) => (clean ? { ...footprint(t), flaw: clean[i].flaw } : footprint(t)));
  const registers = { rules, init: history.init, footprints };
  const problem = all.some(({ accesses }) => accesses.some(({ type, list }) => type === 'append' || list))
    ? withLists(registers, all)
    : registers;
  if (!rules.conflicts) return problem;
  const byId = new Map(all.map((t) => [t.id, t]));
  const find = (id: TxId): Transaction => byId.get(id) as Transaction;
  return { ...problem, conflict: (t, u, uCommits) => conflict(find(t), find(u), uCommits) };
}
