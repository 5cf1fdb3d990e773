// A history as an interval. State 0 has no event; state i has event i, and the statuses on entry to it.
import type { Budget } from '../deciders/budget.js';
import { showKey, showValue } from '../history/formats/value.js';
import {
  type Event,
  type History,
  initialValue,
  type Key,
  type Transaction,
  type TxId,
  transactions,
  type Value,
} from '../history/history.js';
import { holds } from './evaluator.js';
import type { Formula } from './syntax.js';
import type { Interval, Pattern, Predicate } from './terms.js';
import { ARBITRATIONS, DETECTIONS, tmDefinitions } from './tm-properties.js';

export type Phase = 'idle' | 'active' | 'pending' | 'committed' | 'aborted';

/** What the atoms can see in one state. */
export interface Moment {
  readonly event?: Event;
  /** The key of the event, or of the invocation that it answers. */
  readonly key?: Key;
  /** The transactions that have started. */
  started(): Iterable<TxId>;
  phase(tx: Value): Phase;
  askedToAbort(tx: TxId): boolean;
  /** Has it lost a conflict under this policy? */
  lost(tx: TxId, detection: Value, arbitration: Value): boolean;
}

interface HistoryAtom extends Omit<Predicate, 'holds'> {
  holds(moment: Moment, args: Pattern): boolean;
}

const eventAtom = (type: Event['type'] | undefined, arity: number): HistoryAtom => ({
  arity,
  holds: ({ event, key }, [tx, wanted, value]) =>
    event !== undefined &&
    (type === undefined || event.type === type) &&
    (tx === undefined || tx === event.tx) &&
    (wanted === undefined || wanted === key) &&
    (value === undefined || ('value' in event && value === event.value)),
});

const someone = (moment: Moment, tx: Value | undefined, test: (tx: TxId) => boolean): boolean =>
  tx === undefined ? [...moment.started()].some(test) : test(tx as TxId);

const phaseAtom = (...phases: Phase[]): HistoryAtom => ({
  arity: 1,
  holds: (moment, [tx]) => someone(moment, tx, (each) => phases.includes(moment.phase(each))),
});

const doomed: HistoryAtom = {
  arity: 3,
  choices: [undefined, DETECTIONS, ARBITRATIONS],
  holds: (moment, [tx, detection, arbitration]) =>
    someone(
      moment,
      tx,
      (each) =>
        ['active', 'pending'].includes(moment.phase(each)) &&
        (moment.askedToAbort(each) || (detection !== undefined && moment.lost(each, detection, arbitration ?? 'rl'))),
    ),
};

export const HISTORY_ATOMS: ReadonlyMap<string, HistoryAtom> = new Map([
  ['event', eventAtom(undefined, 1)],
  ['begin', eventAtom('begin', 1)],
  ['read', eventAtom('read', 2)],
  ['value', eventAtom('value', 3)],
  ['write', eventAtom('write', 3)],
  ['ok', eventAtom('ok', 2)],
  ['try', eventAtom('tryCommit', 1)],
  ['tryAbort', eventAtom('tryAbort', 1)],
  ['commit', eventAtom('committed', 1)],
  ['abort', eventAtom('aborted', 2)],
  ['idle', phaseAtom('idle')],
  ['active', phaseAtom('active', 'pending')],
  ['pending', phaseAtom('pending')],
  ['committed', phaseAtom('committed')],
  ['aborted', phaseAtom('aborted')],
  ['doomed', doomed],
]);

/** The formula that is true of a prefix when its last event makes `tx` lose a conflict. */
export function doomsFormula(tx: TxId, detection: Value, arbitration: Value): Formula {
  const definition = tmDefinitions.get('Dooms');
  if (!definition) throw new Error('Dooms is not defined');
  return { kind: 'use', definition, args: [detection, arbitration, tx].map((value) => ({ kind: 'constant', value })) };
}

/** The members of the domains `txns`, `keys` and `values` that an event brings. */
export const mentions = (event: Event, history: Pick<History, 'init'>): [domain: string, member: Value][] => [
  ['txns', event.tx],
  ...('key' in event
    ? ([
        ['keys', event.key],
        ['values', initialValue(history, event.key)],
      ] as [string, Value][])
    : []),
  ...('value' in event ? [['values', event.value] as [string, Value]] : []),
];

export function historyInterval(history: History, budget: Budget): Interval {
  const { events, lines } = history;
  const all = new Map<Value, Transaction>(transactions(history).map((t) => [t.id, t]));
  const domains = new Map(['txns', 'keys', 'values'].map((name) => [name, new Set<Value>()]));
  const asked = new Map<TxId, number>();
  const calls = new Map<TxId, Event>();
  const keys = events.map((event, at) => {
    for (const [domain, member] of mentions(event, history)) domains.get(domain)?.add(member);
    if (event.type === 'tryAbort') asked.set(event.tx, at);
    const call =
      'key' in event
        ? event
        : event.type === 'tryCommit' || event.type === 'tryAbort'
          ? undefined
          : calls.get(event.tx);
    calls.set(event.tx, event);
    return call && 'key' in call ? call.key : undefined;
  });

  // Who loses at an event depends on who had lost before it, so each policy is worked out one state at a time.
  const losses = new Map<string, { upTo: number; at: Map<TxId, number> }>();
  function lostBefore(state: number, tx: TxId, detection: Value, arbitration: Value): boolean {
    const policy = `${detection} ${arbitration}`;
    const known = losses.get(policy) ?? { upTo: 0, at: new Map() };
    losses.set(policy, known);
    while (known.upTo < state - 1) {
      const end = known.upTo + 1;
      for (const { id, start, end: finish } of all.values()) {
        const open = start < end && end <= finish && !known.at.has(id);
        if (open && holds(doomsFormula(id, detection, arbitration), interval, 0, end, new Map(), budget))
          known.at.set(id, end);
      }
      known.upTo = end;
    }
    return (known.at.get(tx) ?? Infinity) < state;
  }

  const moment = (state: number): Moment => {
    const at = state - 1;
    return {
      event: events[at],
      key: keys[at],
      started: () => [...all.values()].filter(({ start }) => start < at).map(({ id }) => id),
      phase(tx) {
        const t = all.get(tx);
        if (!t || t.start >= at) return 'idle';
        return t.end < at ? (t.status as Phase) : t.tried < at ? 'pending' : 'active';
      },
      askedToAbort: (tx) => (asked.get(tx) ?? Infinity) < at,
      lost: (tx, detection, arbitration) => lostBefore(state, tx, detection, arbitration),
    };
  };
  const moments = Array.from({ length: events.length + 1 }, (_, state) => moment(state));

  const interval: Interval = {
    length: events.length,
    variables: new Map(),
    predicates: new Map(
      [...HISTORY_ATOMS].map(([name, atom]) => [
        name,
        { ...atom, holds: (state, args) => atom.holds(moments[state], args) },
      ]),
    ),
    functions: new Map([['init', (key) => (typeof key === 'string' ? initialValue(history, key) : undefined)]]),
    domains: new Map([...domains].map(([name, members]) => [name, [...members]])),
    line: (state) => lines?.[state - 1],
    label(state) {
      const { event, key } = moments[state];
      if (!event) return undefined;
      const args = [
        event.tx,
        ...(key === undefined ? [] : [showKey(key)]),
        ...('value' in event ? [showValue(event.value)] : []),
      ];
      return `${NAMES[event.type] ?? event.type}(${args.join(', ')})`;
    },
  };
  return interval;
}

const NAMES: Partial<Record<Event['type'], string>> = { tryCommit: 'try', committed: 'commit', aborted: 'abort' };
