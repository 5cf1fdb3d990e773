// Memory models as named axioms on the memory order: one total order of all instructions. In every model a load returns
// the latest store to its address before it in that order (SRS's Formulas 7 and 9).
import {
  type Access,
  conflicting,
  type Event,
  isAccess,
  isRelay,
  type Program,
  programOrder,
  type Relay,
  reads,
  segmentOf,
  writes,
} from './program.js';

/** The part of an execution that an axiom may depend on. */
interface Context {
  readonly program: Program;
  /** The relays, in memory order. */
  readonly relays: readonly Relay[];
}

interface Axiom {
  readonly name: string;
  /** Must `a` come before `b` in the memory order? */
  orders(a: Event, b: Event, context: Context): boolean;
}

export interface MemoryModel {
  readonly axioms: readonly Axiom[];
  /** A load also sees its own processor's earlier stores, wherever they are in the memory order. */
  readonly forwarding?: boolean;
  /** Relays are no-ops; or are ordered; or are ordered so that each segment's token is handed over properly. */
  readonly relays?: 'ignored' | 'ordered' | 'token';
}

const kept = (name: string, pair: (a: Event, b: Event) => boolean): Axiom => ({
  name,
  orders: (a, b) => programOrder(a, b) && pair(a, b),
});

// Sequential consistency (Lamport).
const SC = [kept('program order', () => true)];

// x86-TSO (Owens, Sarkar and Sewell): only a store and a later load may change places.
const TSO = [
  kept('a load keeps its order with what follows', (a) => reads(a)),
  kept('a store keeps its order with what precedes', (_, b) => writes(b)),
  kept('a fence keeps its order', (a, b) => a.op === 'fence' || b.op === 'fence'),
];

// SRS, the split-range shared memory model, section 3.2.
export const formula1 = kept('Formula 1', (a, b) => conflicting(a, b) && reads(a));
export const formula2 = kept('Formula 2', (a, b) => conflicting(a, b) && writes(a) && writes(b));
export const formula3 = kept('Formula 3', (a, b) => conflicting(a, b) && reads(b));
export const formula6 = kept('Formula 6', (a, b) => isRelay(a) && isRelay(b));

/** Both name memory, or each names the other's processor. */
const matching = (to: Relay, from: Relay): boolean =>
  to.op === 'relay-to' &&
  from.op === 'relay-from' &&
  to.segment === from.segment &&
  (to.peer === 'memory' ? from.peer === 'memory' : to.peer === from.thread && from.peer === to.thread);

/** x <p RT <m RF <p RT <m ... RF <p y, in at most `hops` matching pairs on the segment of x. */
function path(x: Access, y: Event, hops: number, { program, relays }: Context): boolean {
  const own = relays.filter(({ segment }) => segment === segmentOf(program, x.address));
  const reached = new Map<Event, number>([[x, 0]]);
  for (const [at, taken] of reached) {
    if (taken > 0 && programOrder(at, y)) return true;
    for (const [place, to] of own.entries()) {
      if (taken === hops || !programOrder(at, to)) continue;
      for (const from of own.slice(place + 1))
        if (matching(to, from) && !reached.has(from)) reached.set(from, taken + 1);
    }
  }
  return false;
}

const racing = (a: Event, b: Event): boolean => conflicting(a, b) && a.thread !== b.thread;

const relayed = (name: string, hops: number): Axiom => ({
  name,
  orders: (a, b, context) => racing(a, b) && isAccess(a) && path(a, b, hops, context),
});

export const formulas4and5 = relayed('Formulas 4 and 5', 1);

/** Our repair. As printed, a token that passes through a processor which leaves an address alone orders nothing on it. */
const chained = relayed('Formulas 4 and 5, chained', Infinity);

/** Formula 10: b may come before a only if a path leads from b to a. */
const orderedPair: Axiom = {
  name: 'the ordered pair condition',
  orders: (a, b, context) => racing(a, b) && isAccess(b) && !path(b, a, Infinity, context),
};

const SRS = [formula1, formula2, formula3, formulas4and5, formula6];

export const memoryModels = {
  sc: { axioms: SC, relays: 'ignored' },
  tso: { axioms: TSO, forwarding: true },
  srs: { axioms: SRS, relays: 'ordered' },
  'srs-token': { axioms: SRS, relays: 'token' },
  'srs-op': { axioms: [...SRS, orderedPair], relays: 'ordered' },
  'srs-op-token': { axioms: [...SRS, orderedPair], relays: 'token' },
  'srs-chained': { axioms: [formula1, formula2, formula3, chained, formula6], relays: 'token' },
  'sc-token': { axioms: SC, relays: 'token' },
} as const satisfies Record<string, MemoryModel>;

export type MemoryModelName = keyof typeof memoryModels;

export const memoryModelNames = Object.keys(memoryModels) as readonly MemoryModelName[];
