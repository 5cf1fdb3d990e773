// The paper's timed automata (section 3.2), in whole units of time: each client increments one variable once.
import type { Checks, Listing, Protocol, Rules, Transition } from '../../hw/machine/protocol.js';
import { type CommitTime, commitTime, type Durations } from '../../spec/properties/commit-times.js';
import { type Call, type Dictionary, type Item, lookUp, type Request, Server, servesHead } from './server.js';

interface Setup {
  /** An aborted client tries again. Otherwise it is linear. */
  readonly cyclic: boolean;
  /** A client may wait for any time before each attempt. Otherwise it is aligned. */
  readonly drifted: boolean;
  readonly durations: Durations;
  readonly server: Server;
  /** How many requests the queue holds. One more is lost. */
  readonly capacity: number;
  readonly formula: CommitTime;
}

interface Client {
  readonly phase: 'ready' | 'waiting' | 'processing' | 'committed' | 'aborted';
  readonly aborts: number;
  /** While it is processing: what it read, and the time that it still needs. */
  readonly item?: Item;
  readonly left?: number;
}

export interface State {
  /** It stays 0 for drifted clients, whose times have no bound. */
  readonly now: number;
  readonly clients: readonly Client[];
  readonly queue: readonly Request[];
  /** The client that is being served, or 0, and the time that this still takes. */
  readonly serving: number;
  readonly left: number;
  readonly dictionary: Dictionary;
  /** The client whose commit request came first, or 0. */
  readonly first: number;
  /** The time of each commit. */
  readonly commits: readonly number[];
}

const KEY = 'x';

function send(state: State, client: number, call: Call, { capacity }: Setup): Transition<State> {
  const clients = state.clients.with(client - 1, { phase: 'waiting', aborts: state.clients[client - 1].aborts });
  const first = state.first || (call.type === 'commit' ? client : 0);
  const next = { ...state, clients, first, queue: [...state.queue, { ...call, client }].slice(0, capacity) };
  return { actor: `client ${client}`, action: `request ${call.type}`, next };
}

const increment = ({ key, version, value }: Item): Call => ({
  type: 'commit',
  reads: [{ key, version }],
  writes: [{ key, value: Number(value) + 1 }],
});

function accept(state: State, { server, durations }: Setup): Transition<State> {
  const { client, type } = server.next(state.queue);
  const next = { ...state, serving: client, left: type === 'get' ? durations.read : durations.write };
  return { actor: 'server', action: `accept the ${type} of client ${client}`, next };
}

function answer(state: State, { server, durations, cyclic }: Setup): Transition<State> {
  const { serving, queue, now } = state;
  const at = queue.findIndex(({ client }) => client === serving);
  const [reply, dictionary] = server.execute(state.dictionary, queue[at]);
  const { aborts } = state.clients[serving - 1];
  const outcome = (): [string, Client] => {
    if (reply === 'committed') return ['commit', { phase: reply, aborts }];
    if (reply === 'aborted') return ['abort', { phase: cyclic ? 'ready' : reply, aborts: aborts + 1 }];
    return ['answer', { phase: 'processing', aborts, item: reply[0], left: durations.process }];
  };
  const [verb, client] = outcome();
  const commits = reply === 'committed' ? [...state.commits, now] : state.commits;
  const clients = state.clients.with(serving - 1, client);
  const next = { ...state, clients, dictionary, commits, queue: queue.toSpliced(at, 1), serving: 0 };
  return { actor: 'server', action: `${verb} client ${serving}`, next };
}

function tick(state: State, { drifted }: Setup): Transition<State> {
  const clients = state.clients.map((client) => (client.left ? { ...client, left: client.left - 1 } : client));
  const next = { ...state, clients, now: drifted ? 0 : state.now + 1, left: Math.max(0, state.left - 1) };
  return { actor: 'clock', action: 'tick', next };
}

/** What is due at one time happens in any order. Time passes only when nothing is due. */
function transitions(state: State, setup: Setup): Transition<State>[] {
  const { clients, serving, left, queue } = state;
  const starts = clients.flatMap(({ phase }, i) =>
    phase === 'ready' ? [send(state, i + 1, { type: 'get', keys: [KEY] }, setup)] : [],
  );
  const due = clients.flatMap(({ item, left }, i) =>
    item && left === 0 ? [send(state, i + 1, increment(item), setup)] : [],
  );
  if (serving === 0 && queue.length > 0) due.push(accept(state, setup));
  if (serving !== 0 && left === 0) due.push(answer(state, setup));
  const urgent = due.length > 0 || (starts.length > 0 && !setup.drifted);
  const timing = left > 0 || clients.some((client) => client.left);
  return [...starts, ...due, ...(timing && !urgent ? [tick(state, setup)] : [])];
}

