// Threads on shared memory, as a transition system. A state is the memory's number, then each thread's node's.
import { equal, Interner, show } from './data.js';
import { type Fault, modelCode } from './errors.js';
import type { Cell, Rest, Shared, Steps } from './instructions.js';
import { Memories, type Memory, type MemoryModel, type Write } from './memory.js';
import type { Node, Start } from './node.js';
import { type Actor, actorOf, branchOf, choiceOf, type Move, moveOf, type State, type System } from './system.js';
import { Thread, type ThreadOptions } from './thread.js';
import type { Site } from './tracer.js';

interface MachineOptions<E> extends ThreadOptions<E> {
  readonly memory: MemoryModel;
  /** Named threads that serve the others, and are not waited for. */
  readonly daemons?: Readonly<Record<string, () => Steps>>;
  /** Applied to memory whenever every thread is idle and every store has reached it. */
  readonly whenIdle?: (shared: Shared) => void;
}

const NO_EVENTS: readonly never[] = [];

export class Machine<E> implements System<E> {
  /** The threads, the daemons, and under TSO their store buffers after them. */
  readonly actors: readonly Actor[];
  readonly initial: State;
  private readonly data = new Interner();
  readonly memories = new Memories(this.data);
  readonly threads: readonly Thread<E>[];
  private readonly buffered: boolean;
  readonly workers: number;

  constructor(
    bodies: readonly (() => Steps)[],
    private readonly options: MachineOptions<E>,
  ) {
    this.buffered = options.memory === 'tso';
    this.workers = bodies.length;
    const named = [
      ...bodies.map((body, i) => [`thread ${i + 1}`, body] as const),
      ...Object.entries(options.daemons ?? {}),
    ];
    this.threads = named.map(([name, body]) => new Thread(name, body, this.memories, this.data, options));
    const buffers = this.buffered ? this.threads.map(({ name }, i) => ({ name: `buffer ${i + 1}`, lane: name })) : [];
    this.actors = [...this.threads.map(({ name }) => ({ name, lane: name })), ...buffers];
    this.memories.memory(
      [],
      this.threads.map(() => []),
    );
    this.initial = new Int32Array(1 + named.length);
  }

  get work(): number {
    return this.threads.reduce((sum, { runner }) => sum + runner.work, 0);
  }

  moves(state: State): Move[] {
    const moves: Move[] = [];
    for (let i = 0; i < this.actors.length; i++) this.movesOf(state, i, moves);
    return moves;
  }

  movesOf(state: State, i: number, moves: Move[] = []): Move[] {
    const { threads } = this;
    const memory = this.memories.all[state[0]];
    if (i >= threads.length) {
      if (memory.buffers[i - threads.length].length > 0) moves.push(moveOf(i));
      return moves;
    }
    const starts = threads[i].starts(threads[i].nodes[state[i + 1]]);
    for (let way = 0; way < starts.length; way++) {
      const { node, events, executes } = starts[way];
      if (executes && node.kind === 'choose') {
        for (let choice = 0; choice < node.operands.length; choice++) moves.push(moveOf(i, choice, way));
      } else if (!executes || this.enabled(memory, i, node) || (events.length > 0 && this.blocked(memory, i, node))) {
        // The last case invokes an operation that blocks at once. Without it, that deadlock could never be reached.
        moves.push(moveOf(i, 0, way));
      }
    }
    return moves;
  }

  step(state: State, move: Move, next: State): readonly E[] {
    const events = this.execute(state, move, next);
    const { whenIdle } = this.options;
    if (whenIdle && this.idle(next)) {
      const memory = this.memories.all[next[0]];
      const { writes } = modelCode('rewind', () => this.memories.draft((location) => memory.peek(location), whenIdle));
      next[0] = memory.writeAll(memory.changes(writes)).id;
    }
    return events;
  }

  private execute(state: State, move: Move, next: State): readonly E[] {
    const { threads } = this;
    const i = actorOf(move);
    const memory = this.memories.all[state[0]];
    for (let slot = 0; slot <= threads.length; slot++) next[slot] = state[slot];
    if (i >= threads.length) {
      next[0] = memory.flush(i - threads.length).id;
      return NO_EVENTS;
    }
    const start = this.start(state, move);
    if (!start.executes || !this.enabled(memory, i, start.node)) {
      next[i + 1] = start.node.id;
      return start.events;
    }
    const { write, events, node } = threads[i].take(start, this.seen(memory, i, start.node, move));
    if (write)
      next[0] = (this.buffered && start.node.kind === 'store' ? memory.enqueue(i, write) : memory.write(write)).id;
    if (start.node.kind === 'atomic') next[0] = (threads[i].block(start.node, memory)?.memory ?? memory).id;
    next[i + 1] = node.id;
    return events;
  }

