// Claims are independent, so each goes to whichever core is free.
import { availableParallelism } from 'node:os';
import type { Claim } from '../refinement/claim.js';
import type { Limits } from '../refinement/search/control.js';
import type { Result } from '../refinement/verify.js';
import checkClaim from './worker.js';

/** A worker takes about as long to start as this many claims take to check. */
const CLAIMS_PER_WORKER = 10;

/** The results in the order of the claims. A worker that dies rejects. */
export async function* checkClaims(
  claims: readonly Claim[],
  { timeout = Infinity, maxMemory, signal }: Omit<Limits, 'signal'> & { signal: AbortSignal },
  workers = Math.min(availableParallelism(), Math.ceil(claims.length / CLAIMS_PER_WORKER)),
): AsyncGenerator<Result> {
  const interrupted = new Int32Array(new SharedArrayBuffer(4));
  const interrupt = (): number => Atomics.store(interrupted, 0, 1);
  if (signal.aborted) interrupt();
  signal.addEventListener('abort', interrupt);
  const tasks = claims.map((claim) => ({ claim, deadline: Date.now() + timeout * 1000, maxMemory, interrupted }));
  // Any more would only cost memory.
  const threads = Math.min(workers, claims.length, 2 * availableParallelism());
  if (threads === 1) {
    for (const task of tasks) yield await checkClaim(task);
    return;
  }

  const { Piscina } = await import('piscina');
  const filename = new URL('worker.js', import.meta.url).href;
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads });
  // Piscina's own queue can send an early task to the back, which would hold up every result after it.
  const turns: (() => void)[] = [];
  const results = tasks.map(async (task): Promise<Result> => {
    await new Promise<void>((start) => turns.push(start));
    return pool.run(task).finally(() => turns.shift()?.());
  });
  try {
    for (const start of turns.splice(0, threads)) start();
    // A failure is reported in its turn, not as an unhandled rejection before that.
    void Promise.allSettled(results);
    yield* results;
  } finally {
    turns.length = 0;
    await pool.destroy();
  }
}
