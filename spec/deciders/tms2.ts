// TMS2 by subset construction. The only hidden choice that matters is when each writer's commit takes effect: a read
// loses nothing by taking its step last, and its result says which snapshots it may have used.
import { agrees, external, internal, type State, start } from '../criteria/tms2.js';
import { printJson } from '../history/formats/json.js';
import {
  type Event,
  type History,
  initialValue,
  isInvocation,
  type Key,
  type TxId,
  type Value,
} from '../history/history.js';
import { type Budget, OutOfBudget } from './budget.js';
import type { Witness } from './problem.js';
import { insist } from './validate-order.js';

interface Snapshot {
  readonly values: ReadonlyMap<Key, Value>;
  readonly key: string;
}

interface Log {
  readonly reads: ReadonlyMap<Key, Value>;
  readonly writes: ReadonlyMap<Key, Value>;
  readonly call?: Event;
}

/** The commit of `tx` took effect just before event `at`. */
interface CommitPoint {
  readonly tx: TxId;
  readonly at: number;
  readonly previous?: CommitPoint;
}

/** One way in which the commits so far may have taken effect. */
interface World {
  readonly memory: Snapshot;
  /** For each transaction that has not taken effect, the snapshots since it began that agree with its reads. */
  readonly views: ReadonlyMap<TxId, readonly Snapshot[]>;
  readonly commits?: CommitPoint;
}

interface Tms2Monitor {
  readonly at: number;
  readonly logs: ReadonlyMap<TxId, Log>;
  /** Empty once no run of the automaton is left. */
  readonly worlds: ReadonlyMap<string, World>;
}

const MAX_WORLDS = 100_000;

const sorted = <K, V>(map: ReadonlyMap<K, V>): [K, V][] => [...map].sort(([a], [b]) => (a < b ? -1 : 1));
const without = <K, V>(map: ReadonlyMap<K, V>, key: K): Map<K, V> => new Map([...map].filter(([k]) => k !== key));
const snapshot = (values: ReadonlyMap<Key, Value>): Snapshot => ({ values, key: printJson(sorted(values)) });

const worldKey = ({ memory, views }: World): string =>
  `${memory.key}${sorted(views).map(([tx, view]) => `${tx}:${[...new Set(view.map(({ key }) => key))].sort()}`)}`;

/** Monitors with equal keys accept the same continuations. */
export const tms2Key = ({ logs, worlds }: Tms2Monitor): string =>
  printJson(sorted(logs).map(([tx, log]) => [tx, sorted(log.reads), sorted(log.writes), log.call ?? null])) +
  [...worlds.keys()].sort().join('|');

export function tms2Start(init: History['init'] = new Map()): Tms2Monitor {
  const world = { memory: snapshot(init), views: new Map() };
  return { at: 0, logs: new Map(), worlds: new Map([[worldKey(world), world]]) };
}

function takeEffect(
  world: World,
  tx: TxId,
  { call, reads, writes }: Log,
  logs: Tms2Monitor['logs'],
  at: number,
): World[] {
  if (call?.type !== 'tryCommit' || writes.size === 0 || !world.views.has(tx)) return [];
  if (!agrees(reads, world.memory.values)) return [];
  const memory = snapshot(new Map([...world.memory.values, ...writes]));
  const views = without(world.views, tx);
  for (const [id, view] of views)
    if (agrees((logs.get(id) as Log).reads, memory.values)) views.set(id, [...view, memory]);
  return [{ memory, views, commits: { tx, at, previous: world.commits } }];
}

/** What `event` does to one world, given what its transaction had done before. */
function observe(world: World, event: Event, log: Log | undefined): World | undefined {
  const { tx } = event;
  const view = world.views.get(tx);
  const viewing = (snapshots: readonly Snapshot[]): World => ({
    ...world,
    views: new Map(world.views).set(tx, snapshots),
  });
  const ended = (): World => ({ ...world, views: without(world.views, tx) });
  if (!log) return viewing([world.memory]);
  if (event.type === 'aborted') return view && ended();
  if (event.type === 'committed') return log.writes.size > 0 && view ? undefined : ended();
  if (event.type !== 'value' || log.call?.type !== 'read') return world;
  const { key } = log.call;
  if (log.writes.has(key)) return log.writes.get(key) === event.value ? world : undefined;
  const left = view?.filter(({ values }) => initialValue({ init: values }, key) === event.value) ?? [];
  return left.length > 0 ? viewing(left) : undefined;
}

function logged({ reads, writes, call }: Log, event: Event): Log {
  if (isInvocation(event)) return { reads, writes, call: event };
  if (call?.type === 'write') return { reads, writes: new Map(writes).set(call.key, call.value) };
  const shared = call?.type === 'read' && event.type === 'value' && !writes.has(call.key);
  return { reads: shared ? new Map(reads).set(call.key, event.value) : reads, writes };
}

export function tms2Step(monitor: Tms2Monitor, event: Event, budget?: Budget): Tms2Monitor {
  const log = monitor.logs.get(event.tx);
  const at = monitor.at + 1;
  const logs = without(monitor.logs, event.tx);
  if (event.type !== 'committed' && event.type !== 'aborted') {
    logs.set(event.tx, logged(log ?? { reads: new Map(), writes: new Map() }, event));
  }
  const worlds = new Map<string, World>();
  const add = (world?: World): void => {
    if (!world) return;
    const key = worldKey(world);
    budget?.spend(1 + (key.length >> 4));
    if (!worlds.has(key)) worlds.set(key, world);
    if (worlds.size > MAX_WORLDS) throw new OutOfBudget('memory');
  };
  for (const world of monitor.worlds.values()) add(observe(world, event, log));
  for (const world of worlds.values())
    for (const [tx, each] of logs) takeEffect(world, tx, each, logs, at).forEach(add);
  return { at, logs, worlds };
}

/** Runs the automaton of the definition with the given commit points, and reads the serial order off that run. */
function replay(history: History, last?: CommitPoint): Witness {
  const points: CommitPoint[] = [];
  for (let point = last; point; point = point.previous) points.push(point);
  const places = new Map<TxId, number>();
  const committed = new Set<TxId>();
  let state: State | undefined = start(history);
  for (let at = 0; at <= history.events.length; at++) {
    while (points.at(-1)?.at === at) {
      const { tx } = points.pop() as CommitPoint;
      [state] = internal(state, tx);
      insist(state, `the commit point of T${tx}`);
      places.set(tx, state.memories.length - 1.5);
      committed.add(tx);
    }
    const event = history.events[at];
    if (!event) break;
    const before: State[] = isInvocation(event) ? [state] : [state, ...internal(state, event.tx)];
    state = before.map((each) => external(each, event)).find(Boolean);
    insist(state, `event ${at + 1}`);
    const { memories } = state;
    const t = state.active.get(event.tx);
    if (t && !committed.has(event.tx)) {
      places.set(event.tx, t.beginIndex + memories.slice(t.beginIndex).findIndex((memory) => agrees(t.reads, memory)));
    }
    if (event.type === 'committed') committed.add(event.tx);
  }
  const order = [...places].sort(([, a], [, b]) => a - b).map(([tx]) => tx);
  return { order, committed: order.filter((tx) => committed.has(tx)) };
}

/** A witness, or the index of the first event that no run of the automaton can produce. */
export function decideTms2(history: History, budget: Budget): Witness | number {
  let monitor = tms2Start(history.init);
  for (const [at, event] of history.events.entries()) {
    monitor = tms2Step(monitor, event, budget);
    if (monitor.worlds.size === 0) return at;
  }
  const [world] = monitor.worlds.values();
  return replay(history, world.commits);
}
