// A log of operations on an object: by the checker of its workload, or by a criterion.
import type { Budget } from '../deciders/budget.js';
import type { Proof } from '../deciders/decide.js';
import type { Checker } from '../deciders/verdict.js';
import type { Violation } from '../deciders/violation.js';
import type { OperationLog } from '../history/formats/workloads.js';
import { linearize } from '../linearizability/decide.js';
import { byKey, type SequentialObject } from '../linearizability/operation.js';
import { sequence } from '../linearizability/sequential.js';
import { counted } from '../text.js';
import { bank } from './bank.js';
import { counter } from './counter.js';
import type { Finding, WorkloadChecker } from './finding.js';
import { set } from './set.js';

const CHECKERS: Readonly<Record<Checker, WorkloadChecker>> = { bank, set, counter };

export const isChecker = (name: string): name is Checker => Object.hasOwn(CHECKERS, name);

export function runChecker(log: OperationLog, name: Checker): Finding {
  const failed = new Map(byKey(log.failed).map((own) => [own[0].key, own]));
  const findings = byKey(log.operations).map((operations) =>
    CHECKERS[name]({ ...log, operations, failed: failed.get(operations[0].key) ?? [] }),
  );
  const worst = findings.find((each) => 'clause' in each) ?? findings.find((each) => 'lacks' in each);
  return (
    worst ??
    (findings.length === 1 ? findings[0] : { summary: `So it is for each of ${counted(findings.length, 'key')}.` })
  );
}

export function orderOperations(
  log: OperationLog,
  object: SequentialObject,
  criterion: 'linearizable' | 'sequential',
  budget: Budget,
): Proof | Violation {
  const { workload, independent } = log;
  const operations =
    workload === 'set'
      ? log.operations.map((each) => (each.f === 'read' ? { ...each, input: each.output, output: undefined } : each))
      : log.operations;
  if (criterion === 'linearizable') return linearize(operations, object, budget);
  const orders: number[][] = [];
  for (const history of independent ? byKey(operations) : [operations]) {
    const found = sequence(history, object, workload === 'cas-register' || workload === 'kv', budget);
    if (!('order' in found)) return found;
    orders.push(found.order);
  }
  return { order: orders.flat(), committed: orders.flat() };
}
