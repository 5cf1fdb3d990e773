// Jobs are independent, so each goes to whichever core is free.

import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import type { Limits } from '../../refinement/search/control.js';
import type { Task } from './worker.js';
import perform, { type Answer, type Job } from './worker.js';

export interface PoolLimits extends Limits {
  readonly signal: AbortSignal;
}

/** Any more would only cost memory. */
export const usable = (workers: number): number => Math.min(workers, 2 * availableParallelism());

/** Makes tasks of jobs that have the same limits. */
function assigner({ timeout = Infinity, maxMemory, signal }: PoolLimits): (job: Job) => Task {
  const interrupted = new Int32Array(new SharedArrayBuffer(4));
  const interrupt = (): number => Atomics.store(interrupted, 0, 1);
  if (signal.aborted) interrupt();
  signal.addEventListener('abort', interrupt, { once: true });
  return (job) => ({ ...job, deadline: Date.now() + timeout * 1000, maxMemory, interrupted });
}

async function openPool(threads: number): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  const filename = new URL('worker.js', import.meta.url).href;
  // Most of what a search allocates dies with it, so a roomy nursery spares much copying.
  const resourceLimits = { maxYoungGenerationSizeMb: 192 };
  return new Piscina({ filename, minThreads: threads, maxThreads: threads, resourceLimits });
}

/** Lanes in which jobs run side by side. The first is this thread, and the workers start when one is first needed. */
export class Lanes {
  private pool?: Promise<Piscina>;

  constructor(readonly count: number) {}

  async run(job: Job, limits: PoolLimits, lane: number): Promise<Answer> {
    const task = assigner(limits)(job);
    if (lane === 0) return perform(task, limits.onProgress);
    this.pool ??= openPool(this.count - 1);
    return (await this.pool).run(task);
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }
}

/** Tells `each` of a result as soon as it is there, and yields them in the order of the jobs. A worker that dies rejects. */
export async function* runJobs(
  jobs: readonly Job[],
  workers: number,
  limits: PoolLimits,
  each?: (answer: Answer) => void,
): AsyncGenerator<Answer> {
  const tasks = jobs.map(assigner(limits));
  const threads = Math.min(usable(workers), jobs.length);
  if (threads <= 1) {
    for (const task of tasks) {
      const answer = await perform(task, limits.onProgress);
      each?.(answer);
      yield answer;
    }
    return;
  }

  const pool = await openPool(threads);
  const starts = new Map<number, () => void>();
  const results = tasks.map(async (task, i): Promise<Answer> => {
    await new Promise<void>((start) => starts.set(i, start));
    const answer: Answer = await pool.run(task);
    each?.(answer);
    proceed(i + 1);
    return answer;
  });
  // Neighbours run the same code, so a worker keeps to one stretch of the jobs, and then helps with the last that are left.
  function proceed(wanted: number): void {
    const i = starts.has(wanted) ? wanted : ([...starts.keys()].at(-1) ?? -1);
    starts.get(i)?.();
    starts.delete(i);
  }
  // A failure ends the run at once, though an earlier job may still take long.
  const failed = Promise.all(results).then(() => new Promise<never>(() => {}));
  try {
    for (let worker = 0; worker < threads; worker++) proceed(Math.floor((worker * jobs.length) / threads));
    for (const result of results) yield await Promise.race([result, failed]);
  } finally {
    starts.clear();
    await pool.destroy();
  }
}
