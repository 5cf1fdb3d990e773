// Replays a witness against the transactions themselves. It shares no code with the searches, so a fault there cannot
// become a wrong "holds".
import { conflict } from '../criteria/conflict.js';
import { type History, initialValue, type Key, type Transaction, type Value } from '../history/history.js';
import type { Rules, Witness } from './problem.js';

/** A read that returned at `returned` is explained by a writer that asked to commit at `tried`. */
export interface Dependency {
  readonly returned: number;
  readonly tried: number;
}

export function insist(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Error(`tmspec found a wrong witness (${fault}); please report this history`);
}

function ordered(all: readonly Transaction[], rules: Rules, witness: Witness): Transaction[] {
  const unplaced = new Map(all.map((t) => [t.id, t]));
  const committed = new Set(witness.committed);
  const order = witness.order.map((id): Transaction => {
    const t = unplaced.get(id);
    if (!t) insist(false, `T${id} is unknown or placed twice`);
    unplaced.delete(id);
    const fate = t.status === 'commit-pending' || committed.has(id) === (t.status === 'committed');
    if (!fate) insist(false, `the fate of T${id}`);
    return t.status === 'commit-pending' && committed.has(id) ? { ...t, status: 'committed' } : t;
  });
  for (const t of unplaced.values()) insist(!rules.everyone && t.status !== 'committed', `T${t.id} is left out`);
  return order;
}

/** Nothing that a transaction must see lies between its snapshot and it, or after it. */
function checkPrecedence(
  order: readonly Transaction[],
  snapshots: readonly number[],
  { realTime, sessions, conflicts }: Rules,
): void {
  const groups = new Map<number | undefined, { at: number; end: number }[]>();
  for (let at = order.length - 1; at >= 0; at--) {
    const { process, end } = order[at];
    const group = realTime ? undefined : process;
    if (!realTime && (!sessions || process === undefined)) continue;
    // From the back, each entry holds the earliest end from its place on.
    const later = groups.get(group) ?? [];
    groups.set(group, later);
    later.push({ at, end: Math.min(end, later.at(-1)?.end ?? Infinity) });
  }
  for (const later of groups.values()) {
    for (let i = 0; i < later.length; i++) {
      let unseen = i;
      while (unseen + 1 < later.length && later[unseen + 1].at >= snapshots[later[i].at]) unseen++;
      if (later[unseen].end < order[later[i].at].start)
        insist(false, `T${order[later[i].at].id} is out of ${realTime ? 'real-time' : 'session'} order`);
    }
  }
  for (const [at, t] of conflicts ? order.entries() : []) {
    const overlapping = order.slice(0, at).filter((u) => u.end > t.start);
    insist(!overlapping.some((u) => conflict(t, u, u.status === 'committed')), `T${t.id} is out of conflict order`);
  }
}

/** A write or append: the place in the order of its transaction, and the update of that key before it. */
interface Update {
  readonly at: number;
  readonly value: Value;
  readonly previous?: Update;
}

function elements(update: Update | undefined): Update[] {
  const all: Update[] = [];
  for (let each = update; each; each = each.previous) all.push(each);
  return all.reverse();
}

/** Throws unless the witness is right. Returns the reads that it explains by a commit requested only later. */
export function validate(history: History, all: readonly Transaction[], rules: Rules, witness: Witness): Dependency[] {
  const order = ordered(all, rules, witness);
  const snapshots = rules.snapshots ? (witness.snapshots ?? []) : [...order.keys()];
  insist(snapshots.length === order.length && snapshots.every((seen, at) => seen <= at), 'a snapshot');
  checkPrecedence(order, snapshots, rules);

  const latest = new Map<Key, Update | undefined>();
  const early: Dependency[] = [];
  order.forEach(({ id, status, accesses }, at) => {
    for (const { type, key, value, list, returned } of accesses) {
      const last = latest.get(key);
      let seen = last;
      while (seen && seen.at !== at && seen.at >= snapshots[at]) seen = seen.previous;
      if (type !== 'read') {
        if (seen !== last) insist(false, `T${id} writes what was written since its snapshot`);
        latest.set(key, { at, value, previous: last });
        continue;
      }
      const sources = list ? elements(seen) : seen ? [seen] : [];
      const right = list
        ? list.length === sources.length && list.every((element, i) => element === sources[i].value)
        : value === (seen ? seen.value : initialValue(history, key));
      if (!right)
        insist(false, seen?.at === at ? `T${id} misreads its own write` : `a read of T${id} is not explained`);
      for (const source of sources)
        if (source.at !== at && returned < order[source.at].tried)
          early.push({ returned, tried: order[source.at].tried });
    }
    for (const { key } of status === 'committed' ? [] : accesses)
      while (latest.get(key)?.at === at) latest.set(key, latest.get(key)?.previous);
  });
  return early;
}
