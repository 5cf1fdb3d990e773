// Opacity asks about every prefix, but one witness usually serves them all: cut down to a prefix, it stays legal unless
// it explains a read by a writer that has not asked to commit yet.
import type { Dependency } from './validate.js';

export interface BadPrefix {
  readonly length: number;
  /** The length at which it seems to go wrong. */
  readonly guess: number;
}

/** For the prefix of a length: the early reads of a validated witness, or else why it has none. */
type Solve<Bad> = (length: number) => readonly Dependency[] | Bad;

/** Some prefix, no longer than `length`, that is not final-state opaque. */
function someBadPrefix<Bad extends BadPrefix>(length: number, solve: Solve<Bad>): Bad | undefined {
  const open = new Uint8Array(length + 1).fill(1);
  for (let n = length; n > 0; n--) {
    if (!open[n]) continue;
    const early = solve(n);
    if ('guess' in early) return early;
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

const GUESSES = 4;

/** The shortest prefix that is not final-state opaque. Opacity is prefix-closed, so when guesses fail, bisection finds it. */
export function shortestBadPrefix<Bad extends BadPrefix>(length: number, solve: Solve<Bad>): Bad | undefined {
  let bad = someBadPrefix(length, solve);
  for (let good = 0, probes = 0; bad && good + 1 < bad.length; probes++) {
    const guess = bad.guess > good && bad.guess < bad.length ? bad.guess : bad.length - 1;
    const probe = probes < GUESSES ? guess : (good + bad.length) >> 1;
    const found = someBadPrefix(probe, solve);
    if (found) bad = found;
    else good = probe;
  }
  return bad;
}
