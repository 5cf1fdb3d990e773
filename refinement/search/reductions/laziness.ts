// A partial-order reduction. A step that leaves memory as it is, a look, commutes with every step of another actor after
// which it would go the same way. So it is put off, until its thread does more than look or its answer is about to change.

import { Unsuited } from '../../../hw/machine/errors.js';
import type { Machine } from '../../../hw/machine/machine.js';
import { actorOf, joined, type Move, type State, type Stepper } from '../../../hw/machine/system.js';
import { type ByPair, byPair, type Edge, sameItems } from '../successors.js';

/** Consecutive moves of one actor, of which all but perhaps the last are looks. */
interface Stride<E> {
  readonly before?: Stride<E>;
  readonly last: Edge<E>;
  /** Of all its moves. */
  readonly events: readonly E[];
}

/** A stride that does something, after the looks of other threads that cannot wait any longer. */
interface Leap<E> {
  readonly stride: Stride<E>;
  /** The rest of the leap, if `stride` is one of those looks. */
  readonly rest?: Leap<E>;
}

/** What one actor can do from one pair of a memory and a node. */
interface Reach<E> {
  readonly node: number;
  readonly leaps: Leap<E>[];
  readonly looks: Stride<E>[];
  /** For another memory, the looks that would end differently there. */
  readonly hurried: Map<number, readonly Stride<E>[]>;
}

/** A thread can look for ever, and its choices multiply. So there is a limit for one stride, and one for all. */
const [MAX_LENGTH, MAX_LOOKS] = [6, 128];

/** The looks of many threads combine in more ways than putting them off saves. */
const MAX_LEAPS = 50_000;

const movesOf = <E>(stride?: Stride<E>): Move[] => (stride ? [...movesOf(stride.before), stride.last.move] : []);

export class Leaps<E> implements Stepper<E, Leap<E>> {
  private readonly reach = byPair((actor, memory, node) => this.explore(actor, memory, node));

  constructor(
    private readonly machine: Machine<E>,
    private readonly edges: ByPair<readonly Edge<E>[]>,
    /** Events that show no less for coming later. Without it, nothing is put off. */
    private readonly canWait?: (event: E) => boolean,
  ) {}

  get initial(): State {
    return this.machine.initial;
  }

  moves(state: State): Leap<E>[] {
    const { machine } = this;
    const memory = state[0];
    const reaches = machine.actors.map((_, i) => this.reach(i, memory, machine.isBuffer(i) ? 0 : state[i + 1]));
    const leaps: Leap<E>[] = [];
    for (const own of reaches) {
      for (const leap of own.leaps) {
        const first = leaps.push(leap) - 1;
        const after = leap.stride.last.memory;
        // Each other thread takes none, or one, of the looks whose answer this stride changes.
        for (let other = 0; after !== memory && other < reaches.length; other++) {
          if (reaches[other] === own || reaches[other].looks.length === 0) continue;
          const end = leaps.length;
          if (end > MAX_LEAPS) throw new Unsuited('laziness');
          for (const stride of this.hurried(other, reaches[other], after))
            for (let i = first; i < end; i++) leaps.push({ stride, rest: leaps[i] });
        }
      }
    }
    return leaps;
  }

  step(state: State, leap: Leap<E>, next: State): readonly E[] {
    for (let slot = 1; slot < this.machine.initial.length; slot++) next[slot] = state[slot];
    let events: readonly E[] | undefined;
    for (let part: Leap<E> | undefined = leap; part; part = part.rest) {
      const { move, memory, node } = part.stride.last;
      next[0] = memory;
      if (!this.machine.isBuffer(actorOf(move))) next[actorOf(move) + 1] = node;
      events = events ? joined(events, part.stride.events) : part.stride.events;
    }
    return events as readonly E[];
  }

  unfold({ stride, rest }: Leap<E>): Move[] {
    return [...movesOf(stride), ...(rest ? this.unfold(rest) : [])];
  }

  private explore(actor: number, memory: number, node: number): Reach<E> {
    const { edges, canWait } = this;
    const [leaps, looks]: [Leap<E>[], Stride<E>[]] = [[], []];
    const passes = (stride: Stride<E> | undefined, at: number): boolean =>
      stride ? stride.last.node === at || passes(stride.before, at) : node === at;
    const extend = (before?: Stride<E>): void => {
      const room = looks.length < MAX_LOOKS && movesOf(before).length < MAX_LENGTH;
      for (const last of edges(actor, memory, before?.last.node ?? node)) {
        const stride = { before, last, events: before ? joined(before.events, last.events) : last.events };
        const waits = canWait && last.memory === memory && room && last.events.every(canWait);
        // A look after which the thread cannot move is not put off, or a deadlock might never be reached.
        if (waits && !passes(before, last.node) && edges(actor, memory, last.node).length > 0) looks.push(stride);
        else leaps.push({ stride, rest: undefined });
      }
    };
    extend();
    for (const look of looks) extend(look);
    return { node, leaps, looks, hurried: new Map() };
  }

  private hurried(actor: number, { node, looks, hurried }: Reach<E>, memory: number): readonly Stride<E>[] {
    let known = hurried.get(memory);
    if (!known) {
      const stays = ({ before, last }: Stride<E>): boolean =>
        this.edges(actor, memory, before?.last.node ?? node).some(
          (edge) => edge.node === last.node && edge.memory === memory && sameItems(edge.events, last.events),
        );
      known = looks.filter((look) => !stays(look));
      hurried.set(memory, known);
    }
    return known;
  }
}
