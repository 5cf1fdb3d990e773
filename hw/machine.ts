// Threads on shared memory, as a transition system. A state is the memory's number, then each thread's node's.
import { Interner, show } from './data.js';
import type { Cell, Steps } from './instructions.js';
import { Memories, type Memory, type MemoryModel, type Write } from './memory.js';
import { type Actor, actorOf, branchOf, choiceOf, type Move, moveOf, type State, type System } from './system.js';
import { type Node, type Start, Thread, type ThreadOptions } from './thread.js';

export interface MachineOptions<E> extends ThreadOptions<E> {
  readonly memory: MemoryModel;
  /** A thread starts only after the one before it. Nothing is lost when the threads are interchangeable. */
  readonly inOrder?: boolean;
}

const NO_EVENTS: readonly never[] = [];

export class Machine<E> implements System<E> {
  /** The threads, and under TSO their store buffers after them. */
  readonly actors: readonly Actor[];
  readonly initial: State;
  private readonly data = new Interner();
  private readonly memories = new Memories(this.data);
  private readonly threads: readonly Thread<E>[];
  private readonly buffered: boolean;

  constructor(
    bodies: readonly (() => Steps)[],
    private readonly options: MachineOptions<E>,
  ) {
    this.buffered = options.memory === 'tso';
    this.threads = bodies.map((body, i) => new Thread(`thread ${i + 1}`, body, this.memories, this.data, options));
    const buffers = this.buffered ? this.threads.map(({ name }, i) => ({ name: `buffer ${i + 1}`, lane: name })) : [];
    this.actors = [...this.threads.map(({ name }) => ({ name, lane: name })), ...buffers];
    this.memories.memory(
      [],
      this.threads.map(() => []),
    );
    this.initial = new Int32Array(1 + bodies.length);
  }

  moves(state: State): Move[] {
    const { threads } = this;
    const memory = this.memories.all[state[0]];
    const moves: Move[] = [];
    for (let i = 0; i < threads.length; i++) {
      const starts = threads[i].starts(threads[i].nodes[state[i + 1]]);
      for (let way = 0; way < starts.length; way++) {
        const { node, events, executes } = starts[way];
        if (executes && node.kind === 'choose') {
          for (let choice = 0; choice < node.operands.length; choice++) moves.push(moveOf(i, choice, way));
        } else if (!executes || this.enabled(memory, i, node) || (node.kind === 'await' && events.length > 0)) {
          // The last case invokes an operation that blocks at once. Without it, that deadlock could never be reached.
          moves.push(moveOf(i, 0, way));
        }
      }
      if (this.options.inOrder && state[i + 1] === 0) break;
    }
    for (let i = 0; this.buffered && i < threads.length; i++) {
      if (memory.buffers[i].length > 0) moves.push(moveOf(threads.length + i));
    }
    return moves;
  }

  step(state: State, move: Move, next: State): readonly E[] {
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
    if (start.node.kind === 'atomic') {
      next[0] = threads[i].block(start.node, memory).writes.reduce((changed, each) => changed.write(each), memory).id;
    }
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
        return `rmw ${names(node)} ${show(seen)} -> ${show(this.threads[i].effect(node, seen)?.value)}`;
      case 'atomic': {
        const writes = this.threads[i].block(node, memory).writes.map(assignment);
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
    return this.threads.flatMap((thread, i) =>
      thread
        .starts(thread.nodes[state[i + 1]])
        .map(({ node }) => `${thread.name} waits for ever on ${names(node)} = ${show(this.seen(memory, i, node, 0))}`),
    );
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

  private enabled(memory: Memory, i: number, node: Node<E>): boolean {
    switch (node.kind) {
      case 'await':
        return this.threads[i].ready(node, this.seen(memory, i, node, 0));
      case 'cas':
      case 'rmw':
      case 'atomic':
      case 'fence':
        return memory.buffers[i].length === 0;
      default:
        return true;
    }
  }

  /** The response that the instruction at `node` gets. */
  private seen(memory: Memory, i: number, node: Node<E>, move: Move): unknown {
    const { kind, locations, operands } = node;
    if (kind === 'atomic') return this.threads[i].block(node, memory).result;
    if (kind === 'choose') return choiceOf(move);
    if (kind === 'store' || kind === 'fence') return undefined;
    if (locations.length !== 1) return this.data.of(locations.map((location) => memory.load(i, location)));
    const value = memory.load(i, locations[0]);
    return kind === 'cas' ? value === operands[1] : value;
  }
}

const names = ({ locations }: Node<unknown>): string => locations.map(({ name }) => show(name)).join(', ');

const assignment = ({ location, value }: Write): string => `${show(location.name)} := ${show(value)}`;
