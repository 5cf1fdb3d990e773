import type { TxId } from './history.js';
import { counted, indented } from './text.js';
import type { Refutation, Verdict, Violated } from './verdict.js';

const SHOWN = 20;

function names(ids: readonly TxId[], name = (id: TxId): string => `T${id}`): string {
  const shown = ids.slice(0, SHOWN).map(name).join(' ');
  return ids.length > SHOWN ? `${shown} ... (${counted(ids.length, 'transaction')})` : shown;
}

function argument(refutation: Refutation): string[] {
  switch (refutation.kind) {
    case 'cycle': {
      const { cycle, constraints } = refutation;
      return [
        ...constraints.map(({ before, after, reason }) => `T${before} before T${after}: ${reason}.`),
        `No order can satisfy ${[...cycle, cycle[0]].map((id) => `T${id}`).join(' < ')}.`,
      ];
    }
    case 'cases':
      return refutation.cases.flatMap((each) => [`If ${each.assumption}:`, ...indented(argument(each.refutation))]);
    default:
      return [`${refutation.reason[0].toUpperCase()}${refutation.reason.slice(1)}.`];
  }
}

/** The violated clause, and why. */
export function reasons({ clause, refutation, core }: Violated): string[] {
  const among = refutation.kind === 'search' ? [`Transactions involved: ${names(core)}.`] : [];
  return [`Required: ${clause}.`, ...argument(refutation), ...among];
}

/** A verdict as text for people: a headline, then the witness or the argument. */
export function explain(verdict: Verdict): string {
  const { criterion } = verdict;
  if (verdict.verdict === 'unknown') return `${criterion} unknown: the ${verdict.budget} budget ran out`;
  if (verdict.verdict === 'holds') {
    const committed = new Set(verdict.committed);
    const order = names(verdict.order, (id) => (committed.has(id) ? `T${id}` : `(T${id})`));
    const note = committed.size < verdict.order.length ? '; those in brackets do not commit' : '';
    return `${criterion} holds\n  ${order ? `Serial order: ${order}${note}.` : 'No transaction commits.'}`;
  }
  const { event } = verdict;
  const place = event ? ` at ${event.token}${event.line ? `, line ${event.line}` : ''}` : '';
  return [`${criterion} violated${place}`, ...indented(reasons(verdict))].join('\n');
}
