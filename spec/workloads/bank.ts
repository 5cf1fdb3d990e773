// Transfers move money between accounts, so every read of them all has the same total (jepsen.tests.bank).
import type { Operation } from '../linearizability/operation.js';
import { shown } from '../linearizability/violation.js';
import { counted, excerpt } from '../text.js';
import { cite, type Fault, readsOf, violated, type WorkloadChecker } from './finding.js';

const balancesOf = ({ output }: Operation): [account: string, balance: unknown][] => Object.entries(output ?? {});

const totalOf = (read: Operation): number => balancesOf(read).reduce((sum, [, balance]) => sum + Number(balance), 0);

function commonest(totals: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const total of totals) counts.set(total, (counts.get(total) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

export const bank: WorkloadChecker = (log) => {
  const reads = readsOf(log);
  if (reads.length === 0) return { lacks: 'no read of the accounts succeeded' };
  const total = log.total ?? commonest(reads.map(totalOf));
  const expected = log.total === undefined ? `${total}, the commonest total (--total gives another)` : String(total);
  const faults = reads.flatMap((read): Fault[] => {
    const fault = (anomaly: string, what: string): Fault[] => [
      { anomaly, reason: `${cite(read)} read ${what}`, operations: [read] },
    ];
    const account = ([name, balance]: [string, unknown]): string => `${shown(balance)} in account ${excerpt(name)}`;
    const stranger = log.accounts && balancesOf(read).find(([name]) => !log.accounts?.includes(name));
    if (stranger) return fault('unexpected key', `${account(stranger)}, which the test does not have`);
    const missing = balancesOf(read).find(([, balance]) => typeof balance !== 'number');
    if (missing) return fault('nil balance', account(missing));
    if (totalOf(read) !== total) return fault('wrong total', `a total of ${totalOf(read)}`);
    const overdrawn = !log.negativeBalances && balancesOf(read).find(([, balance]) => Number(balance) < 0);
    return overdrawn ? fault('negative value', `${account(overdrawn)}; --negative-balances allows that`) : [];
  });
  const rule = `add up to ${expected}${log.negativeBalances ? '' : ', and none is negative'}`;
  return faults.length > 0
    ? violated(`in every read the balances ${rule}`, faults)
    : { summary: `In ${counted(reads.length, 'read')}, the balances ${rule}.` };
};
