// The hardware scheduler (section 3.6). A filter cannot forget, so a second one is built beside it and takes its place.
import { touched } from '../../../spec/systems/scheduling.js';
import { covers, type Filter, type Hash, tinyHash, union } from './filter.js';
import { type Descriptor, EMPTY, type Queues, type Rule, Scheduler } from './scheduler.js';

export interface Summarised extends Queues {
  readonly lookahead: readonly Descriptor[];
  readonly retry: readonly Descriptor[];
  /** Checked, and not yet inserted. */
  readonly passed: readonly Descriptor[];
  /** Ours: the slots are fixed, so that nothing slides under the cursor. */
  readonly active: readonly (Descriptor | null)[];
  readonly current: Filter;
  readonly shadow: Filter;
  /** The next slot that the rebuild adds to the shadow. */
  readonly cursor: number;
  readonly failures: number;
}

export const SMALL = { lookahead: 2, retry: 2, slots: 2, failures: 1 };

export class Bloom extends Scheduler<Summarised> {
  constructor(
    readonly size = SMALL,
    readonly hash: Hash = tinyHash,
  ) {
    super();
  }

  initial(): Summarised {
    const { slots } = this.size;
    const filters = { current: [], shadow: [], cursor: slots, failures: 0 };
    return { ...EMPTY, ...filters, lookahead: [], retry: [], passed: [], active: Array(slots).fill(null) };
  }

  rules(): Record<string, Rule<Summarised>> {
    return {
      admit: (state) => this.admit(state),
      check: (state) => this.check(state),
      insert: (state) => this.insert(state),
      cleanup: (state) => this.cleanup(state),
      rebuild: (state) => this.rebuild(state),
      refresh: (state) => (this.due(state) && this.rebuilt(state) ? this.refresh(state) : undefined),
    };
  }

  admit(state: Summarised): Summarised | undefined {
    const source = this.source(state);
    const [first, ...rest] = state[source];
    if (!first || state.lookahead.length === this.size.lookahead) return undefined;
    return { ...state, [source]: rest, lookahead: [...state.lookahead, first] };
  }

  source({ retry }: Summarised): 'retry' | 'input' {
    return retry.length > 0 ? 'retry' : 'input';
  }

  check(state: Summarised): Summarised | undefined {
    const [head, ...lookahead] = state.lookahead;
    if (!head || this.stalled(state)) return undefined;
    const hit = this.hits(state.current, head);
    const room = state.active.filter((slot) => !slot).length > state.passed.length;
    if (!hit && room) return { ...state, lookahead, passed: [...state.passed, head] };
    if (state.retry.length === this.size.retry) return undefined;
    const failures = Math.min(this.size.failures, state.failures + Number(hit));
    return { ...state, lookahead, retry: [...state.retry, head], failures };
  }

  /** Section 4.3.2: an insertion stalls the checks. */
  stalled({ passed }: Summarised): boolean {
    return passed.length > 0;
  }

  hits(filter: Filter, descriptor: Descriptor): boolean {
    return touched(descriptor).some((key) => covers(filter, this.hash(key)));
  }

  bits(descriptor: Descriptor): Filter {
    return touched(descriptor).flatMap(this.hash);
  }

  insert(state: Summarised): Summarised | undefined {
    const [next, ...passed] = state.passed;
    if (!next) return undefined;
    const active = state.active.with(state.active.indexOf(null), next);
    const [current, shadow] = [state.current, state.shadow].map((filter) => union(filter, this.bits(next)));
    return this.start({ ...state, passed, active, current, shadow }, next.id);
  }

  cleanup(state: Summarised): Summarised | undefined {
    const [message, ...done] = state.done;
    if (!message) return undefined;
    return this.vacate(
      { ...state, done },
      state.active.findIndex((slot) => slot?.id === message.id),
    );
  }

  vacate(state: Summarised, slot: number): Summarised {
    return { ...state, active: state.active.with(slot, null) };
  }

  rebuild(state: Summarised): Summarised | undefined {
    const { active, cursor, shadow } = state;
    if (cursor === active.length) return undefined;
    const slot = active[cursor];
    return { ...state, cursor: cursor + 1, shadow: slot ? union(shadow, this.bits(slot)) : shadow };
  }

  due({ failures }: Summarised): boolean {
    return failures === this.size.failures;
  }

  /** Ours: a refresh waits for the rebuild. */
  rebuilt({ cursor, active }: Summarised): boolean {
    return cursor === active.length;
  }

  refresh(state: Summarised): Summarised {
    return { ...state, current: state.shadow, shadow: [], cursor: 0, failures: 0 };
  }
}
