import { ModelError } from '../../hw/machine/errors.js';
import type { Counterexample } from '../evidence/counterexample.js';
import { showRun } from './text.js';

/** The model threw, and this is the run that took it there. `reason` is one line, and `message` shows the run too. */
export class ThrownInRun extends ModelError {
  constructor(
    reason: string,
    readonly counterexample: Counterexample,
    cause?: unknown,
  ) {
    super(reason, cause);
    this.message = `${reason}\n${showRun(counterexample)}`;
  }
}
