// A long log is judged in a process of its own. That can be stopped at any moment, and if it runs out of heap, we do not.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { InputError } from '../../spec/errors.js';
import { gaveUp, type Job, type Report } from './judge.js';

export type Answer =
  | { readonly report: Report }
  | { readonly refusal: Pick<InputError, 'reason' | 'line' | 'column'> }
  | { readonly fault: string };

/** After its time is up it has this long to say so, with whatever it has found. */
const GRACE_MS = 300;
/** Less, and Node could not start. */
const LEAST_HEAP_MB = 64;

export async function judgeApart(
  job: Job,
  bytes: AsyncIterable<Buffer>,
  signal: AbortSignal | undefined,
  onRead: () => void,
): Promise<Report> {
  const heap = job.maxMemory ? [`--max-old-space-size=${Math.ceil(Math.max(job.maxMemory, LEAST_HEAP_MB))}`] : [];
  const child = fork(new URL('./child.js', import.meta.url), {
    execArgv: [...heap, ...process.execArgv],
    stdio: ['pipe', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
  });
  let answer: Answer | undefined;
  let lastWords = '';
  child.on('message', (message: Answer) => {
    answer = message;
  });
  child.stderr?.on('data', (chunk) => {
    lastWords += chunk;
  });
  const closed = once(child, 'close');
  const kill = (): void => void child.kill('SIGKILL');
  const late = (): void => void setTimeout(kill, GRACE_MS).unref();
  const terminated = (): void => {
    kill();
    process.kill(process.pid, 'SIGTERM');
  };
  signal?.addEventListener('abort', late);
  process.once('SIGTERM', terminated);
  try {
    // It stops reading once it has an answer, and what is then left unwritten is no fault.
    const input = (child.stdin as Writable).on('error', () => {});
    child.send(job);
    for await (const chunk of bytes) {
      if (await new Promise((resolve) => input.write(chunk, resolve))) break;
    }
    input.end();
    onRead();
    await closed;
  } finally {
    kill();
    signal?.removeEventListener('abort', late);
    process.off('SIGTERM', terminated);
  }
  if (answer && 'report' in answer) return answer.report;
  if (answer && 'refusal' in answer)
    throw new InputError(answer.refusal.reason, answer.refusal.line, answer.refusal.column);
  if (signal?.aborted) return gaveUp(job, 'time');
  // The system kills what takes too much of its memory.
  if (child.signalCode === 'SIGKILL' || /heap|memory|invalid size/i.test(lastWords)) return gaveUp(job, 'memory');
  throw new Error(answer?.fault ?? `end of the check (${child.signalCode ?? child.exitCode})`);
}
