// fast-check arbitraries for histories.
import fc from 'fast-check';
import { type Event, type History, isInvocation, type Key, type Value } from '../spec/history.js';
import { upTo } from './arbitraries.js';

export interface HistoryConstraints {
  /** At most this many transactions; 4 by default. */
  readonly transactions?: number;
  /** At most this many reads and writes in each; 3 by default. */
  readonly ops?: number;
  /** `x` and `y` by default. */
  readonly keys?: readonly Key[];
  /** Writes draw from 0 up to this number less one, so that values repeat. By default each write has a new value. */
  readonly values?: number;
}

const ENDINGS = ['committed', 'committed', 'committed', 'committed', 'pending', 'refused', 'aborted', 'live'] as const;

interface Sketch {
  readonly begins: boolean;
  readonly ops: readonly { readonly writes: boolean; readonly key: Key; readonly pick: number }[];
  readonly ending: (typeof ENDINGS)[number];
}

const sketches = ({ transactions = 4, ops = 3, keys = ['x', 'y'] }: HistoryConstraints): fc.Arbitrary<Sketch[]> =>
  upTo(
    transactions,
    1,
    fc.record({
      begins: fc.boolean(),
      ops: upTo(ops, 0, fc.record({ writes: fc.boolean(), key: fc.constantFrom(...keys), pick: fc.nat(119) })),
      ending: fc.constantFrom(...ENDINGS),
    }),
  );

/** What a store would answer, and what else a faulty one might. */
interface Candidates {
  /** The committed value, now and when the transaction began. */
  readonly latest: Value;
  readonly snapshot: Value;
  readonly own?: Value;
  /** The initial value, and each that anyone has written so far. */
  readonly written: readonly Value[];
}

interface Store {
  read(candidates: Candidates, pick: number): Value;
  /** Does it refuse to commit a writer whose reads are out of date? */
  readonly validates: boolean;
}

/** Interleaves the sketches, an event at a turn, and lets `store` answer. */
function run(plans: readonly Sketch[], turns: readonly number[], store: Store, values?: number): History {
  let memory = new Map<Key, Value>();
  const written: { key: Key; value: Value }[] = [];

  function* transaction({ begins, ops, ending }: Sketch, tx: number): Generator<Event> {
    const began = memory;
    const [reads, writes] = [new Map<Key, Value>(), new Map<Key, Value>()];
    if (begins || ops.length === 0) yield* [{ type: 'begin', tx } as const, { type: 'ok', tx } as const];
    for (const { writes: isWrite, key, pick } of ops) {
      if (isWrite) {
        const value = values ? pick % values : written.length + 1;
        written.push({ key, value });
        writes.set(key, value);
        yield* [{ type: 'write', tx, key, value } as const, { type: 'ok', tx } as const];
        continue;
      }
      yield { type: 'read', tx, key };
      const all = [0, ...written.filter((write) => write.key === key).map((write) => write.value)];
      const own = writes.get(key);
      const value = store.read(
        { latest: memory.get(key) ?? 0, snapshot: began.get(key) ?? 0, own, written: all },
        pick,
      );
      if (own === undefined) reads.set(key, value);
      yield { type: 'value', tx, value };
    }
    if (ending === 'live') return;
    yield { type: ending === 'aborted' ? 'tryAbort' : 'tryCommit', tx };
    const stale = writes.size > 0 && [...reads].some(([key, value]) => value !== (memory.get(key) ?? 0));
    const commits = (ending === 'committed' || ending === 'pending') && !(store.validates && stale);
    if (commits) memory = new Map([...memory, ...writes]);
    if (ending !== 'pending') yield { type: commits ? 'committed' : 'aborted', tx };
  }

  const running = plans.map((plan, index) => transaction(plan, index + 1));
  const events: Event[] = [];
  for (let turn = 0; running.length > 0; turn++) {
    const choice = turns[turn] ?? 0;
    const index = (choice >> 1) % running.length;
    // An even choice answers an invocation at once, so that many operations are atomic.
    for (let more = true; more; ) {
      const { done, value } = running[index].next();
      if (done) running.splice(index, 1);
      else events.push(value);
      more = !done && choice % 2 === 0 && isInvocation(value);
    }
  }
  return { events };
}

function runs(store: Store, constraints: HistoryConstraints): fc.Arbitrary<History> {
  const { transactions = 4, ops = 3, values } = constraints;
  const turns = fc.array(fc.nat(119), { maxLength: 2 * transactions * (ops + 2), size: 'max' });
  // Small cases would crowd out the ones in which transactions meet.
  return fc.noBias(fc.tuple(sketches(constraints), turns)).map(([plans, order]) => run(plans, order, store, values));
}

/** Well-formed histories, correct or not. Most reads are plausible, so that the faults are subtle ones. */
export const histories = (constraints: HistoryConstraints = {}): fc.Arbitrary<History> =>
  runs(
    {
      validates: false,
      read: ({ latest, snapshot, own, written }, pick) =>
        pick % 3 === 2 ? written[Math.floor(pick / 3) % written.length] : (own ?? (pick % 3 === 0 ? latest : snapshot)),
    },
    constraints,
  );

/** Histories of a correct store: all of them meet TMS2, and so opacity and all that is weaker. */
export const opaqueHistories = (constraints: HistoryConstraints = {}): fc.Arbitrary<History> =>
  runs({ validates: true, read: ({ own, snapshot }) => own ?? snapshot }, constraints);
