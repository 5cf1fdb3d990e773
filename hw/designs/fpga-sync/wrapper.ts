// What the two memory wrappers of Kulkarni and Brebner share: a block RAM, and threads that block on their requests.

import { consumers, type Transfer, type Uses } from '../../../spec/systems/broadcast.js';
import type { Listing, Rules, Transition } from '../../machine/protocol.js';
import { inOrder } from '../../machine/sorted.js';
import { type Access, addressOf, decode, usesOf } from './program.js';

export interface Observed {
  /** For each thread, the values that its accesses have stored or returned, which also count them. */
  readonly results: readonly (readonly string[])[];
  /** The guarded accesses, for the specification alone. */
  readonly log: readonly Transfer[];
}

export interface Ram<Guard> extends Observed {
  readonly asking: readonly boolean[];
  readonly words: Readonly<Record<string, string>>;
  /** Of the shared port. */
  readonly cycle: number;
  readonly guard: Guard;
}

export interface Request extends Access {
  readonly thread: number;
}

export const WRAPPER = 'wrapper';

export abstract class Wrapper<Guard> implements Rules<Ram<Guard>> {
  readonly actors: readonly string[];
  protected readonly uses: Uses;
  private readonly code: readonly (readonly Request[])[];

  constructor(private readonly program: Listing) {
    this.actors = [...program.map((_, t) => `thread ${t + 1}`), WRAPPER];
    this.uses = usesOf(program);
    this.code = program.map((words, thread) => words.map((word) => ({ ...decode(word), thread })));
  }

  /** The guard as it is set at configuration time. */
  protected abstract configure(): Guard;
  /** What the shared port can do in its next cycle. */
  protected abstract serve(state: Ram<Guard>, requests: readonly Request[]): Iterable<Transition<Ram<Guard>>>;

  get initial(): Ram<Guard> {
    const [results, asking] = [this.code.map(() => []), this.code.map(() => false)];
    return { results, asking, words: {}, cycle: 0, guard: this.configure(), log: [] };
  }

  *transitions(state: Ram<Guard>): Iterable<Transition<Ram<Guard>>> {
    for (const request of this.upcoming(state)) {
      const { thread, port } = request;
      const actor = this.actors[thread];
      if (port === 'A') yield { ...this.access(state, request), actor };
      else if (!state.asking[thread]) {
        const action = `request ${this.program[thread][state.results[thread].length]}`;
        yield { actor, action, next: { ...state, asking: state.asking.with(thread, true) } };
      }
    }
    yield* this.serve(state, this.requests(state));
  }

  waiting(state: Ram<Guard>): string[] {
    return this.upcoming(state).map(
      ({ thread, write, dependency }) => `thread ${thread + 1} waits to ${write ? 'write' : 'read'} ${dependency}`,
    );
  }

  protected consumers(dependency: string): number[] {
    return consumers(this.uses, dependency);
  }

  protected dependencies(): string[] {
    return inOrder(this.uses.flat().map(({ dependency }) => dependency));
  }

  /** One cycle of the shared port: the access, and the change to the guard. */
  protected grant(state: Ram<Guard>, request: Request, guard: Guard): Transition<Ram<Guard>> {
    const { thread, write, dependency, port } = request;
    const { action, next } = this.access(state, request);
    const asks = (t: number): boolean =>
      this.requests(state).some((r) => r.thread === t && r.dependency === dependency);
    const awaited = write && this.consumers(dependency).every(asks);
    const value = next.results[thread][state.results[thread].length];
    const transfer = { thread, write, dependency, value, cycle: state.cycle, awaited };
    const log = port === 'guarded' ? [...state.log, transfer] : state.log;
    const asking = state.asking.with(thread, false);
    return { actor: WRAPPER, action, next: { ...next, asking, cycle: state.cycle + 1, guard, log } };
  }

  private access(state: Ram<Guard>, { thread, write, dependency }: Request): Omit<Transition<Ram<Guard>>, 'actor'> {
    const [address, own] = [addressOf(dependency), state.results[thread]];
    const value = write ? `${dependency}@${thread + 1}.${own.length + 1}` : (state.words[address] ?? 'nothing');
    const words = write ? { ...state.words, [address]: value } : state.words;
    return {
      action: `${write ? 'write' : 'read'} ${value} for thread ${thread + 1}`,
      next: { ...state, words, results: state.results.with(thread, [...own, value]) },
    };
  }

  private upcoming({ results }: Observed): Request[] {
    return this.code.flatMap((own, t) => own[results[t].length] ?? []);
  }

  private requests(state: Ram<Guard>): Request[] {
    return this.upcoming(state).filter(({ thread }) => state.asking[thread]);
  }
}
