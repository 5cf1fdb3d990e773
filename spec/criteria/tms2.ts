// TMS2 (Doherty, Groves, Luchangco and Moir): an automaton whose traces are the acceptable histories.
import {
  type Event,
  type History,
  type Invocation,
  initialValue,
  isInvocation,
  type Key,
  type Response,
  type TxId,
  type Value,
} from '../history/history.js';

type Store = ReadonlyMap<Key, Value>;

interface Active {
  readonly beginIndex: number;
  readonly reads: Store;
  readonly writes: Store;
  /** An operation is an invocation, one internal step that fixes its answer, and the response. */
  readonly call?: Invocation;
  readonly answer?: Response;
}

export interface State {
  /** Every snapshot that memory has been through, oldest first. */
  readonly memories: readonly Store[];
  readonly active: ReadonlyMap<TxId, Active>;
}

export const start = (history: History): State => ({ memories: [history.init ?? new Map()], active: new Map() });

const updated = (state: State, tx: TxId, t: Active): State => ({ ...state, active: new Map(state.active).set(tx, t) });

export const agrees = (reads: Store, memory: Store): boolean =>
  [...reads].every(([key, value]) => value === initialValue({ init: memory }, key));

/** The states that the internal step of the pending operation of `tx` can lead to. */
export function internal(state: State, tx: TxId): State[] {
  const t = state.active.get(tx);
  if (!t?.call || t.answer) return [];
  const { call, reads, writes } = t;
  const valid = state.memories.slice(t.beginIndex).filter((memory) => agrees(reads, memory));
  const answered = (answer: Response, change?: Partial<Active>): State =>
    updated(state, tx, { ...t, ...change, answer });
  switch (call.type) {
    case 'begin':
      return [answered({ type: 'ok', tx })];
    case 'write':
      return [answered({ type: 'ok', tx }, { writes: new Map(writes).set(call.key, call.value) })];
    case 'read': {
      const own = writes.get(call.key);
      if (own !== undefined) return [answered({ type: 'value', tx, value: own })];
      const values = new Set(valid.map((init) => initialValue({ init }, call.key)));
      return [...values].map((value) =>
        answered({ type: 'value', tx, value }, { reads: new Map(reads).set(call.key, value) }),
      );
    }
    case 'tryCommit': {
      const committed = answered({ type: 'committed', tx });
      if (writes.size === 0) return valid.length > 0 ? [committed] : [];
      const latest = state.memories[state.memories.length - 1];
      if (!agrees(reads, latest)) return [];
      return [{ ...committed, memories: [...state.memories, new Map([...latest, ...writes])] }];
    }
    default:
      return [];
  }
}

/** The state after a visible event, if the automaton allows it. */
export function external(state: State, event: Event): State | undefined {
  const t: Active = state.active.get(event.tx) ?? {
    beginIndex: state.memories.length - 1,
    reads: new Map(),
    writes: new Map(),
  };
  if (isInvocation(event)) return updated(state, event.tx, { ...t, call: event });
  const allowed =
    event.type === 'aborted'
      ? t.answer === undefined
      : t.answer?.type === event.type &&
        (t.answer.type !== 'value' || ('value' in event && t.answer.value === event.value));
  if (!allowed) return undefined;
  if (event.type === 'ok' || event.type === 'value')
    return updated(state, event.tx, { ...t, call: undefined, answer: undefined });
  return { ...state, active: new Map([...state.active].filter(([tx]) => tx !== event.tx)) };
}

const contents = (state: State): string =>
  JSON.stringify(state, (_, part) => (part instanceof Map ? [...part] : typeof part === 'bigint' ? [`${part}`] : part));

/** Some run of the automaton, with internal steps wherever it likes, has exactly these visible events. */
export function tms2(history: History): boolean {
  const closure = (states: readonly State[]): State[] => {
    const reached = new Map(states.map((state) => [contents(state), state]));
    for (const state of reached.values()) {
      for (const tx of state.active.keys()) for (const next of internal(state, tx)) reached.set(contents(next), next);
    }
    return [...reached.values()];
  };
  let states = [start(history)];
  for (const event of history.events) states = closure(states).flatMap((state) => external(state, event) ?? []);
  return states.length > 0;
}
