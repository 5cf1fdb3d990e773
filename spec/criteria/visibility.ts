// The levels of Cerone, Bernardi and Gotsman, as definitions. In some order of the committed transactions (arbitration),
// each sees some of those before it (visibility), and they explain its reads (the axioms INT and EXT).
import { completions, type History, type Transaction, transactions } from '../history/history.js';
import { permutations, some, subsets } from './enumerate.js';
import { committed, explains, type Order, respects, writeSameKey } from './serial.js';

/** May `t` see just `seen`, of the transactions `earlier`? `sight` is what each of those sees. */
type Axiom = (
  t: Transaction,
  seen: readonly Transaction[],
  earlier: readonly Transaction[],
  sight: ReadonlyMap<Transaction, readonly Transaction[]>,
) => boolean;

const transitive: Axiom = (_, seen, __, sight) => seen.every((u) => sight.get(u)?.every((v) => seen.includes(v)));

const noConflict: Axiom = (t, seen, earlier) => earlier.every((u) => seen.includes(u) || !writeSameKey(u, t));

/** A version of a list has all the appends before it, so whoever reads one sees them all. */
const wholeLists: Axiom = (t, seen, earlier) =>
  t.accesses.every(({ key, list }) => {
    const appenders = earlier.filter((u) => list && u.accesses.some((a) => a.type === 'append' && a.key === key));
    return appenders.every((u, at) => at === 0 || !seen.includes(u) || seen.includes(appenders[at - 1]));
  });

const consistent =
  (...axioms: Axiom[]) =>
  (order: Order) =>
  (history: History): boolean => {
    const canSee = (
      commits: readonly Transaction[],
      sight: ReadonlyMap<Transaction, readonly Transaction[]>,
    ): boolean => {
      const [t, earlier] = [commits.at(sight.size), commits.slice(0, sight.size)];
      return (
        !t ||
        some(
          subsets(earlier),
          (seen) =>
            explains(history, seen, t) &&
            earlier.every((u) => seen.includes(u) || !order(u, t)) &&
            [wholeLists, ...axioms].every((axiom) => axiom(t, seen, earlier, sight)) &&
            canSee(commits, new Map(sight).set(t, seen)),
        )
      );
    };
    return some(completions(transactions(history)), (completion) =>
      some(
        permutations(completion.filter(committed)),
        (commits) => respects(commits, order) && canSee(commits, new Map()),
      ),
    );
  };

/** Each takes the order that a transaction must see: none, or that of its session. */
export const readAtomic = consistent();
export const causal = consistent(transitive);
export const parallelSnapshotIsolated = consistent(transitive, noConflict);
