// When clients that contend for one variable of one server commit, if they start together and retry at once: formula (1)
// of Kordic, Popovic and Ghilezan. It needs `process` to be no longer than `read` or `write`, so that the queue never drains.

/** How long the server takes over a read and over a commit, and a client in between. */
export interface Durations {
  readonly read: number;
  readonly process: number;
  readonly write: number;
}

/** The time of the `c`-th commit, from 1, among `n` clients. */
export type CommitTime = (c: number, n: number, durations: Durations) => number;

/** Each round has one commit, and one contender less than the round before. */
export function roundStart(c: number, n: number, { read, write }: Durations): number {
  let time = 0;
  for (let round = 1; round < c; round++) time += (n - round + 1) * (read + write);
  return time;
}

export const commitTime: CommitTime = (c, n, durations) => {
  const { read, process, write } = durations;
  return roundStart(c, n, durations) + (c === n ? read + process : (n - c + 1) * read) + write;
};
