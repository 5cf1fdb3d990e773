// fast-check arbitraries for histories.
import fc from 'fast-check';
import { type Event, type History, isInvocation, type Key, type Value } from '../../spec/history/history.js';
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
  /** Transactions are shared among this many processes. By default they have none. */
  readonly processes?: number;
  /** Keys hold lists, and writes append to them. */
  readonly lists?: boolean;
}

const ENDINGS = ['committed', 'committed', 'committed', 'committed', 'pending', 'refused', 'aborted', 'live'] as const;

const MAX_CONCURRENT = 5;

interface Sketch {
  readonly begins: boolean;
  readonly process: number;
  readonly ops: readonly { readonly writes: boolean; readonly key: Key; readonly pick: number }[];
  readonly ending: (typeof ENDINGS)[number];
}

const sketches = ({ transactions = 4, ops = 3, keys = ['x', 'y'] }: HistoryConstraints): fc.Arbitrary<Sketch[]> =>
  upTo(
    transactions,
    1,
    fc.record({
      begins: fc.boolean(),
      process: fc.nat(119),
      ops: upTo(ops, 0, fc.record({ writes: fc.boolean(), key: fc.constantFrom(...keys), pick: fc.nat(119) })),
      ending: fc.constantFrom(...ENDINGS),
    }),
  );

/** All that has been written to a key, oldest first. A register shows the last of it, and a list the whole. */
type Past = readonly Value[];

/** What a store would answer, and what else a faulty one might. */
interface Candidates {
  /** Committed, now and when the transaction began, followed by its own writes. */
  readonly latest: Past;
  readonly snapshot: Past;
  /** Every state that anyone has written so far. */
  readonly any: readonly Past[];
}

interface Store {
  read(candidates: Candidates, pick: number): Past;
  /** Does it refuse to commit a writer whose reads are out of date? */
  readonly validates: boolean;
}

/** Interleaves the sketches, an event at a turn, and lets `store` answer. */
function run(
  plans: readonly Sketch[],
  turns: readonly number[],
  store: Store,
  { values, processes, lists }: HistoryConstraints,
): History {
  let memory = new Map<Key, Past>();
  const states: { key: Key; past: Past }[] = [];

  function* transaction({ begins, process, ops, ending }: Sketch, tx: number): Generator<Event> {
    const began = memory;
    const writes = new Map<Key, Past>();
    const read = new Set<Key>();
    const seen = (from: typeof memory, key: Key): Past => [...(from.get(key) ?? []), ...(writes.get(key) ?? [])];
    if (begins || processes || ops.length === 0) {
      yield { type: 'begin', tx, ...(processes && { process: process % processes }) };
      yield { type: 'ok', tx };
    }
    for (const { writes: isWrite, key, pick } of ops) {
      if (isWrite) {
        const value = values ? pick % values : states.length + 1;
        writes.set(key, [...(writes.get(key) ?? []), value]);
        states.push({ key, past: seen(memory, key) });
        yield { type: lists ? 'append' : 'write', tx, key, value };
        yield { type: 'ok', tx };
        continue;
      }
      yield { type: 'read', tx, key };
      read.add(key);
      const any = [[], ...states.filter((state) => state.key === key).map(({ past }) => past)];
      const past = store.read({ latest: seen(memory, key), snapshot: seen(began, key), any }, pick);
      yield lists ? { type: 'list', tx, values: past } : { type: 'value', tx, value: past.at(-1) ?? 0 };
    }
    if (ending === 'live') return;
    yield { type: ending === 'aborted' ? 'tryAbort' : 'tryCommit', tx };
    const stale = writes.size > 0 && [...read].some((key) => memory.get(key) !== began.get(key));
    const commits = (ending === 'committed' || ending === 'pending') && !(store.validates && stale);
    if (commits) memory = new Map([...memory, ...[...writes.keys()].map((key) => [key, seen(memory, key)] as const)]);
    if (ending !== 'pending') yield { type: commits ? 'committed' : 'aborted', tx };
  }

  const waiting = plans.map((plan, index) => transaction(plan, index + 1));
  const events: Event[] = [];
  for (let turn = 0; waiting.length > 0; turn++) {
    const choice = turns[turn] ?? 0;
    const index = (choice >> 1) % Math.min(waiting.length, MAX_CONCURRENT);
    // An even choice answers an invocation at once, so that many operations are atomic.
    for (let more = true; more; ) {
      const { done, value } = waiting[index].next();
      if (done) waiting.splice(index, 1);
      else events.push(value);
      more = !done && choice % 2 === 0 && isInvocation(value);
    }
  }
  return { events };
}

function runs(store: Store, constraints: HistoryConstraints): fc.Arbitrary<History> {
  const { transactions = 4, ops = 3 } = constraints;
  const turns = fc.array(fc.nat(119), { maxLength: 2 * transactions * (ops + 2), size: 'max' });
  // Small cases would crowd out the ones in which transactions meet.
  return fc
    .noBias(fc.tuple(sketches(constraints), turns))
    .map(([plans, order]) => run(plans, order, store, constraints));
}

/** Well-formed histories, correct or not. Most reads are plausible, so that the faults are subtle ones. */
export const histories = (constraints: HistoryConstraints = {}): fc.Arbitrary<History> =>
  runs(
    {
      validates: false,
      read: ({ latest, snapshot, any }, pick) => [latest, snapshot, any[Math.floor(pick / 3) % any.length]][pick % 3],
    },
    constraints,
  );

/** Histories of a correct store: all of them are opaque, and those on registers meet TMS2. */
export const opaqueHistories = (constraints: HistoryConstraints = {}): fc.Arbitrary<History> =>
  runs({ validates: true, read: ({ snapshot }) => snapshot }, constraints);
