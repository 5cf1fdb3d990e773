// Finds executions without trying every order: it chooses the order of the relays, of the stores to each address, and the
// store that each load reads, and abandons a choice as soon as the axioms close a cycle.
import type { Budget } from '../deciders/budget.js';
import type { MemoryModel } from './axioms.js';
import type { Execution } from './execution.js';
import { type Edge, Precedence } from './precedence.js';
import {
  type Access,
  type Event,
  eventsOf,
  isAccess,
  isRelay,
  type Program,
  programOrder,
  type Relay,
  reads,
  writes,
} from './program.js';
import { mayFollow } from './relays.js';

interface Search {
  readonly budget: Budget;
  /** May this load read that store, or else the initial value? By default it may. */
  mayRead?(load: Access, store: Access | undefined): boolean;
  found(execution: Execution): 'stop' | undefined;
  forbidden?(cycle: readonly Edge[]): void;
}

const STORE_ORDER = 'value: the order chosen for the stores';
const READS_FROM = 'value: the load reads the store';
const OVERWRITES = 'value: the store replaces what the load read';

class Enumerator {
  private readonly events: readonly Event[];
  private readonly global: Precedence;
  /** With forwarding, the accesses to one address still agree with program order, which the memory order need not. */
  private readonly local?: Precedence;
  private readonly readsFrom = new Map<Event, Access | undefined>();
  /** The accesses to each address. */
  private readonly groups: readonly Access[][];
  private stopped = false;

  constructor(
    private readonly model: MemoryModel,
    private readonly program: Program,
    private readonly search: Search,
  ) {
    this.events = eventsOf(program);
    this.global = new Precedence(this.events);
    const accesses = this.events.filter(isAccess);
    this.groups = [...new Set(accesses.map(({ address }) => address))].map((address) =>
      accesses.filter((each) => each.address === address),
    );
    if (!model.forwarding) return;
    this.local = new Precedence(this.events);
    for (const group of this.groups) {
      for (const before of group) {
        for (const after of group)
          if (programOrder(before, after))
            this.local.add({ before, after, axiom: 'coherence: program order on one address' });
      }
    }
  }

  run(): void {
    this.orderRelays([], this.model.relays === 'ignored' ? [] : this.events.filter(isRelay));
  }

  private orderRelays(relays: readonly Relay[], left: readonly Relay[]): void {
    const { model, program, events } = this;
    const axiomFor = (a: Event, b: Event): string | undefined =>
      model.axioms.find((axiom) => axiom.orders(a, b, { program, relays }))?.name;
    this.search.budget.spend(left.length > 0 ? left.length ** 2 : events.length ** 2);
    for (const next of this.stopped ? [] : left) {
      if (left.some((other) => other !== next && axiomFor(other, next)) || !mayFollow(model, program, relays, next))
        continue;
      this.orderRelays(
        [...relays, next],
        left.filter((other) => other !== next),
      );
    }
    if (left.length > 0) return;
    const edges: Edge[] = relays
      .slice(1)
      .map((after, at) => ({ before: relays[at], after, axiom: 'the order chosen for the relays' }));
    for (const before of events) {
      for (const after of events) {
        const axiom = before !== after && axiomFor(before, after);
        if (axiom) edges.push({ before, after, axiom });
      }
    }
    this.supposing(edges, [], () => this.takeAddress(0));
  }

  private takeAddress(at: number): void {
    const group = this.groups[at];
    if (group)
      this.orderStores([], group.filter(writes), (stores) =>
        this.pickSources(group.filter(reads), stores, () => this.takeAddress(at + 1)),
      );
    else
      this.stopped =
        this.search.found({ order: this.global.linearized(), readsFrom: new Map(this.readsFrom) }) === 'stop';
  }

  private orderStores(
    stores: readonly Access[],
    left: readonly Access[],
    then: (stores: readonly Access[]) => void,
  ): void {
    if (left.length === 0) then(stores);
    for (const before of left) {
      const rest = left.filter((other) => other !== before);
      const edges = rest.map((after) => ({ before, after, axiom: STORE_ORDER }));
      this.supposing(edges, edges, () => this.orderStores([...stores, before], rest, then));
    }
  }

  private pickSources([load, ...others]: readonly Access[], stores: readonly Access[], then: () => void): void {
    if (!load) return void then();
    for (const [at, store] of [undefined, ...stores].entries()) {
      if (store === load || this.search.mayRead?.(load, store) === false) continue;
      const overwriter = stores[at] === load ? undefined : stores[at];
      const after = overwriter ? [{ before: load, after: overwriter, axiom: OVERWRITES }] : [];
      const all = [...(store ? [{ before: store, after: load, axiom: READS_FROM }] : []), ...after];
      this.readsFrom.set(load, store);
      this.supposing(this.local && store?.thread === load.thread ? after : all, all, () =>
        this.pickSources(others, stores, then),
      );
    }
  }

  private supposing(global: readonly Edge[], local: readonly Edge[], then: () => void): void {
    if (this.stopped) return;
    const sizes = [this.global.size, this.local?.size ?? 0];
    this.search.budget.spend((global.length + 1) * this.events.length);
    let cycle: Edge[] | undefined;
    for (const edge of local) cycle ??= this.local?.add(edge);
    for (const edge of global) cycle ??= this.global.add(edge);
    if (cycle) this.search.forbidden?.(cycle);
    else then();
    this.global.truncate(sizes[0]);
    this.local?.truncate(sizes[1]);
  }
}

/** Gives `search.found` each execution that differs in a relay order, a store order or a read. */
export const enumerate = (model: MemoryModel, program: Program, search: Search): void =>
  new Enumerator(model, program, search).run();
