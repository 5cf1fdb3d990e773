// The choices that the paper makes or leaves open, and our mutants.

import { cell, cells, type Shared, type Steps } from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, TxId, Value } from '../../spec/history/history.js';
import type { Invocation, Ranks } from './policies.js';
import { AbstractTm, abstractModel, active, logOf, type Policy, tried } from './reference.js';

type Variation = (Base: typeof AbstractTm) => typeof AbstractTm;

/** Fig. 1: conflicts are detected at the try, but memory changes only at the end. */
const split: Variation = (Base) =>
  class extends Base {
    override *commit(): Steps {
      yield* this.step('try', (shared) => this.invoke(shared, { tx: this.id, op: 'try' }));
      if (!(yield* this.step('end', (shared) => this.end(shared)))) this.refuse();
    }
  };

const remembered = cells<readonly TxId[]>('conflicts', []);

/** A conflict in which neither side has tried is remembered until one does. */
const deferred: Variation = (Base) =>
  class extends Base {
    override rivals(shared: Shared, call: Invocation): TxId[] {
      const earlier = shared.get(remembered(call.tx)).filter((other) => shared.get(active).includes(other));
      const now = super.rivals(shared, call);
      const remember = (t: TxId, others: readonly TxId[]): void =>
        shared.set(remembered(t), inOrder([...shared.get(remembered(t)), ...others]));
      remember(call.tx, now);
      for (const other of now) remember(other, [call.tx]);
      return call.op === 'try' ? [...earlier, ...now] : now;
    }
  };

/** The transactions that have moved in the current instant, and what they invoked in it. */
const moved = cell<readonly TxId[]>('moved', []);
const invoked = cell<readonly Invocation[]>('invoked', []);
const instant = cell('instant', 0);
const ranked = cells<Ranks>('ranks', { start: Infinity, tried: Infinity });

/**
 * The paper conjoins processes that take unit steps, so their events coincide. Our reading: an instant lasts until some
 * transaction moves again, its conflicts are arbitrated together, and events in it are tied.
 */
const lockStep: Variation = (Base) =>
  class extends Base {
    override step<T>(name: string, body: (shared: Shared) => T): Steps<T> {
      return super.step(name, (shared) => {
        if (shared.get(moved).includes(this.id)) {
          super.arbitrate(shared, shared.get(invoked));
          shared.set(instant, shared.get(instant) + 1);
          shared.set(invoked, []);
          shared.set(moved, []);
        }
        shared.set(moved, [...shared.get(moved), this.id].sort());
        return body(shared);
      });
    }

    override arbitrate(shared: Shared, calls: readonly Invocation[]): void {
      const [{ start }, now] = [shared.get(ranked(this.id)), shared.get(instant)];
      shared.set(ranked(this.id), { start: Math.min(start, now), tried: calls[0].op === 'try' ? now : Infinity });
      shared.set(invoked, [...shared.get(invoked), ...calls]);
    }

    override ranks(shared: Shared, tx: TxId): Ranks {
      return shared.get(ranked(tx));
    }
  };

const tiesById: Variation = (Base) =>
  class extends Base {
    override ranks(shared: Shared, tx: TxId): Ranks {
      const { start, tried } = super.ranks(shared, tx);
      return { start: start + tx / 1024, tried: tried + tx / 1024 };
    }
  };

/** Another repair of the split commit: a read conflicts with any writer that has tried. */
const guardedWindow: Variation = (Base) =>
  class extends Base {
    override rivals(shared: Shared, call: Invocation): TxId[] {
      const committing = shared
        .get(tried)
        .filter((other) => call.op === 'read' && logOf(shared, other).writes.includes(call.key));
      return [...super.rivals(shared, call), ...committing];
    }
  };

export type Timing = 'fused' | 'split' | 'lock-step';

/** `abstract-tm/eager-re-split`, and so on. */
export function policyModel(
  detection: Policy['detection'],
  arbitration: Policy['arbitration'] | 'deferred',
  timing: Timing,
): TmModel {
  const Timed = { fused: AbstractTm, split: split(AbstractTm), 'lock-step': lockStep(split(AbstractTm)) }[timing];
  const id = `abstract-tm/${detection}-${arbitration}-${timing}`;
  if (arbitration !== 'deferred') return abstractModel(id, Timed, { detection, arbitration });
  return abstractModel(id, deferred(Timed), { detection, arbitration: 'rl' }, arbitration);
}

const variant = (name: string, Variant: typeof AbstractTm, policy?: Policy): TmModel =>
  abstractModel(`abstract-tm/${name}`, Variant, policy);

export const asPublished = variant('as-published', split(AbstractTm));
export const guarded = variant('guarded-window', guardedWindow(split(AbstractTm)));
export const tiesBroken = variant('ties-by-id', tiesById(lockStep(split(AbstractTm))), {
  detection: 'eager',
  arbitration: 'rl',
});

export const doomedRead = variant(
  'doomed-read',
  class extends AbstractTm {
    override respond(shared: Shared, key: Key): Value {
      return super.respond(shared, key) ?? shared.get(data(key));
    }
  },
);

export const doomCallerOnly = variant(
  'doom-caller-only',
  class extends AbstractTm {
    override losers(shared: Shared, caller: TxId, other: TxId): TxId[] {
      return super.losers(shared, caller, other).filter((loser) => loser === caller);
    }
  },
);

export const skipOwnLog = variant(
  'skip-own-log',
  class extends AbstractTm {
    override respond(shared: Shared, key: Key): Value | undefined {
      return shared.get(active).includes(this.id) ? shared.get(data(key)) : undefined;
    }
  },
);

export const abortPublishes = variant(
  'abort-publishes',
  class extends AbstractTm {
    override *rollback(): Steps {
      yield* this.step('leave', (shared) => {
        this.publish(shared);
        this.leave(shared, this.id);
      });
    }
  },
);
