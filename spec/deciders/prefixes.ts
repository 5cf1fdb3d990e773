// Opacity asks about every prefix, but one witness usually serves them all: cut down to a prefix, it stays legal unless
// it explains a read by a writer that has not asked to commit yet.
import { type History, prefix } from '../history.js';
import type { Dependency } from './validate.js';

/** The early reads of a validated witness for `history`, or undefined when it has no witness. */
type Solve = (history: History) => readonly Dependency[] | undefined;

/** The length of some prefix, no longer than `length`, that is not final-state opaque. */
function someBadPrefix(history: History, length: number, solve: Solve): number | undefined {
  const open = new Uint8Array(length + 1).fill(1);
  for (let n = length; n > 0; n--) {
    if (!open[n]) continue;
    const early = solve(prefix(history, n));
    if (!early) return n;
    const change = new Int32Array(n + 2);
    for (const { returned, tried } of early) {
      change[returned + 1]++;
      change[tried + 1]--;
    }
    for (let k = 0, unexplained = 0; k < n; k++) {
      unexplained += change[k];
      if (unexplained === 0) open[k] = 0;
    }
  }
  return undefined;
}

/** The length of the shortest prefix that is not final-state opaque. Opacity is prefix-closed, so bisection finds it. */
export function shortestBadPrefix(history: History, solve: Solve): number | undefined {
  let bad = someBadPrefix(history, history.events.length, solve);
  for (let good = 0; bad !== undefined && good + 1 < bad; ) {
    const middle = (good + bad) >> 1;
    const found = someBadPrefix(history, middle, solve);
    if (found === undefined) good = middle;
    else bad = found;
  }
  return bad;
}
