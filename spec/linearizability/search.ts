// Wing and Gong's search on one key, with Lowe's memory of configurations. An operation whose outcome is unknown is a
// resource: a configuration that has used more of them can do nothing that the same one with fewer cannot.
import type { Budget } from '../deciders/budget.js';
import { canonical, type Operation, perform, type SequentialObject } from './operation.js';

interface Known<State> {
  readonly id: number;
  readonly state: State;
  readonly next: Map<Operation, Known<State> | undefined>;
}

interface Configuration<State> {
  /** The operations before this one, in the order of their returns, are linearized; and so are those `ahead`. */
  readonly frontier: number;
  readonly ahead: readonly number[];
  /** A bit for each operation of unknown outcome that has taken effect. */
  readonly used: bigint;
  readonly object: Known<State>;
  readonly operation?: Operation;
  readonly previous?: Configuration<State>;
}

export interface Impasse<State> {
  /** The first operation to return that no linearization gets past. */
  readonly operation: Operation;
  readonly concurrent: readonly Operation[];
  readonly before?: Operation;
  /** What the object can be, just before. */
  readonly states: readonly State[];
}

/** Equal for operations that would have the same effect. */
export const callOf = ({ f, input }: Operation): string => canonical([f, input]);

export class KeySearch<State> {
  private readonly returned: readonly Operation[];
  /** For each place of the frontier, the operations from there on that have been invoked by the time it returns. */
  private readonly open: number[][];
  /** Of equal calls, the one that was invoked first is used first. */
  private readonly unknown: { operation: Operation; bit: bigint; twin: bigint }[] = [];
  private readonly states = new Map<unknown, Known<State>>();
  private readonly seen = new Map<string, bigint[]>();
  private readonly stack: Configuration<State>[];
  private furthest: Configuration<State>;
  private stuck = new Set<State>();

  constructor(
    operations: readonly Operation[],
    private readonly object: SequentialObject<State>,
    private readonly budget: Budget,
    /** Which calls of unknown outcome are counted. Any other may take effect again and again, which only allows more. */
    counted: (call: string) => boolean = () => true,
  ) {
    this.returned = operations
      .filter(({ returned }) => returned !== undefined)
      .sort((a, b) => (a.returned as number) - (b.returned as number));
    this.open = this.returned.map(() => []);
    for (const [i, { invoked }] of this.returned.entries()) {
      let at = i;
      for (; at >= 0 && invoked <= (this.returned[at].returned as number); at--) this.open[at].push(i);
      budget.spend(i - at);
    }
    const latest = new Map<string, bigint>();
    for (const operation of operations
      .filter((each) => each.returned === undefined && !object.observes?.(each))
      .sort((a, b) => a.invoked - b.invoked)) {
      const call = callOf(operation);
      if (!counted(call) && latest.has(call)) continue;
      const bit = counted(call) ? 1n << BigInt(this.unknown.length) : 0n;
      this.unknown.push({ operation, bit, twin: latest.get(call) ?? 0n });
      latest.set(call, bit);
    }
    this.furthest = { frontier: 0, ahead: [], used: 0n, object: this.known(object.initial) };
    this.stack = [this.furthest];
  }

  /** The time of the first return that has not been explained yet. */
  get reached(): number {
    return this.returned[this.furthest.frontier]?.returned ?? Infinity;
  }

  /** Nothing is left to try. */
  get exhausted(): boolean {
    return this.stack.length === 0;
  }

  /** Searches on for a while, or until every return before `horizon` is explained. */
  advance(steps: number, horizon: number): void {
    for (let step = 0; step < steps && this.reached < horizon; step++) {
      const current = this.stack.pop();
      if (!current) return;
      if (!this.isNew(current)) continue;
      if (current.frontier > this.furthest.frontier) [this.furthest, this.stuck] = [current, new Set()];
      if (current.frontier === this.furthest.frontier && this.stuck.size < 100) this.stuck.add(current.object.state);
      if (current.frontier < this.returned.length) this.expand(current);
    }
  }

  linearization(): Operation[] {
    const order: Operation[] = [];
    for (let at: Configuration<State> | undefined = this.furthest; at?.operation; at = at.previous)
      order.push(at.operation);
    return order.reverse();
  }

  impasse(): Impasse<State> {
    const { frontier } = this.furthest;
    const unknown = this.unknown.map(({ operation }) => operation).filter(({ invoked }) => invoked <= this.reached);
    const concurrent = [...this.open[frontier].slice(1).map((i) => this.returned[i]), ...unknown];
    return {
      operation: this.returned[frontier],
      concurrent,
      before: this.returned[frontier - 1],
      states: [...this.stuck],
    };
  }

  private isNew({ frontier, ahead, used, object }: Configuration<State>): boolean {
    const key = `${frontier} ${object.id} ${ahead}`;
    const others = this.seen.get(key);
    this.budget.spend(1 + (others?.length ?? 0));
    if (others?.some((other) => (other & used) === other)) return false;
    if (!others?.push(used)) this.seen.set(key, [used]);
    return true;
  }

  /** The stack gives back last what is pushed first: an unknown operation is the last resort. */
  private expand(current: Configuration<State>): void {
    const { frontier, ahead, used, object } = current;
    // An unknown operation is wasted on one that would have done the same without it.
    const without = current.operation?.returned === undefined ? current.previous?.object : undefined;
    const useful = (operation: Operation): Known<State> | undefined => {
      const next = this.after(object, operation);
      return without && next === this.after(without, operation) ? undefined : next;
    };
    const candidates = this.open[frontier].filter((i) => !ahead.includes(i) && useful(this.returned[i]));
    const observer = candidates.find((i) => this.object.observes?.(this.returned[i]));
    for (const { operation, bit, twin } of observer === undefined ? this.unknown : []) {
      if (operation.invoked > (this.returned[frontier].returned as number)) break;
      const next = (used & bit) === 0n && (used & twin) === twin && useful(operation);
      if (next && next !== object)
        this.stack.push({ frontier, ahead, used: used | bit, object: next, operation, previous: current });
    }
    for (const i of observer === undefined ? candidates.reverse() : [observer]) {
      const done = [...ahead, i].sort((a, b) => a - b);
      let passed = 0;
      while (done[passed] === frontier + passed) passed++;
      const operation = this.returned[i];
      this.stack.push({
        frontier: frontier + passed,
        ahead: done.slice(passed),
        used,
        object: this.after(object, operation) as Known<State>,
        operation,
        previous: current,
      });
    }
  }

  private after(from: Known<State>, operation: Operation): Known<State> | undefined {
    const cached = from.next.get(operation);
    if (cached || from.next.has(operation)) return cached;
    const result = perform(this.object, from.state, operation);
    const to = result && this.known(result.state);
    from.next.set(operation, to);
    return to;
  }

  private known(state: State): Known<State> {
    const key = this.object.key ? this.object.key(state) : canonical(state);
    if (!this.states.has(key)) this.states.set(key, { id: this.states.size, state, next: new Map() });
    return this.states.get(key) as Known<State>;
  }
}