  describe(state: State, move: Move): string {
    const i = actorOf(move);
    const memory = this.memories.all[state[0]];
    if (i >= this.threads.length) return `flush ${assignment(memory.buffers[i - this.threads.length][0])}`;
    const { node, executes } = this.start(state, move);
    if (!executes) return '';
    if (!this.enabled(memory, i, node)) return `block on ${names(node)}`;
    const seen = this.seen(memory, i, node, move);
    const [value, expected] = node.operands.map(show);
    switch (node.kind) {
      case 'store':
        return `${this.buffered ? 'buffer' : 'store'} ${names(node)} := ${value}`;
      case 'cas':
        return seen ? `cas ${names(node)} := ${value}` : `cas ${names(node)} fails: it is not ${expected}`;
      case 'rmw':
        return `rmw ${names(node)} ${show(seen)} -> ${show(this.threads[i].trial(node, seen).writes[0]?.value)}`;
      case 'atomic': {
        const writes = memory.changes(this.threads[i].block(node, memory)?.trial.writes ?? []).map(assignment);
        return `${node.operands[0]}${writes.length > 0 ? `: ${writes.join(', ')}` : ''}`;
      }
      case 'choose':
        return `choose ${show(node.operands[seen as number])}`;
      case 'fence':
        return 'fence';
      default:
        return `${node.kind} ${names(node)} = ${show(seen)}`;
    }
  }

  waiting(state: State): string[] {
    const memory = this.memories.all[state[0]];
    return this.unfinished(state).flatMap((i) => {
      const thread = this.threads[i];
      const seen = (node: Node<E>): string =>
        node.kind === 'await' ? ` = ${show(this.seen(memory, i, node, 0))}` : '';
      return thread
        .starts(thread.nodes[state[i + 1]])
        .map(({ node }) => `${thread.name} waits for ever on ${names(node)}${seen(node)}`);
    });
  }

  optional(state: State, actor: number): boolean {
    return actor < this.workers && this.rest(state, actor) === 'free';
  }

  fault(state: State): Fault | undefined {
    for (let i = 0; i < this.threads.length; i++) {
      const { fault } = this.threads[i].nodes[state[i + 1]];
      if (fault) return fault;
    }
    return undefined;
  }

  site(state: State, move: Move): Site | undefined {
    return this.isBuffer(actorOf(move)) ? undefined : this.start(state, move).node.instruction?.site;
  }

  /** The threads, by their numbers as actors, that have something left to do. */
  unfinished(state: State): number[] {
    return [...Array(this.workers).keys()].filter(
      (i) => this.nodeOf(i, state[i + 1]).kind !== 'end' && !this.optional(state, i),
    );
  }

  nodeOf(thread: number, node: number): Node<E> {
    return this.threads[thread].nodes[node];
  }

  /** The one object that stands for this event. */
  intern(event: E): E {
    return this.data.event(event);
  }

  isBuffer(actor: number): boolean {
    return actor >= this.threads.length;
  }

  inspect(state: State): Map<string, string> {
    const memory = this.memories.all[state[0]];
    const parts = [...this.memories.locations.values()].map(
      (cell) => [show(cell.name), show(memory.peek(cell))] as const,
    );
    const buffers = memory.buffers.map((buffer, i) => [`buffer ${i + 1}`, buffer.map(assignment).join(', ')] as const);
    return new Map([...parts, ...(this.buffered ? buffers : [])]);
  }

  /** What shared memory holds, whatever is still in the store buffers. */
  peek<T>(state: State, cell: Cell<T>): T {
    return this.memories.all[state[0]].peek(this.memories.locate(cell)) as T;
  }

  private start(state: State, move: Move): Start<E> {
    const i = actorOf(move);
    const thread = this.threads[i];
    return thread.starts(thread.nodes[state[i + 1]])[branchOf(move)];
  }

  private rest(state: State, thread: number): Rest {
    const { instruction } = this.nodeOf(thread, state[thread + 1]);
    return instruction?.kind === 'checkpoint' ? instruction.rest : 'busy';
  }

  private idle(state: State): boolean {
    return (
      this.unfinished(state).every((i) => this.rest(state, i) !== 'busy') &&
      this.memories.all[state[0]].buffers.every((buffer) => buffer.length === 0)
    );
  }

  private enabled(memory: Memory, i: number, node: Node<E>): boolean {
    const { kind } = node;
    if (kind === 'load' || kind === 'store' || kind === 'choose' || isUnfenced(node)) return true;
    return (kind === 'await' || memory.buffers[i].length === 0) && !this.blocked(memory, i, node);
  }

  /** Does it wait for another thread? */
  private blocked(memory: Memory, i: number, node: Node<E>): boolean {
    if (node.kind === 'await') return !this.threads[i].trial(node, this.seen(memory, i, node, 0)).passed;
    return node.kind === 'atomic' && memory.buffers[i].length === 0 && !this.threads[i].admits(node, memory);
  }

  /** The response that the instruction at `node` gets. */
  private seen(memory: Memory, i: number, node: Node<E>, move: Move): unknown {
    const { kind, locations, operands } = node;
    if (kind === 'atomic') return this.threads[i].block(node, memory)?.like;
    if (kind === 'choose') return choiceOf(move);
    if (kind === 'store' || kind === 'fence') return undefined;
    if (locations.length !== 1) return this.data.of(locations.map((location) => memory.load(i, location)));
    const value = isUnfenced(node) ? memory.peek(locations[0]) : memory.load(i, locations[0]);
    return kind === 'cas' ? equal(value, operands[1]) : value;
  }
}

const isUnfenced = ({ instruction }: Node<unknown>): boolean => instruction?.kind === 'rmw' && !!instruction.unfenced;

const names = ({ kind, locations, operands }: Node<unknown>): string =>
  kind === 'atomic' ? String(operands[0]) : locations.map(({ name }) => show(name)).join(', ');

const assignment = ({ location, value }: Write): string => `${show(location.name)} := ${show(value)}`;
