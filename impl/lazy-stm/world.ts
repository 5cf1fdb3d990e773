// Threads that run annotated code on the register machine, with the paper's logic watching them.
import type { Checks, Listing, Rules, Transition } from '../../hw/machine/protocol.js';
import {
  type Assertion,
  type Guards,
  type Holders,
  objection,
  privateMemory,
  refusal,
  transferred,
  type Words,
} from '../../spec/systems/permissions.js';
import type { Configuration, RegisterMachine, Thread } from './machine.js';

export interface State extends Omit<Configuration, 'thread'> {
  /** A commit takes a thread to its next routine, in place of the paper's jump back to `fib`. */
  readonly threads: readonly Thread[];
  readonly finished: readonly number[];
  readonly holders: Holders;
  /** What the logic refused of the last step, and which assertion was false in the course of it. */
  readonly refused?: string;
  readonly falsified?: string;
}

export interface Annotated {
  readonly machine: RegisterMachine;
  /** By the names that the code gives in braces. */
  readonly assertions: Readonly<Record<string, Assertion>>;
  readonly guards: Guards;
  readonly memory: Words;
  /** For each thread, the labels of the transactions that it runs. */
  readonly routines: Listing;
}

export class World implements Rules<State> {
  readonly actors: readonly string[];
  readonly initial: State;

  constructor(private readonly program: Annotated) {
    const { routines, memory } = program;
    this.actors = routines.map((_, i) => `thread ${i + 1}`);
    const threads = routines.map(([first]) => this.entering(first));
    this.initial = { memory, output: [], threads, finished: routines.map(() => 0), holders: {} };
  }

  private entering(routine?: string): Thread {
    return { pc: routine ? this.program.machine.address(routine) : -1, registers: {} };
  }

  *transitions(state: State): Generator<Transition<State>> {
    const { machine } = this.program;
    for (const [i, thread] of state.threads.entries()) {
      if (thread.pc >= 0 && machine.allows(thread))
        yield { actor: this.actors[i], action: machine.instructions[thread.pc], next: this.after(state, i) };
    }
  }

  private after(state: State, i: number): State {
    const { machine, guards, routines } = this.program;
    const before = { ...state, thread: state.threads[i] };
    const act = machine.act(before);
    const refused = act && refusal(guards, state.holders, i + 1, act);
    const holders = act ? transferred(guards, state.holders, i + 1, act) : state.holders;
    const passed = machine.step(before);
    const { memory, output, thread } = passed[passed.length - 1];
    const falsified = passed
      .slice(0, -1)
      .map((each) => this.falseOf({ memory, holders }, each.thread, i))
      .find(Boolean);
    const commits = machine.instructions[before.thread.pc] === 'commit';
    const finished = state.finished.with(i, state.finished[i] + Number(commits));
    const threads = state.threads.with(i, commits ? this.entering(routines[i][finished[i]]) : thread);
    return { memory, output, threads, finished, holders, ...(refused && { refused }), ...(falsified && { falsified }) };
  }

  /** Which assertion at a thread's program counter does not hold, if any. */
  private falseOf(
    { memory, holders }: Pick<State, 'memory' | 'holders'>,
    thread: Thread,
    i: number,
  ): string | undefined {
    const { machine, assertions } = this.program;
    const { reads = {}, writes = {}, status } = thread.transaction ?? {};
    const view = { owned: privateMemory(holders, i + 1, memory), reads, writes, status, registers: thread.registers };
    return objection(assertions, machine.assertionsAt(thread.pc), i + 1, view);
  }

  /** It is asked of every thread after every step, so no thread may falsify what another has asserted. */
  falsehood(state: State): string | undefined {
    return state.falsified ?? state.threads.map((thread, i) => this.falseOf(state, thread, i)).find(Boolean);
  }

  waiting({ threads }: State): string[] {
    const { machine } = this.program;
    return threads.flatMap((thread, i) =>
      thread.pc < 0 || machine.allows(thread)
        ? []
        : [`thread ${i + 1} is stuck at '${machine.instructions[thread.pc]}'`],
    );
  }

  inspect({ memory, output, holders }: State): Readonly<Record<string, unknown>> {
    return { ...memory, output, holders };
  }
}

const required = (what: string | undefined): string | undefined => what && `Required: ${what}.`;

/** What Theorem 3.3 promises of any program that the logic accepts. */
export const soundness = (
  worldOf: (program: Listing) => World,
): Record<string, (program: Listing) => Checks<State>> => ({
  permissions: () => ({ invariant: ({ refused }) => required(refused) }),
  assertions(program) {
    const world = worldOf(program);
    return { invariant: (state) => required(world.falsehood(state)) };
  },
  'never-stuck'(program) {
    const world = worldOf(program);
    return {
      invariant: (state) =>
        required(world.waiting(state).map((line) => `a thread's status allows its next instruction. But ${line}`)[0]),
    };
  },
});
