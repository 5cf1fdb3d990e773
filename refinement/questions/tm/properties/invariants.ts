// A model's own predicate on shared memory, as a property.
import { modelCode } from '../../../../hw/machine/errors.js';
import type { Invariant } from '../../../../hw/machine/tm.js';
import type { Definition } from './property.js';

export const byInvariant =
  (name: string, holds: Invariant): Definition =>
  ({ machine, extent: { keys, threads } }) => ({
    invariant: (state) =>
      modelCode(`the invariant ${name}`, () => holds((cell) => machine.peek(state, cell), { keys, threads }))
        ? undefined
        : `Required: the invariant ${name} holds in every state. It is false after the last step.`,
  });
