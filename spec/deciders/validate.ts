// Replays a witness against the history itself. It shares no code with the search, so a fault there cannot become a
// wrong "holds".
import { conflict } from '../criteria/conflict.js';
import { type History, initialValue, type Key, type Transaction, transactions, type Value } from '../history.js';
import type { Rules, Witness } from './problem.js';

/** A read that returned at `returned` is explained by a writer that asked to commit at `tried`. */
export interface Dependency {
  readonly returned: number;
  readonly tried: number;
}

export function insist(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Error(`tmspec found a wrong witness (${fault}); please report this history`);
}

/** Throws unless the witness is right. Returns the reads that it explains by a commit requested only later. */
export function validate(history: History, rules: Rules, witness: Witness): Dependency[] {
  const unplaced = new Map(transactions(history).map((t) => [t.id, t]));
  const committed = new Set(witness.committed);
  const memory = new Map<Key, { value: Value; tried: number }>();
  const earlier: Transaction[] = [];
  const early: Dependency[] = [];
  let latestStart = -1;
  for (const id of witness.order) {
    const t = unplaced.get(id);
    insist(t, `T${id} is unknown or placed twice`);
    unplaced.delete(id);
    insist(t.status === 'commit-pending' || committed.has(id) === (t.status === 'committed'), `the fate of T${id}`);
    insist(!rules.realTime || latestStart < t.end, `T${id} is out of real-time order`);
    latestStart = Math.max(latestStart, t.start);
    if (rules.conflicts) {
      const overlapping = earlier.filter((u) => u.end > t.start);
      insist(!overlapping.some((u) => conflict(t, u, committed.has(u.id))), `T${id} is out of conflict order`);
      earlier.push(t);
    }
    const own = new Map<Key, Value>();
    for (const { type, key, value, returned } of t.accesses) {
      if (type === 'write') own.set(key, value);
      else if (own.has(key)) insist(value === own.get(key), `T${id} misreads its own write`);
      else {
        const source = memory.get(key) ?? { value: initialValue(history, key), tried: -1 };
        insist(value === source.value, `a read of T${id} is not explained`);
        if (returned < source.tried) early.push({ returned, tried: source.tried });
      }
    }
    if (committed.has(id)) for (const [key, value] of own) memory.set(key, { value, tried: t.tried });
  }
  for (const t of unplaced.values()) insist(!rules.everyone && t.status !== 'committed', `T${t.id} is left out`);
  return early;
}
