// The arbitrated wrapper (section 3.1): ports D, C and B share one RAM port, in that priority, under a dependency list.
import type { Transition } from '../../machine/protocol.js';
import { addressOf } from './program.js';
import { type Ram, type Request, Wrapper } from './wrapper.js';

type Port = 'D' | 'C' | 'B';

export interface List {
  /** For each entry, the consumers that have yet to read. Ours: the paper only counts them. */
  readonly pending: Readonly<Record<string, readonly number[]>>;
  /** For each port's round robin, the thread that it served last. */
  readonly served: Readonly<Record<Port, number>>;
}

const PRIORITY: readonly Port[] = ['D', 'C', 'B'];

const portOf = ({ port, write }: Request): Port => (port === 'B' ? port : write ? 'D' : 'C');

export class Arbitrated extends Wrapper<List> {
  protected configure(): List {
    const entries = this.dependencies().map((name) => [this.entry(name), this.initiallyPending(name)]);
    return { pending: Object.fromEntries(entries), served: { D: -1, C: -1, B: -1 } };
  }

  protected *serve(state: Ram<List>, requests: readonly Request[]): Iterable<Transition<Ram<List>>> {
    const { pending, served } = state.guard;
    const contenders = requests.filter((request) => this.contends(state.guard, request));
    const port = PRIORITY.find((each) => contenders.some((request) => portOf(request) === each));
    if (!port) return;
    const rivals = contenders.filter((request) => portOf(request) === port);
    const winner = rivals.find(({ thread }) => thread > served[port]) ?? rivals[0];
    if (!this.allowed(state.guard, winner)) return;
    const entry = this.entry(winner.dependency);
    const left = port === 'C' ? this.afterRead(pending[entry], winner.thread) : this.consumers(winner.dependency);
    yield this.grant(state, winner, {
      pending: port === 'B' ? pending : { ...pending, [entry]: left },
      served: { ...served, [port]: winner.thread },
    });
  }

  /** Ours: a blocked write gives way, as a blocked read does. */
  protected contends(list: List, request: Request): boolean {
    return this.allowed(list, request);
  }

  private allowed(list: List, { port, write, dependency, thread }: Request): boolean {
    if (port === 'B') return true;
    return write ? this.mayWrite(list, dependency) : this.mayRead(list.pending[this.entry(dependency)], thread);
  }

  protected mayWrite({ pending }: List, dependency: string): boolean {
    return Object.keys(pending).every((entry) => addressOf(entry) !== addressOf(dependency) || !pending[entry].length);
  }

  protected mayRead(pending: readonly number[], thread: number): boolean {
    return pending.includes(thread);
  }

  protected afterRead(pending: readonly number[], thread: number): readonly number[] {
    return pending.filter((each) => each !== thread);
  }

  /** Ours: each dependency has an entry, even where two share an address. */
  protected entry(dependency: string): string {
    return dependency;
  }

  protected initiallyPending(_dependency: string): readonly number[] {
    return [];
  }
}
