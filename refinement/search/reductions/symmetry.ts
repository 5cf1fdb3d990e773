// Symmetry: of the states that differ only by a renaming of the threads, one stands for all. It is checked, not assumed.
// Nothing tells us which numbers in a model are names of threads, so each move is made again under every renaming, and
// where those lead are the images of where it led. Any disagreement ends the attempt.

import type { Machine } from '../../../hw/machine/machine.js';
import type { Node } from '../../../hw/machine/node.js';
import { actorOf, type Move, type State } from '../../../hw/machine/system.js';
import { permutations } from '../../../spec/criteria/enumerate.js';
import { type Monitor, type Permutation, VIOLATED } from '../../questions/question.js';
import type { Orbits } from '../plan.js';
import { byPair, type Successor, type Successors, sameItems } from '../successors.js';
import type { Symmetry } from '../transitions.js';
import { IntList } from '../vectors.js';
import { type Reduction, Unsuited } from './reduction.js';

/** Only so many threads are permuted: six would have 720 renamings. */
const MAX_PERMUTED = 5;

/** A memory or a node under each renaming. */
type Images = readonly number[];

/** What a node says of a state besides its moves. */
const standing = ({ kind, instruction }: Node<unknown>): string =>
  instruction?.kind === 'checkpoint' && instruction.rest === 'free' ? 'free' : instruction ? '' : kind;

class ThreadSymmetry<E> implements Symmetry<E> {
  private readonly threads: readonly Permutation[];
  /** The same for all actors: a daemon stays itself, and a store buffer follows its thread. */
  private readonly actors: readonly Permutation[];
  /** `product[a][b]` renames by `a` and then by `b`. */
  private readonly product: readonly (readonly number[])[];
  /** For each slot of a state, the images of what it can hold. */
  private readonly images: (Images | undefined)[][];
  /** For each renaming, the slot that comes to each place. */
  private readonly sources: readonly (readonly number[])[];
  /** For each memory, the renamings that make it least. */
  private readonly best: (readonly number[])[] = [];
  private readonly renamed = new Map<E, readonly E[]>();
  private readonly scratch: State;

  constructor(
    private readonly machine: Machine<E>,
    private readonly plain: Successors<E>,
    /** What an event becomes. The property must not mind. */
    private readonly rename: (event: E, threads: Permutation) => E,
  ) {
    const { workers, initial, actors } = machine;
    const all = [...Array(workers).keys()];
    // The identity comes first.
    this.threads = Array.from(permutations(all.slice(0, MAX_PERMUTED)), (some) => [
      ...some,
      ...all.slice(MAX_PERMUTED),
    ]);
    const lanes = initial.length - 1;
    this.actors = this.threads.map((to) => actors.map((_, i) => i - (i % lanes) + (to[i % lanes] ?? i % lanes)));
    const numbers = new Map(this.threads.map((to, i) => [String(to), i]));
    this.product = this.threads.map((a) => this.threads.map((b) => numbers.get(String(a.map((i) => b[i]))) as number));
    this.sources = this.actors.map((to) => Array.from(initial, (_, slot) => slot && to.indexOf(slot - 1) + 1));
    this.images = Array.from(initial, () => [this.threads.map(() => 0)]);
    this.best.push([...this.threads.keys()]);
    this.scratch = initial.slice();
  }

  get size(): number {
    return this.threads.length;
  }

  /** The machine's successors, each checked against its images. */
  readonly successors: Successors<E> = byPair((actor, memory, node) => {
    const buffer = this.machine.isBuffer(actor);
    const [memories, nodes] = [
      this.images[0][memory] as Images,
      buffer ? [] : (this.images[actor + 1][node] as Images),
    ];
    const mirrors = this.actors.map((to, renaming) => this.plain(to[actor], memories[renaming], nodes[renaming] ?? 0));
    const [own] = mirrors;
    if (mirrors.some((mirror) => mirror.length !== own.length)) throw new Unsuited('symmetry');
    for (const [i, { move, events }] of own.entries()) {
      const alike = (mirror: readonly Successor<E>[], renaming: number): boolean =>
        mirror[i].move === this.move(move, renaming) && sameItems(mirror[i].events, this.events(events, renaming));
      if (!mirrors.every(alike)) throw new Unsuited('symmetry');
      this.learn(
        0,
        mirrors.map((mirror) => mirror[i].memory),
      );
      if (!buffer)
        this.learn(
          actor + 1,
          mirrors.map((mirror) => mirror[i].node),
        );
    }
    return own;
  });

