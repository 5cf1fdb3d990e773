// The process that apart.ts starts: a job comes as a message, and its history on standard input.
import { once } from 'node:events';
import { InputError } from '../../spec/errors.js';
import type { Answer } from './apart.js';
import { gaveUp, type Job, judge } from './judge.js';

/** What is thrown for an array, a map or a string that would be too large. */
const isTooLarge = (error: unknown): boolean =>
  error instanceof RangeError && /alloc|length|maximum size/i.test(error.message);

async function* input(): AsyncGenerator<Buffer> {
  yield* process.stdin;
}

async function answer(job: Job): Promise<Answer> {
  try {
    return { report: await judge(job, input()) };
  } catch (error) {
    if (error instanceof InputError)
      return { refusal: { reason: error.reason, line: error.line, column: error.column } };
    return isTooLarge(error) ? { report: gaveUp(job, 'memory') } : { fault: String(error) };
  }
}

const [job] = await once(process, 'message');
process.send?.(await answer(job), () => process.exit());
