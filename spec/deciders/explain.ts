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

function finding(verdict: Verdict): string {
  const { criterion } = verdict;
  if (verdict.verdict === 'unknown')
    return `${criterion} unknown: ${verdict.reason ?? `the ${verdict.budget} budget ran out`}`;
  if (verdict.verdict === 'holds') {
    if (verdict.summary) return `${criterion} holds\n  ${verdict.summary}`;
    const aborted = (id: TxId): boolean => !verdict.committed.includes(id);
    const serial = !verdict.snapshots && !verdict.sees && !criterion.startsWith('read-');
    const order = names(verdict.order, (id) => (aborted(id) ? `(T${id})` : `T${id}`));
    const hint = verdict.hint ? ` (the order given is ${verdict.hint})` : '';
    const note = verdict.committed.length < verdict.order.length ? '; those in brackets do not commit' : '';
    return `${criterion} holds${hint}\n  ${order ? `${serial ? 'Serial' : 'Commit'} order: ${order}${note}.` : 'Nothing takes effect.'}`;
  }
  const { event } = verdict;
  const where = event ? ` at ${event.token}${event.line ? `, line ${event.line}` : ''}` : '';
  return [`${criterion} violated${where}`, ...indented(reasons(verdict))].join('\n');
}

/** A verdict as text for people: a headline, then the witness or the argument, and what was inferred. */
export const explain = (verdict: Verdict): string => [finding(verdict), ...indented(verdict.notes ?? [])].join('\n');
