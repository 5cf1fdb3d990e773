// The earlier design (Appendix C.1): objects are renamed, and the transactions of a pool are merged in pairs.
import type { Key } from '../../../spec/history/history.js';
import { conflict, type Footprint, touched } from '../../../spec/systems/scheduling.js';
import { union } from './filter.js';
import { EMPTY, type Queues, type Rule, Scheduler } from './scheduler.js';

/** Some transactions taken as one, with names for objects. */
export interface Entry extends Footprint<number> {
  readonly members: readonly number[];
}

export interface Pooled extends Queues {
  /** The object that each name in use stands for. */
  readonly names: Readonly<Record<Key, number>>;
  readonly pool: readonly Entry[];
  /** Those that are left in the tournament, if one is under way. */
  readonly bracket: readonly Entry[];
  readonly active: readonly Entry[];
}

const BYE: Entry = { members: [], reads: [], writes: [] };

/** Each entry has a bit for each place in the pool, and two for each name. */
export const storageBits = ({ pool, names }: Tournament['size']): number => pool * (pool + 2 * names);

export class Tournament extends Scheduler<Pooled> {
  constructor(readonly size = { pool: 4, names: 1024 }) {
    super();
  }

  initial(): Pooled {
    return { ...EMPTY, names: {}, pool: [], bracket: [], active: [] };
  }

  rules(): Record<string, Rule<Pooled>> {
    return {
      rename: (state) => this.rename(state),
      enter: (state) => this.enter(state),
      round: (state) => this.round(state),
      dispatch: (state) => this.dispatch(state),
      cleanup: (state) => this.cleanup(state),
    };
  }

  rename(state: Pooled): Pooled | undefined {
    const [next, ...input] = state.input;
    if (!next || state.pool.length === this.size.pool) return undefined;
    const names = { ...state.names };
    for (const key of touched(next)) {
      if (Object.hasOwn(names, key)) continue;
      let name = 0;
      while (Object.values(names).includes(name)) name++;
      if (name === this.size.names) return undefined;
      names[key] = name;
    }
    const [reads, writes] = [next.reads, next.writes].map((keys) => union(keys.map((key) => names[key])));
    return { ...state, input, names, pool: [...state.pool, { members: [next.id], reads, writes }] };
  }

  /** Ours: also when nothing more can join the pool, for want of input or of names. */
  due(state: Pooled): boolean {
    return !this.rename(state);
  }

  /** Ours: one that conflicts with a running transaction sits the tournament out. */
  enter(state: Pooled): Pooled | undefined {
    if (state.bracket.length > 0 || !this.due(state)) return undefined;
    const bracket = state.pool.map((entry) => (state.active.some((running) => conflict(entry, running)) ? BYE : entry));
    return bracket.some((entry) => entry !== BYE) ? { ...state, bracket } : undefined;
  }

  round(state: Pooled): Pooled | undefined {
    const { bracket } = state;
    if (bracket.length < 2) return undefined;
    const winners = bracket.flatMap((left, at) => (at % 2 === 0 ? [this.match(left, bracket[at + 1] ?? BYE)] : []));
    return { ...state, bracket: winners };
  }

  /** The paper keeps either of two that conflict. We keep the left. */
  match(left: Entry, right: Entry): Entry {
    if (conflict(left, right)) return left;
    const both = (field: keyof Entry): readonly number[] => union(left[field], right[field]);
    return { members: both('members'), reads: both('reads'), writes: both('writes') };
  }

  dispatch(state: Pooled): Pooled | undefined {
    if (state.bracket.length !== 1) return undefined;
    const { members } = state.bracket[0];
    const won = (entry: Entry): boolean => members.includes(entry.members[0]);
    const active = [...state.active, ...state.pool.filter(won)].sort((a, b) => a.members[0] - b.members[0]);
    const next = { ...state, active, bracket: [], pool: state.pool.filter((entry) => !won(entry)) };
    return members.reduce<Pooled>((sofar, id) => this.start(sofar, id), next);
  }

  cleanup(state: Pooled): Pooled | undefined {
    const [message, ...done] = state.done;
    if (!message) return undefined;
    const active = state.active.filter(({ members }) => members[0] !== message.id);
    const used = this.holders({ ...state, active }).flatMap(touched);
    const names = Object.fromEntries(Object.entries(state.names).filter(([, name]) => used.includes(name)));
    return { ...state, done, active, names };
  }

  /** Those whose names must not be given out again. */
  holders({ pool, active }: Pooled): readonly Entry[] {
    return [...pool, ...active];
  }
}
