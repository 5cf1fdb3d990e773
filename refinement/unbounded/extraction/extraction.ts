// Turns a model into automata. Each thread is run by itself, against every shape that a search has found in each cell.

import { show } from '../../../hw/machine/data.js';
import type { MemoryModel } from '../../../hw/machine/memory.js';
import type { TmModel } from '../../../hw/machine/tm.js';
import type { Search } from '../../search/control.js';
import { type Leaf, type Network, type Node, partsOf, type Step, type Term } from '../automaton.js';
import { copy, describe } from '../interpreter/heap.js';
import { Host } from '../interpreter/host.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { FORGOTTEN, type Frame, Symbolic, THREAD } from '../interpreter/state.js';
import { Cells, clockTest } from './cells.js';
import { client, daemon, type Orders } from './client.js';
import { Facts, Learned, type Precision } from './facts.js';
import type { Knowledge } from './knowledge.js';
import { foldLogs, forgotten } from './logs.js';
import { minimised } from './minimise.js';
import { blame, COUNTS, Reasons, type Trace } from './reasons.js';
import { sortsOf } from './sorts.js';
import { type Paused, Run } from './step.js';
import { type Path, treeOf } from './tree.js';

const MAX_NODES = 40_000;
/** Each new number in a cell costs another search. Past these sizes, only as many are allowed as there are sets of threads. */
const COSTLY = { states: 5000, nodes: 600 };

export interface Task {
  readonly model: TmModel;
  readonly memory: MemoryModel;
  /** A coarse search is smaller, and may add more runs that the model does not have. */
  readonly precision: Precision;
  /** Of each client. Clients with the same orders may share an automaton. */
  readonly orders: readonly Orders[];
}

interface Unfolded extends Paused {
  readonly idle: boolean;
  step?: Step;
}

/** The nodes of one automaton, before it is minimised. */
interface Thread {
  readonly number: number;
  readonly nodes: Unfolded[];
  readonly byText: Map<string, number>;
}

export class Extraction implements Knowledge {
  readonly facts = new Facts();
  reasons = new Reasons();
  cells!: Cells;
  private sorts: string[] = [];
  private threads: Thread[] = [];
  readonly keys: readonly string[];
  private readonly isClock: (name: string) => boolean;

  constructor(
    readonly task: Task,
    readonly host = new Host(),
  ) {
    this.keys = task.orders[0].keys;
    this.isClock = clockTest(task.model, this.keys);
    for (const key of this.keys) this.facts.places.set(key, `value ${key}`);
  }

  sortOfKey(key: number): string {
    return this.facts.sort(`value ${this.keys[key]}`);
  }

  sortNumber(sort: string): number {
    return this.sorts.includes(sort) ? this.sorts.indexOf(sort) : this.sorts.push(sort) - 1;
  }

  /** Automata that provide for every shape that is needed so far. */
  *network(): Search<Network> {
    for (;;) {
      try {
        if (this.threads.length === 0) this.start();
        for (const thread of new Set(this.threads)) yield* this.unfold(thread);
        return this.assembled();
      } catch (error) {
        if (!(error instanceof Learned)) throw error;
        this.threads = [];
      }
    }
  }

  private start(): void {
    const { model, orders } = this.task;
    [this.cells, this.reasons, this.sorts] = [new Cells(this.facts, this.isClock), new Reasons(), []];
    const thread = (number: number, code: unknown, ...args: unknown[]): Thread => {
      const frames = Interpreter.started(
        this.host,
        this.host.adopt(code),
        args.map((arg) => this.host.adopt(arg)),
      );
      return { number, nodes: [{ frames, sorts: [], idle: code === client }], byText: new Map() };
    };
    const threads: Thread[] = [];
    for (const [i, own] of orders.entries()) {
      const twin = this.facts.traits.has('knows its thread') ? undefined : threads[orders.indexOf(own)];
      threads.push(twin ?? thread(i + 1, client, model, own, THREAD, new Symbolic('id')));
    }
    this.threads = [
      ...threads,
      ...Object.values(model.daemons ?? {}).map((body) => thread(0, daemon, body, orders[0])),
    ];
  }

  private *unfold(thread: Thread): Search {
    for (const node of thread.nodes) {
      if (node.step) continue;
      const take = (path: Path): Leaf => {
        const run = new Run(this, node, path, thread.number);
        return run.take((frames) => this.rest(thread, node, run, frames));
      };
      node.step = treeOf(take, () => ({
        op: 'refuse',
        notes: [],
        reason: this.reasons.add('has too many ways to take one step', node.frames),
      }));
      if (thread.nodes.length > MAX_NODES) throw this.reasons.growth(MAX_NODES);
      yield;
    }
  }