  minimize(state: State): readonly number[] {
    const { images, sources, scratch } = this;
    let least = this.best[state[0]];
    const image = (renaming: number, place: number): number => {
      const slot = sources[renaming][place];
      return (images[slot][state[slot]] as Images)[renaming];
    };
    for (let place = 1; least.length > 1 && place < scratch.length; place++) {
      let [min, ties]: [number, number[]] = [Infinity, []];
      for (const renaming of least) {
        const node = image(renaming, place);
        if (node === min) ties.push(renaming);
        else if (node < min) [min, ties] = [node, [renaming]];
      }
      least = ties;
    }
    if (least[0] === 0) return least;
    for (let place = 0; place < scratch.length; place++) scratch[place] = image(least[0], place);
    for (let place = 0; place < scratch.length; place++) state[place] = scratch[place];
    return least;
  }

  events(events: readonly E[], renaming: number): readonly E[] {
    if (renaming === 0) return events;
    return events.map((event) => this.imagesOf(event)[renaming]);
  }

  move(move: Move, renaming: number): Move {
    return move - actorOf(move) + this.actors[renaming][actorOf(move)];
  }

  undoing(renaming: number, then: number): number {
    return this.product[renaming].indexOf(then);
  }

  private imagesOf(event: E): readonly E[] {
    let known = this.renamed.get(event);
    if (!known) {
      known = this.threads.map((to) => this.machine.intern(this.rename(event, to)));
      this.renamed.set(event, known);
    }
    return known;
  }

  /** Notes the images of a memory or a node, and with them those of each image. */
  private learn(slot: number, images: Images): void {
    const known = this.images[slot][images[0]];
    if (known) {
      if (!sameItems(known, images)) throw new Unsuited('symmetry');
      return;
    }
    for (const [renaming, image] of images.entries()) {
      const place = this.sources[renaming].indexOf(slot);
      const own = this.product[renaming].map((both) => images[both]);
      this.images[place][image] ??= own;
      if (!sameItems(this.images[place][image], own)) throw new Unsuited('symmetry');
      if (slot === 0) this.best[image] = [...own.keys()].filter((i) => own[i] === Math.min(...own));
      else if (standing(this.machine.nodeOf(place - 1, image)) !== standing(this.machine.nodeOf(slot - 1, images[0])))
        throw new Unsuited('symmetry');
    }
  }
}

/** A monitor whose states are renamed along with those of the machine. */
class RenamedMonitor<E> implements Monitor<E>, Orbits {
  /** The events by which each state of the monitor was first reached. Its image is where they lead when renamed. */
  private readonly arrivals: (readonly E[] | undefined)[] = [undefined];
  /** A row for each state: the one before it, then its images, with 0 for those not yet needed. */
  private readonly rows = new IntList();

  constructor(
    private readonly symmetry: Symmetry<E>,
    private readonly monitor?: Monitor<E>,
  ) {}

  next(from: number, events: readonly E[]): number {
    const { arrivals, rows, symmetry } = this;
    const state = this.monitor?.next(from, events) ?? 0;
    while (arrivals.length <= state) arrivals.push(undefined);
    if (state > 0 && !arrivals[state]) {
      arrivals[state] = events;
      rows.extendTo((state + 1) * symmetry.size);
      rows.data[state * symmetry.size] = from;
    }
    return state;
  }

  accepts(state: number): boolean {
    return this.monitor?.accepts?.(state) ?? true;
  }

  least(state: number, renamings: readonly number[]): number {
    let best = renamings[0];
    for (let i = 1; i < renamings.length; i++)
      if (this.image(state, renamings[i]) < this.image(state, best)) best = renamings[i];
    return best;
  }

  image(state: number, renaming: number): number {
    if (state === 0 || renaming === 0) return state;
    const { rows, symmetry } = this;
    const row = state * symmetry.size;
    if (rows.data[row + renaming] === 0) {
      const events = symmetry.events(this.arrivals[state] as readonly E[], renaming);
      const image = this.next(this.image(rows.data[row], renaming), events);
      if (image === VIOLATED) throw new Unsuited('symmetry');
      rows.data[row + renaming] = image;
    }
    return rows.data[row + renaming];
  }
}

export const symmetry: Reduction = {
  search(plan, { machine, traits: { rename } }) {
    if (!rename || machine.workers < 2) return {};
    const symmetry = new ThreadSymmetry(machine, plan.successors, rename);
    const monitor = new RenamedMonitor(symmetry, plan.monitor);
    return { successors: symmetry.successors, symmetry, monitor, orbits: monitor };
  },
};
