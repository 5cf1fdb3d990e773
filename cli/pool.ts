// Jobs are independent, so each goes to whichever core is free.
import { availableParallelism } from 'node:os';
import type { Limits } from '../refinement/search/control.js';
import type { Share } from '../refinement/share.js';
import { InputError } from '../spec/errors.js';
import { type Job, perform } from './worker.js';

export interface PoolLimits extends Limits {
  readonly signal: AbortSignal;
}

/** Any more would only cost memory. */
export const usable = (workers: number): number => Math.min(workers, 2 * availableParallelism());

/** Tells `each` of a result as soon as it is there, and yields them in the order of the jobs. A worker that dies rejects. */
export async function* runJobs(
  jobs: readonly Job[],
  workers: number,
  { timeout = Infinity, maxMemory, signal, onProgress }: PoolLimits,
  each?: (share: Share) => void,
): AsyncGenerator<Share> {
  const interrupted = new Int32Array(new SharedArrayBuffer(4));
  const interrupt = (): number => Atomics.store(interrupted, 0, 1);
  if (signal.aborted) interrupt();
  signal.addEventListener('abort', interrupt);
  const tasks = jobs.map((job) => ({ ...job, deadline: Date.now() + timeout * 1000, maxMemory, interrupted }));
  const threads = Math.min(usable(workers), jobs.length);
  if (threads <= 1) {
    for (const task of tasks) yield await perform(task, onProgress);
    return void signal.removeEventListener('abort', interrupt);
  }

  const { Piscina } = await import('piscina');
  const filename = new URL('worker.js', import.meta.url).href;
  // Most of what a search allocates dies with it, so a roomy nursery spares much copying.
  const resourceLimits = { maxYoungGenerationSizeMb: 192 };
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads, resourceLimits });
  // Piscina's own queue can send an early task to the back, which would hold up every result after it.
  const turns: (() => void)[] = [];
  const results = tasks.map(async (task): Promise<Share> => {
    await new Promise<void>((start) => turns.push(start));
    const share: Share | string = await pool.run(task).finally(() => turns.shift()?.());
    if (typeof share === 'string') throw new InputError(share);
    each?.(share);
    return share;
  });
  // A failure ends the run at once, though an earlier job may still take long.
  const failed = Promise.all(results).then(() => new Promise<never>(() => {}));
  try {
    for (const start of turns.splice(0, threads)) start();
    for (const result of results) yield await Promise.race([result, failed]);
  } finally {
    turns.length = 0;
    signal.removeEventListener('abort', interrupt);
    await pool.destroy();
  }
}
