// The two published figures that a first simulation does not give, and the experiments that find the cause.
import { collisionRisk, expectedCollisions } from '../../dist/impl/ownership-table/birthday.js';
import { heading, MEASURES, measure, model, row, shown } from './tools.mjs';

/** Heindl and Pokam, section 3.3: the locks held are averaged over each transaction first, and then over those. */
function footprintByTransaction(workload) {
  const gauges = [];
  let sum = 0;
  return {
    see(event, thread) {
      gauges[thread] ??= MEASURES.footprint(workload);
      gauges[thread].see(event, thread);
      if (event.type !== 'committed') return;
      sum += gauges[thread].read();
      gauges[thread] = undefined;
    },
    read: ({ commits }) => sum / commits,
  };
}

export async function restarts() {
  const { restarts, repeats, requests } = MEASURES;
  const workload = { threads: 16, ops: 100, objects: 1e6, writes: 1, work: 1e4, backoff: 1e4, txns: 100, runs: 6 };
  heading('A restart', 'Restarts', 'of them repeats', 'Requests', 'Locks held');
  row('in the paper', 'about 0.076', '', 'just over 105', 'about 49.57');
  for (const [name, change] of [
    ['repeats its operations', {}],
    ['repeats them, after the time of a whole transaction', { backoff: 1e6 }],
    ['draws new ones', { redraw: true }],
  ]) {
    const measures = { restarts, repeats, requests, footprintByTransaction };
    const found = await measure(model('stm-variants/pessimistic-ideal'), { ...workload, ...change }, measures);
    row(name, ...Object.values(found).map(shown));
  }
}

export async function birthday() {
  heading('Writes', 'Entries', 'Paper', 'Equation 8', '1 - exp(-Equation 8)', 'Exact', 'Simulated');
  for (const [writes, entries, published] of [
    [8, 512, '0.48, simulated'],
    [8, 1024, '0.27, simulated'],
    [8, 2048, '0.14, simulated'],
    [8, 4096, '0.077, simulated'],
    [71, 50_410, '0.5, by the equation'],
    [71, 36_363, ''],
  ]) {
    const load = { transactions: 2, writes, reads: 2 };
    const pairs = expectedCollisions(load, entries);
    const workload = { threads: 2, ops: 3 * writes, pattern: 'rrw', objects: 1e9, lockStep: true, txns: 300, runs: 10 };
    // A long back-off lets a round end soon after its first collision, which is all that is counted.
    const subject = model('ownership-table', { entries });
    const { collisions } = await measure(subject, { ...workload, backoff: 1e5 }, { collisions: MEASURES.collisions });
    const risks = [pairs, 1 - Math.exp(-pairs), collisionRisk(load, entries)];
    row(writes, entries, published, ...risks.map((risk) => risk.toFixed(3)), shown(collisions));
  }
}
