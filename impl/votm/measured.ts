// The quota rule of section II-A2, driven by measured cycles. When it runs is ours: whoever completes a sample applies it,
// in the step in which it leaves the view.
import { type Cell, rmw, type Steps } from '../../hw/machine/instructions.js';
import type { TmModel, Transaction } from '../../hw/machine/tm.js';
import type { GatedModel } from '../parts/admission/audit.js';
import { cycles } from '../parts/cycles.js';
import { adapted, type Cycles, doubled } from './analysis.js';
import { Rac, votmOver, type Word } from './reference.js';

export interface Sample extends Cycles {
  readonly attempts: number;
}

export interface Sampling {
  /** A sample is this many attempts for each slot of the quota. */
  readonly window: number;
  /** Equation 5 says nothing at quota 1. Ours: quota 2 is tried again after this many samples. */
  readonly hold: number;
}

type Counted = Word & { readonly sample?: Sample };

const EMPTY: Sample = { attempts: 0, committed: 0, aborted: 0 };

export class Measuring extends Rac {
  /** The quota that admitted this attempt. */
  quota = 0;
  began = 0;

  constructor(
    inner: Transaction,
    gate: Cell<Word>,
    readonly threads: number,
    readonly sampling: Sampling,
  ) {
    super(inner, gate);
  }

  override *takeSlot(seen: Word): Steps<boolean> {
    if (!(yield* super.takeSlot(seen))) return false;
    this.quota = seen.quota;
    this.began = yield* cycles();
    return true;
  }

  override *leave(outcome: 'commits' | 'aborts'): Steps {
    // Time stands still in a search, where all attempts so count alike.
    const spent = Math.max(1, (yield* cycles()) - this.began);
    yield* rmw(this.gate, (word) => this.counted(this.left(word), outcome, spent));
  }

  /** An attempt from before the quota changed says nothing of the new one. */
  counted({ sample = EMPTY, ...word }: Counted, outcome: 'commits' | 'aborts', spent: number): Counted {
    if (word.quota !== this.quota) return { ...word, sample };
    const kind = outcome === 'commits' ? 'committed' : 'aborted';
    const grown = { ...sample, attempts: sample.attempts + 1, [kind]: sample[kind] + spent };
    const { window, hold } = this.sampling;
    if (grown.attempts < window * (word.quota === 1 ? hold : word.quota)) return { ...word, sample: grown };
    return { ...word, quota: this.next(grown) };
  }

  next(sample: Sample): number {
    return this.quota === 1 ? doubled(1, this.threads) : adapted(sample, this.quota, this.threads);
  }
}

export function measuredOver(base: TmModel, id: string, sampling: Sampling, Variant = Measuring): GatedModel {
  const { gates, ...gated } = votmOver(base, { id });
  return {
    ...gated,
    gates,
    daemons: base.daemons,
    transaction(context) {
      const [gate] = gates(context.threads) as Cell<Word>[];
      return new Variant(base.transaction(context), gate, context.threads, sampling);
    },
  };
}
