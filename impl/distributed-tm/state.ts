// The state of a network in which transactions stay on their nodes, and objects travel to them.
import type { Transition } from '../../hw/machine/protocol.js';

/** Node 0 created every object, and counts as committed. Node k runs Tk, and a lower k is older. */
export const CREATOR = 0;
export const NOBODY = -1;

/** What one node knows of one object. */
export interface Slot {
  /** The committed value, while the object is here. */
  value: number | null;
  /** A request of this node is outstanding, or was granted. */
  asked: boolean;
  /** Where it last sent the object. */
  next: number;
  pre: number;
  suc: number;
  /** Only some variants have these three. */
  queue?: readonly number[];
  copy?: number;
  heard?: Location;
}

interface Site {
  /** The accesses that this attempt has made. */
  done: number;
  /** The id of this attempt, and the value that it writes. */
  attempt: number;
  committed: boolean;
  readonly slots: readonly Slot[];
}

/** Where an object went on its `count`-th move. */
export interface Location {
  readonly address: number;
  readonly count: number;
}

export interface Message {
  readonly kind: 'request' | 'object' | 'link' | 'probe' | 'update' | 'copy';
  readonly from: number;
  readonly to: number;
  readonly object: number;
  /** The transaction that it is about. */
  readonly who: number;
  readonly value?: number;
  /** Transactions that wait for the object that this carries. */
  readonly waiters?: readonly number[];
  /** The elements of a quorum that it has yet to visit, and the record that it carries. */
  readonly route?: readonly number[];
  readonly record?: Location;
  /** The hops that Theorem 9 still allows a request. */
  readonly hops?: number;
  /** For the properties: the count that had been recorded in full when a probe set out. */
  readonly owed?: number;
}

export interface World {
  readonly sites: readonly Site[];
  network: readonly Message[];
  /** For each object, what its home or each element of the grid has recorded. */
  directory: readonly (readonly Location[])[];
  crashed?: boolean;
  /** The elements of the grid that are out of it, and how many changes there have been. */
  readonly churn?: { readonly left: readonly number[]; readonly crashed: readonly number[]; readonly count: number };
  // The rest is for the properties.
  readonly moves: number[];
  history: string;
  oldestAborted: boolean;
  /** For each object, the highest count that has reached a whole quorum. */
  recorded?: readonly number[];
  missed?: string;
}

/** A step, with what a timed run needs to know of it. */
export interface Step extends Transition<World> {
  /** The same for as long as the step stays possible. */
  readonly cause: string;
  readonly node: number;
  readonly message?: Message;
}

/** A copy that a rule may change. */
export const draft = (world: World): World => ({
  ...world,
  sites: world.sites.map((site) => ({ ...site, slots: site.slots.map((slot) => ({ ...slot })) })),
  moves: [...world.moves],
});

const alike = (a: Slot, b: Slot): boolean => (Object.keys(a) as (keyof Slot)[]).every((field) => a[field] === b[field]);

/** A draft with the sites that it left alone put back, since a search recognizes those at once. */
export function sharing(before: World, after: World): World {
  const sites = after.sites.map((site, k) => {
    const old = before.sites[k];
    const same = site.done === old.done && site.attempt === old.attempt && site.committed === old.committed;
    return same && site.slots.every((slot, object) => alike(slot, old.slots[object])) ? old : site;
  });
  return { ...after, sites };
}

export function send(world: World, message: Message): void {
  world.network = [...world.network, message];
}

export function record(world: World, object: number, element: number, location: Location): void {
  world.directory = world.directory.with(object, world.directory[object].with(element, location));
}
