// Double execution (D6.4, section 4.1; D7.4, sections 2.10 and 2.11): every thread runs twice, and the fault detection
// unit (FDU) compares what the copies did.
import type { Effect, Graph, Handle } from '../../../spec/systems/dataflow.js';
import type { Rules, Transition } from '../../machine/protocol.js';
import { apply, describe, type Frames, load, omit, ready, start, unstarted } from './frames.js';

export type Copy = 'leading' | 'trailing';

interface Pair {
  readonly code: readonly Effect[];
  /** What each copy has done. The leader's list is also the write buffer. */
  readonly leading: readonly Effect[];
  readonly trailing: readonly Effect[];
  /** A core was declared to have failed. */
  readonly failed: boolean;
  /** The copies agreed, and the buffer is draining. */
  readonly confirmed: boolean;
}

interface Redundant {
  readonly frames: Frames;
  readonly pairs: Readonly<Record<Handle, Pair>>;
  readonly faults: number;
  readonly recoveries: number;
  readonly checkpoint?: Frames;
}

type Step = Transition<Redundant>;

const PAIRS_OF_CORES = 2;

const begun = (code: readonly Effect[]): Pair => ({ code, leading: [], trailing: [], failed: false, confirmed: false });

/** The lowest bit of a value or a count flips. A handle then names nobody. */
function flipped(effect: Effect): Effect {
  if (effect.kind === 'tschedule') return { ...effect, count: effect.count ^ 1 };
  if (effect.kind === 'twrite' && typeof effect.value === 'string') return { ...effect, value: `${effect.value}?` };
  return { ...effect, value: Number(effect.value) ^ 1 };
}

const withPair = (state: Redundant, thread: Handle, pair: Pair): Redundant => ({
  ...state,
  pairs: { ...state.pairs, [thread]: pair },
});

export class DoubleExecution implements Rules<Redundant> {
  readonly actors = ['leading', 'trailing', 'TSU', 'FDU'];
  protected readonly budget: number = 1;

  constructor(private readonly graph: Graph) {}

  get initial(): Redundant {
    return { frames: load(this.graph), pairs: {}, faults: 0, recoveries: 0 };
  }

  *transitions(state: Redundant): Iterable<Step> {
    const threads = Object.keys(state.pairs).sort();
    for (const thread of threads.length < PAIRS_OF_CORES ? ready(state.frames) : []) {
      const [frames, code] = start(this.graph, state.frames, thread);
      yield { actor: 'TSU', action: `tpoll ${thread}`, next: withPair({ ...state, frames }, thread, begun(code)) };
    }
    for (const thread of threads) {
      const { code, leading, trailing, confirmed } = state.pairs[thread];
      if (confirmed) yield this.drain(state, thread);
      else if (trailing.length === code.length) yield* this.check(state, thread);
      else {
        if (leading.length < code.length) yield* this.execute(state, thread, 'leading');
        if (trailing.length < leading.length) yield* this.execute(state, thread, 'trailing');
      }
    }
  }

  waiting({ frames, pairs }: Redundant): string[] {
    return [...Object.keys(pairs).map((thread) => `the copies of thread ${thread} never agree`), ...unstarted(frames)];
  }

  private *execute(state: Redundant, thread: Handle, copy: Copy): Iterable<Step> {
    const pair = state.pairs[thread];
    const intended = pair.code[pair[copy].length];
    for (const effect of state.faults < this.budget ? [intended, flipped(intended)] : [intended]) {
      const faulty = effect !== intended;
      const frames = this.escapes(effect, copy) ? apply(state.frames, effect) : state.frames;
      const next = { ...state, frames, faults: state.faults + Number(faulty) };
      const action = `${faulty ? 'flip a bit in ' : ''}${describe(effect)}`;
      yield { actor: copy, action, next: withPair(next, thread, { ...pair, [copy]: [...pair[copy], effect] }) };
    }
  }

  /** After the second `tdestroy`. Ours: recoveries stop at the budget, so that endless ones show as a deadlock. */
  private *check(state: Redundant, thread: Handle): Iterable<Step> {
    const pair = state.pairs[thread];
    if (state.faults < this.budget && !pair.failed) {
      const next = withPair({ ...state, faults: state.faults + 1 }, thread, { ...pair, failed: true });
      yield { actor: 'FDU', action: `fail the core of ${thread}`, next };
    }
    if (!pair.failed && this.signature(pair.leading, 'leading') === this.signature(pair.trailing, 'trailing')) {
      const leading = pair.leading.filter((effect) => !this.escapes(effect, 'leading'));
      const next = withPair(state, thread, { ...begun([]), leading, confirmed: true });
      yield { actor: 'FDU', action: `confirm ${thread}`, next };
    } else if (state.recoveries < this.budget) {
      const next = this.recover({ ...state, recoveries: state.recoveries + 1 }, thread);
      yield { actor: 'FDU', action: `recover from a fault in ${thread}`, next };
    }
  }

  private drain(state: Redundant, thread: Handle): Step {
    const pair = state.pairs[thread];
    const [effect, ...leading] = pair.leading;
    if (!effect)
      return { actor: 'TSU', action: `retire ${thread}`, next: { ...state, pairs: omit(state.pairs, thread) } };
    const next = withPair({ ...state, frames: apply(state.frames, effect) }, thread, { ...pair, leading });
    return { actor: 'TSU', action: `release ${describe(effect)}`, next };
  }

  /** Does it take effect before the comparison? Ours: creations and plain writes are buffered like a `twrite`. */
  protected escapes(_effect: Effect, _copy: Copy): boolean {
    return false;
  }

  /** Ours: it covers every effect, children have the same names in both copies, and unlike a CRC it never collides. */
  protected signature(effects: readonly Effect[], _copy: Copy): string {
    return effects.map(describe).join();
  }

  /** Thread restart: both copies run again, from the same frame. */
  protected recover(state: Redundant, thread: Handle): Redundant {
    return withPair(state, thread, begun(state.pairs[thread].code));
  }
}

/** The leader's effects go out at once, and a fault takes the whole node back to its checkpoint. */
export class Optimistic extends DoubleExecution {
  override get initial(): Redundant {
    const state = super.initial;
    return { ...state, checkpoint: state.frames };
  }

  /** Ours: a checkpoint is taken only when no thread is running or unchecked. */
  override *transitions(state: Redundant): Iterable<Step> {
    yield* super.transitions(state);
    if (Object.keys(state.pairs).length === 0 && state.checkpoint !== state.frames)
      yield { actor: 'FDU', action: 'checkpoint', next: { ...state, checkpoint: state.frames } };
  }

  protected override escapes(_effect: Effect, copy: Copy): boolean {
    return copy === 'leading';
  }

  protected override recover(state: Redundant): Redundant {
    return { ...state, frames: state.checkpoint as Frames, pairs: {} };
  }
}