const safety1: Checks<State> = {
  invariant: ({ queue, serving }) =>
    servesHead(queue, serving) ? undefined : `Required: the head of the queue is served. But client ${serving} is.`,
};

const safety2: Checks<State> = {
  invariant({ clients, first }) {
    const at = clients.findIndex(({ phase, aborts }, i) => (i + 1 === first ? aborts > 0 : phase === 'committed'));
    if (at < 0) return undefined;
    return `Required: client ${first}, whose commit request came first, commits and no other does. But client ${at + 1} has ${at + 1 === first ? 'aborted' : 'committed'}.`;
  },
};

/** Section 5.3. The paper does not print how it counts the pending clients. Ours are those that something will move on. */
const liveness2: Checks<State> = {
  invariant({ clients, queue }) {
    const running = clients.filter(({ phase }) => phase === 'ready' || phase === 'processing').length;
    const pending = running + queue.length;
    const committed = clients.filter(({ phase }) => phase === 'committed').length;
    return committed >= clients.length - pending
      ? undefined
      : `Required: every client is committed or pending. But of ${clients.length}, ${committed} are committed and ${pending} pending.`;
  },
};

/** Ours: none of the paper's queries looks at a value. */
const counter: Checks<State> = {
  invariant({ dictionary, commits }) {
    const { value, version } = lookUp(dictionary, KEY);
    if (value === commits.length && version === commits.length) return undefined;
    return `Required: the variable counts the commits. But after ${commits.length} it is ${value}, at version ${version}.`;
  },
};

/** Ours, for Liveness I, which asks only for some run. With aborts bounded, every run ends. */
const allCommit: Checks<State> = {
  invariant({ clients, commits }) {
    const at = clients.findIndex(({ aborts }) => aborts > commits.length);
    return at < 0
      ? undefined
      : `Required: each abort has a commit to blame. But client ${at + 1} has aborted more often.`;
  },
  final({ clients }) {
    const at = clients.findIndex(({ phase }) => phase !== 'committed');
    return at < 0 ? undefined : `Required: every client commits in the end. But client ${at + 1} has not.`;
  },
};

const commitTimes = ({ formula, durations }: Setup): Checks<State> => ({
  invariant({ commits, clients }) {
    const c = commits.length;
    if (c === 0) return undefined;
    const [expected, time] = [formula(c, clients.length, durations), commits[c - 1]];
    return time === expected
      ? undefined
      : `Required: commit ${c} of ${clients.length} is at time ${expected}. But it is at ${time}.`;
  },
});

const UNIT: Setup = {
  cyclic: true,
  drifted: false,
  durations: { read: 1, process: 1, write: 1 },
  server: new Server(),
  capacity: Infinity,
  formula: commitTime,
};

export function timed(name: string, changes: Partial<Setup> = {}): Protocol<State> {
  const setup = { ...UNIT, ...changes };
  const rules = (program: Listing): Rules<State> => {
    const clients = program.flat().map((): Client => ({ phase: 'ready', aborts: 0 }));
    return {
      actors: [...clients.map((_, i) => `client ${i + 1}`), 'server', 'clock'],
      initial: { now: 0, clients, queue: [], serving: 0, left: 0, dictionary: [], first: 0, commits: [] },
      transitions: (state) => transitions(state, setup),
      waiting: (state) =>
        state.clients.flatMap(({ phase }, i) =>
          phase === 'committed' || phase === 'aborted' ? [] : [`client ${i + 1} is ${phase} for ever`],
        ),
    };
  };
  return {
    id: `pstm/${name}`,
    operations: (program) => (program[program.length - 1].length === 0 ? ['increment'] : []),
    malformed: (program) =>
      program.every((words) => ['', 'increment'].includes(words.join(' '))) ? undefined : 'a client runs one increment',
    rules,
    properties: {
      counter: () => counter,
      'all-commit': () => allCommit,
      'liveness-2': () => liveness2,
      'safety-1': () => safety1,
      'safety-2': () => safety2,
      ...(!setup.drifted && { 'commit-times': () => commitTimes(setup) }),
    },
    exercises: ['commit'],
  };
}
