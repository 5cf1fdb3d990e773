// Elements are added, and a final read has all that were acknowledged, and none that nobody tried to add (jepsen.checker/set).
import { membersOf } from '../linearizability/objects.js';
import { canonical } from '../linearizability/operation.js';
import { shown } from '../linearizability/violation.js';
import { counted, excerpt } from '../text.js';
import { cite, type Fault, readsOf, violated, type WorkloadChecker } from './finding.js';

export const set: WorkloadChecker = (log) => {
  const read = readsOf(log).at(-1);
  if (!read || read.output === null) return { lacks: 'the set was never read' };
  const members = new Set(membersOf(read.output));
  const adds = log.operations.filter(({ f }) => f === 'add');
  const attempted = new Set([...adds, ...log.failed].map(({ input }) => canonical(input)));
  const acknowledged = adds.filter(({ returned }) => returned !== undefined);
  const missing = acknowledged.filter(({ input }) => !members.has(canonical(input)));
  const faults: Fault[] = [
    ...missing
      .filter(({ returned }) => (returned as number) < read.invoked)
      .map((add) => ({
        anomaly: 'lost element',
        reason: `${cite(add)} added ${shown(add.input)}, which the final read, ${cite(read)}, lacks`,
        operations: [add, read],
      })),
    ...[...members]
      .filter((member) => !attempted.has(member))
      .map((member) => ({
        anomaly: 'unexpected element',
        reason: `the final read, ${cite(read)}, has ${excerpt(member)}, which nobody added`,
        operations: [read],
      })),
  ];
  if (faults.length > 0)
    return violated(
      'the final read has every element that was acknowledged, and only those that were attempted',
      faults,
    );
  if (missing.length > 0) return { lacks: `no read began after ${cite(missing[0])} added ${shown(missing[0].input)}` };
  const recovered = members.size - new Set(acknowledged.map(({ input }) => canonical(input))).size;
  return {
    summary: `The final read has all of ${counted(members.size - recovered, 'acknowledged element')}, and ${recovered} whose add failed or crashed.`,
  };
};
