import type { TxId } from '../history/history.js';
import { counted, indented } from '../text.js';
import type { Refutation, Verdict, Violated } from './verdict.js';

const SHOWN = 20;

function names(ids: readonly TxId[], name = (id: TxId): string => `T${id}`): string {
  const shown = ids.slice(0, SHOWN).map(name).join(' ');
  return ids.length > SHOWN ? `${shown} ... (${counted(ids.length, 'transaction')})` : shown;
}

const place = (lines: readonly number[] = []): string =>
  lines.length === 0 ? '' : ` (line${lines.length > 1 ? 's' : ''} ${lines.join(', ')})`;

function argument(refutation: Refutation): string[] {
  switch (refutation.kind) {
    case 'cycle': {
      const { cycle, constraints } = refutation;
      return [
        ...constraints.map(
          ({ before, after, reason, lines }) => `T${before} before T${after}: ${reason}${place(lines)}.`,
        ),
        `No order can satisfy ${[...cycle, cycle[0]].map((id) => `T${id}`).join(' < ')}.`,
      ];
    }
    case 'cases':
      return refutation.cases.flatMap((each) => [`If ${each.assumption}:`, ...indented(argument(each.refutation))]);
    case 'read':
      return [`${refutation.reason}${place(refutation.lines)}.`];
    case 'search':
      return [`${refutation.reason[0].toUpperCase()}${refutation.reason.slice(1)}.`, ...(refutation.details ?? [])];
  }
}

/** The violated clause, and why. */
export function reasons({ clause, anomaly, refutation, core }: Violated): string[] {
  const among = refutation.kind === 'search' && !refutation.details ? [`Transactions involved: ${names(core)}.`] : [];
  return [`Required: ${clause}.`, ...argument(refutation), ...among, ...(anomaly ? [`Anomaly: ${anomaly}.`] : [])];
}

/** A verdict as text for people: a headline, then the witness or the argument. */
export function explain(verdict: Verdict): string {
  const { criterion } = verdict;
  if (verdict.verdict === 'unknown') return `${criterion} unknown: the ${verdict.budget} budget ran out`;
  if (verdict.verdict === 'holds') {
    const committed = new Set(verdict.committed);
    const order = names(verdict.order, (id) => (committed.has(id) ? `T${id}` : `(T${id})`));
    const hint = verdict.hint ? ` (the order given is ${verdict.hint})` : '';
    const note = committed.size < verdict.order.length ? '; those in brackets do not commit' : '';
    return `${criterion} holds${hint}\n  ${order ? `${verdict.snapshots ? 'Commit' : 'Serial'} order: ${order}${note}.` : 'Nothing takes effect.'}`;
  }
  const { event } = verdict;
  const where = event ? ` at ${event.token}${event.line ? `, line ${event.line}` : ''}` : '';
  return [`${criterion} violated${where}`, ...indented(reasons(verdict))].join('\n');
}
