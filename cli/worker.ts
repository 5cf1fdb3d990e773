// Checks one claim of the catalogue, in a worker or in the main thread.
import type { Claim } from '../refinement/claim.js';
import { type Result, verify } from '../refinement/verify.js';

export interface Task {
  readonly claim: Claim;
  /** As `Date.now()`, which threads share. */
  readonly deadline: number;
  readonly maxMemory?: number;
  /** One shared cell, set by Ctrl-C. Ending the worker instead would lose what its search has covered. */
  readonly interrupted: Int32Array;
}

export default ({ claim, deadline, maxMemory, interrupted }: Task): Promise<Result> =>
  verify(claim.model, {
    ...claim,
    timeout: (deadline - Date.now()) / 1000,
    maxMemory,
    signal: {
      get aborted() {
        return Atomics.load(interrupted, 0) !== 0;
      },
    },
  });
