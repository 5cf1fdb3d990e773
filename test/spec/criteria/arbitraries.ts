import fc from 'fast-check';
import { toHistory } from '../../../spec/index.js';

/**
 * Transactions, one after another, that each see any subset of the earlier ones, and now and then a different one for each
 * read, a write that was not committed, or one still to come. So they fall between the weak levels.
 */
export function weakHistories({ transactions = 5, keys = 2, values = Infinity, lists = false } = {}) {
  const op = fc.record({ writes: fc.boolean(), key: fc.nat(keys - 1), pick: fc.nat(999) });
  const plan = fc.record({
    ops: fc.array(op, { minLength: 1, maxLength: 3, size: 'max' }),
    sees: fc.nat(2 ** 12 - 1),
    process: fc.nat(2),
    ending: fc.constantFrom(...Array(9).fill('c'), 'try', 'try', 'a'),
  });
  return fc.noBias(fc.array(plan, { minLength: transactions, maxLength: transactions })).map((plans) => {
    const written = (t, i) => (values < Infinity ? plans[t].ops[i].pick % values : 3 * t + i + 1);
    const writesOf = (t, key, before = 3) =>
      plans[t].ops.slice(0, before).flatMap((each, i) => (each.writes && each.key === key ? [written(t, i)] : []));
    const tokens = plans.map(({ ops, sees, process, ending }, t) => {
      const accesses = ops.map(({ writes, key, pick }, i) => {
        if (writes) return `${lists ? 'app' : 'w'}${t}(k${key},${written(t, i)})`;
        const wild = pick % 12 === 0;
        const others = [...plans.keys()].filter((u) =>
          wild ? (pick >> (u + 2)) & 1 : u < t && plans[u].ending !== 'a',
        );
        const seen = others.filter((u) => wild || (sees >> (u % 12)) & 1);
        const visible = wild
          ? pick & 512
            ? seen.reverse()
            : seen
          : lists
            ? others.filter((u) => u <= seen.findLast((v) => writesOf(v, key).length > 0))
            : seen;
        const past = [...visible.flatMap((u) => writesOf(u, key)), ...writesOf(t, key, i)];
        if (pick % 97 === 0) past.pop();
        return `r${t}(k${key},${lists ? `[${past}]` : (past.at(-1) ?? 0)})`;
      });
      return `b${t}@${process} ${accesses.join(' ')} ${ending}${t}`;
    });
    return toHistory(tokens.join('\n'));
  });
}
