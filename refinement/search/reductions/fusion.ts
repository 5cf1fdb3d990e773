// Fusion: an invocation is one step with its operation's first instruction, and a response with its last. A shorter
// operation only adds constraints. An operation that touches nothing shared is put off until the next one that does.
import type { Reduction } from './reduction.js';

/** Each deferred operation multiplies the ways in which a step can begin. */
const MAX_DEFERRED = 4;

export const fusion: Reduction = {
  threads: ({ traits: { deferrable } }) => ({
    fused: true,
    runsOn: (events) => events.length <= MAX_DEFERRED && events.every(deferrable),
  }),
};
