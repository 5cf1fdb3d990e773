// Picos (D6.4, section 3.1.2): hardware that orders tasks by the addresses that they declare. Each agent is a task, in
// creation order, and its words are `in-x`, `out-x` and `inout-x`.

import { creationOrder, type Effects, type Parameter, type Task } from '../../../spec/systems/task-order.js';
import { misfit } from '../../machine/listings.js';
import type { Listing, Protocol, Rules, Transition } from '../../machine/protocol.js';
import { keysOf } from '../../machine/tm.js';

/** Who has used an address since it was last declared as written, and has not been retired. */
export interface Entry {
  readonly writers: readonly number[];
  readonly readers: readonly number[];
}

export interface Tasks extends Effects {
  readonly table: Readonly<Record<string, Entry>>;
  /** For each task that has been submitted, the tasks that it still waits for. */
  readonly blockers: readonly (readonly number[])[];
  /** How many accesses each task has made, and one more once it is retired. */
  readonly pcs: readonly number[];
}

const addressOf = (word: string): string => word.split('-')[1];

const tasksOf = (program: Listing): Task[] =>
  program.map((words) =>
    words.map((word) => ({ address: addressOf(word), reads: word.startsWith('in'), writes: word.includes('out-') })),
  );

/** Ours: there is no renaming, and there is a core for every ready task. */
export class Picos implements Rules<Tasks> {
  readonly actors: readonly string[];
  readonly initial: Tasks;
  private readonly tasks: readonly Task[];

  constructor(program: Listing) {
    this.tasks = tasksOf(program);
    this.actors = [...program.map((_, t) => `task ${t + 1}`), 'Picos'];
    this.initial = { table: {}, blockers: [], pcs: program.map(() => 0), inputs: program.map(() => ({})), memory: {} };
  }

  *transitions(state: Tasks): Iterable<Transition<Tasks>> {
    if (state.blockers.length < this.tasks.length) yield this.submit(state, state.blockers.length);
    for (const [t, blockers] of state.blockers.entries()) {
      const accesses = this.accesses(t);
      if (blockers.length > 0 || state.pcs[t] > accesses.length) continue;
      const next = { ...state, pcs: state.pcs.with(t, state.pcs[t] + 1) };
      yield state.pcs[t] < accesses.length ? this.access(next, t, accesses[state.pcs[t]]) : this.retire(next, t);
    }
  }

  waiting({ blockers }: Tasks): string[] {
    return blockers.flatMap((own, t) => own.map((other) => `task ${t + 1} waits for task ${other + 1}`));
  }

  private submit(state: Tasks, t: number): Transition<Tasks> {
    const table = { ...state.table };
    const blockers = new Set<number>();
    for (const parameter of this.tasks[t]) {
      const entry = table[parameter.address] ?? { writers: [], readers: [] };
      for (const other of this.conflicts(entry, parameter)) blockers.add(other);
      table[parameter.address] = parameter.writes
        ? { writers: [t], readers: [] }
        : { ...entry, readers: [...entry.readers, t] };
    }
    const next = { ...state, table, blockers: [...state.blockers, [...blockers].sort()] };
    return { actor: 'Picos', action: `submit task ${t + 1}`, next };
  }

  protected conflicts({ writers, readers }: Entry, { writes }: Parameter): readonly number[] {
    return writes ? [...writers, ...readers] : writers;
  }

  /** A task reads all its inputs, and then writes its outputs. */
  private accesses(t: number): Parameter[] {
    return [
      ...this.tasks[t].filter(({ reads }) => reads).map((each) => ({ ...each, writes: false })),
      ...this.tasks[t].filter(({ writes }) => writes),
    ];
  }

  private access(state: Tasks, t: number, { address, writes }: Parameter): Transition<Tasks> {
    const { memory, inputs } = state;
    const actor = this.actors[t];
    if (writes)
      return { actor, action: `write ${address}`, next: { ...state, memory: { ...memory, [address]: t + 1 } } };
    const value = memory[address] ?? 0;
    const next = { ...state, inputs: inputs.with(t, { ...inputs[t], [address]: value }) };
    return { actor, action: `read ${address} = ${value}`, next };
  }

  private retire(state: Tasks, t: number): Transition<Tasks> {
    const others = (tasks: readonly number[]): number[] => tasks.filter((each) => each !== t);
    const entries = Object.entries(state.table).map(([address, { writers, readers }]) => [
      address,
      { writers: others(writers), readers: others(readers) },
    ]);
    const next = { ...state, table: Object.fromEntries(entries), blockers: state.blockers.map(others) };
    return { actor: 'Picos', action: `retire task ${t + 1}`, next };
  }
}

export const picos: Protocol<Tasks> = {
  id: 'teraflux/picos',
  operations: (program, { vars }) =>
    keysOf(vars)
      .filter((address) => !program[program.length - 1].map(addressOf).includes(address))
      .flatMap((address) => [`in-${address}`, `out-${address}`, `inout-${address}`]),
  malformed(program) {
    const odd = misfit(program, /^(in|out|inout)-[a-z]\d*$/, 'in-x, out-x or inout-x');
    if (odd) return odd;
    const twice = program.findIndex((words) => new Set(words.map(addressOf)).size < words.length);
    return twice < 0 ? undefined : `task ${twice + 1} declares an address twice`;
  },
  rules: (program) => new Picos(program),
  properties: { 'creation-order': (program) => ({ final: (state) => creationOrder(tasksOf(program), state) }) },
  exercises: ['retire'],
};
