import type { Instruction, Steps } from '../../../hw/machine/instructions.js';

/** Runs `steps`, with `execute` in the place of each instruction. */
export function* intercepted<T>(steps: Steps<T>, execute: (instruction: Instruction) => Steps<unknown>): Steps<T> {
  let next = steps.next();
  while (!next.done) next = steps.next(yield* execute(next.value));
  return next.value;
}
