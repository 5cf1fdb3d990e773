// The run that a search comes upon first has much in it that the fault does not need. This drops transactions and
// operations together with their steps, which finds what a search for a new schedule would miss in a long program.
import type { Program } from '../../questions/tm/clients/program.js';
import type { Label } from '../search/graph.js';

export interface Plan {
  readonly program: Program;
  readonly labels: readonly Label[];
}

/** For each step of a client, the transaction that it belongs to, and the operation or else -1. */
function placesOf({ program, labels }: Plan): (readonly [txn: number, op: number] | undefined)[] {
  const counts = program.map(() => ({ txn: -1, ops: 0, op: -1 }));
  return labels.map(({ thread, events, move, stuck }) => {
    const own = counts[thread];
    if (!own || !(move || stuck)) return undefined;
    for (const { type } of events) {
      if (type === 'begin') Object.assign(own, { txn: own.txn + 1, ops: 0, op: -1 });
      if (type === 'read' || type === 'write') own.op = own.ops++;
      if (type === 'tryCommit' || type === 'tryAbort') own.op = -1;
    }
    return [own.txn, own.op];
  });
}

/** The plans with one transaction less, and then those with one operation less. */
export function* trimmed(plan: Plan): Generator<Plan> {
  const { program, labels } = plan;
  const places = placesOf(plan);
  const without = (thread: number, txn: number, op?: number): Label[] =>
    labels.filter(
      (label, i) => label.thread !== thread || places[i]?.[0] !== txn || (op ?? places[i][1]) !== places[i][1],
    );
  for (const [thread, txns] of program.entries())
    for (const txn of txns.keys())
      yield { program: program.with(thread, txns.toSpliced(txn, 1)), labels: without(thread, txn) };
  for (const [thread, txns] of program.entries()) {
    for (const [txn, own] of txns.entries()) {
      for (const op of own.ops.keys()) {
        const shorter = txns.with(txn, { ...own, ops: own.ops.toSpliced(op, 1) });
        yield { program: program.with(thread, shorter), labels: without(thread, txn, op) };
      }
    }
  }
}
