// Faulty forms of the dataflow machine and of double execution.
import type { Effect, Graph } from '../../../spec/systems/dataflow.js';
import type { Listing } from '../../machine/protocol.js';
import { type Copy, DoubleExecution } from './double-execution.js';
import { graphOf } from './graph.js';
import { Dataflow, Distributed, type Message } from './machine.js';
import { redundant, teraflux, variant } from './protocol.js';

// The reports' text.

/** The appendix computes the count that its text asks for, and then passes 10. */
const appendix = (program: Listing): Graph => graphOf(program, () => 10);

export const fixedJoinCount: typeof teraflux = {
  ...teraflux,
  id: `${teraflux.id}/fixed-join-count`,
  rules: (program) => new Dataflow(appendix(program), {}),
};

const withoutCreations = (effects: readonly Effect[]): Effect[] => effects.filter(({ kind }) => kind !== 'tschedule');

/** Each copy gets ids of its own for the threads that it creates. */
function withOwnIds(effects: readonly Effect[], copy: Copy): Effect[] {
  const children = effects.flatMap((effect) => (effect.kind === 'tschedule' ? [effect.thread] : []));
  return effects.map((effect) =>
    effect.kind === 'twrite' && children.includes(effect.thread)
      ? { ...effect, thread: `${effect.thread} ${copy}` }
      : effect,
  );
}

const signing = (
  Base: typeof DoubleExecution,
  signed: (effects: readonly Effect[], copy: Copy) => Effect[],
): typeof DoubleExecution =>
  class extends Base {
    protected override signature(effects: readonly Effect[], copy: Copy): string {
      return super.signature(signed(effects, copy), copy);
    }
  };

const AllFaults = signing(signing(DoubleExecution, withoutCreations), withOwnIds);

export const unsignedCreations = redundant('unsigned-creations', signing(DoubleExecution, withoutCreations));
export const ownChildIds = redundant('own-child-ids', signing(DoubleExecution, withOwnIds));

export const asPublished: typeof teraflux = {
  ...redundant('as-published', AllFaults),
  rules: (program) => new AllFaults(appendix(program)),
};

// Mutants.

/** Plain writes are neither buffered nor signed. */
class PlainWritesEscape extends DoubleExecution {
  protected override escapes({ kind }: Effect): boolean {
    return kind === 'add';
  }

  protected override signature(effects: readonly Effect[], copy: Copy): string {
    const signed = effects.filter(({ kind }) => kind !== 'add');
    return super.signature(signed, copy);
  }
}

export const plainWritesEscape = redundant('plain-writes-escape', PlainWritesEscape);

class CountFirst extends Distributed {
  protected override parts(): Message['part'][] {
    return ['count', 'data'];
  }
}

export const countBeforeData = variant('count-before-data', (graph) => new CountFirst(graph));

export const releaseBeforeCheck = redundant(
  'release-before-check',
  class extends DoubleExecution {
    protected override escapes(_effect: Effect, copy: Copy): boolean {
      return copy === 'leading';
    }
  },
);

export const twoFaults = redundant(
  'two-faults',
  class extends DoubleExecution {
    protected override readonly budget = 2;
  },
);