  /** The node of a thread that has taken a step. Its registers are its symbols, in the order in which they are met. */
  private rest(
    { nodes, byText }: Thread,
    from: Paused,
    run: Run,
    frames: Frame[],
  ): { node: number; registers: Term[] } {
    let symbols: Symbolic[] = [];
    const renamed = (held: Symbolic): Symbolic => {
      const symbol = run.numbers.postponed.current(held);
      const { kind, sort, register, offset } = symbol;
      if (register <= FORGOTTEN) return kind === 'timestamp' ? forgotten(symbol) : symbol;
      const known = symbols.findIndex((other) => other.register === register && other.offset === offset);
      return new Symbolic(kind, sort, known >= 0 ? known : symbols.push(symbol) - 1);
    };
    const objects: object[] = [];
    let text = describe(this.host, frames, renamed, (object) => objects.push(object));
    if (foldLogs(this.host, this.facts, this.task.precision, objects, from.frames)) {
      symbols = [];
      text = describe(this.host, frames, renamed);
    }
    const registers = symbols.map(({ register, offset }): Term => [register, offset]);
    for (const term of registers) run.numbers.kept(term);
    if (!byText.has(text)) {
      const { idle } = frames[frames.length - 1].stack.at(-1) as { idle?: unknown };
      const sorts = symbols.map(({ sort }) => sort);
      byText.set(text, nodes.push({ frames: copy(this.host, frames, renamed), sorts, idle: idle === true }) - 1);
    }
    return { node: byText.get(text) as number, registers };
  }

  /** A search of so many states has loaded these shapes, for which the automata had no way. */
  provideFor(missing: Iterable<readonly [cell: number, shape: number]>, states: number): void {
    const cells = new Set<number>();
    for (const [cell, shape] of missing) {
      this.cells.all[cell].shapes[shape].needed = true;
      cells.add(cell);
    }
    for (const node of this.threads.flatMap(({ nodes }) => nodes))
      if ([...partsOf(node.step ?? null)].some((part) => part.op === 'load' && cells.has(part.cell)))
        node.step = undefined;
    const isCostly = states > COSTLY.states || this.threads.some(({ nodes }) => nodes.length > COSTLY.nodes);
    for (const cell of cells) this.watchCounters(cell, isCostly);
  }

  /** A number that takes ever new values is a clock if its cell is declared, and otherwise the end of the proof. */
  private watchCounters(cell: number, isCostly: boolean): void {
    const { name, shapes } = this.cells.all[cell];
    const needed = shapes.filter((shape) => shape.needed);
    const last = needed[needed.length - 1];
    const clients = this.task.orders.length;

    const limit = this.isClock(name) ? clients + 1 : isCostly ? 2 ** clients + 1 : 33;
    for (const path of last.plain.keys()) {
      if (new Set(needed.flatMap(({ plain }) => plain.get(path) ?? [])).size <= limit) continue;
      if (!this.isClock(name) || this.facts.places.has(path))
        throw blame(`${COUNTS}: ${show(path)}`, (last.writer ?? []) as Trace);
      this.facts.places.set(path, `timestamp ${path}`);
      this.threads = [];
    }
    if (needed.length > 200) throw blame(`puts ever new data in ${show(name)}`, (last.writer ?? []) as Trace);
  }

  private assembled(): Network {
    const numbers = (sorts: readonly string[]): number[] => sorts.map((sort) => this.sortNumber(sort));
    const cells = this.cells.all.map(({ name, shapes, initial }) => ({
      name,
      initial,
      shapes: shapes.map(({ sorts }) => numbers(sorts)),
    }));
    const distinct = [...new Set(this.threads)];
    const automata = distinct.map(({ nodes }) =>
      minimised(nodes.map(({ sorts, idle, step }): Node => ({ sorts: numbers(sorts), idle, step: step as Step }))),
    );
    const keys = numbers(this.keys.map((_, key) => this.sortOfKey(key)));
    const exact = this.facts.traits.has('needs its gaps') || this.task.precision === 'fine';
    const sorts = sortsOf(this.sorts, automata, cells, exact);
    const threads = this.threads.map((thread) => distinct.indexOf(thread));
    return { memory: this.task.memory, keys, sorts, cells, automata, threads, clients: this.task.orders.length };
  }

  /** What a cell holds, as traces show it. */
  contents(cell: number, shape: number, numbers: ArrayLike<number>): string {
    const { template } = this.cells.all[cell].shapes[shape];
    return show(copy(this.host, template, ({ register }) => numbers[register] as never));
  }
}
