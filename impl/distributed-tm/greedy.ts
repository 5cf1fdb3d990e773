// Distributed TM under the Greedy contention manager (Zhang, 2009): an older requester aborts the holder of an object, and
// a younger one waits. How a request finds the object is left to a subclass.

import type { Listing, Rules } from '../../hw/machine/protocol.js';
import { inOrder } from '../../hw/machine/sorted.js';
import {
  CREATOR,
  draft,
  type Location,
  type Message,
  NOBODY,
  type Slot,
  type Step,
  send,
  sharing,
  type World,
} from './state.js';

export interface Access {
  readonly object: number;
  readonly writes: boolean;
}

export abstract class Greedy implements Rules<World> {
  readonly actors: readonly string[];
  readonly objects: readonly string[];
  /** By node. */
  readonly accesses: readonly (readonly Access[])[];

  constructor(program: Listing) {
    this.objects = inOrder(program.flat().map((word) => word.slice(1)));
    this.actors = ['creator', ...program.map((_, i) => `T${i + 1}`), 'directory', 'churn'];
    this.accesses = [[], ...program].map((words) =>
      words.map((word) => ({ object: this.objects.indexOf(word.slice(1)), writes: word[0] === 'u' })),
    );
  }

  /** The first message of node `k`'s search for an object. */
  protected abstract request(k: number, object: number, slot: Slot): Message;
  /** Handles any message but an object, and says what it did: nothing, if the message must wait. */
  protected abstract receive(world: World, message: Message): string | undefined;

  protected published(): readonly Location[] {
    return [];
  }

  get initial(): World {
    const sites = this.accesses.map((_, k) => ({
      done: 0,
      attempt: k,
      committed: k === CREATOR,
      slots: this.objects.map(() => ({
        value: k === CREATOR ? 0 : null,
        asked: false,
        next: NOBODY,
        pre: NOBODY,
        suc: NOBODY,
      })),
    }));
    const [directory, moves] = [this.objects.map(() => this.published()), this.objects.map(() => 0)];
    return this.settled({ sites, network: [], directory, moves, history: '', oldestAborted: false });
  }

  /** Only forwarding can go on for ever. Where nothing else will ever happen the run ends, so that this too is a deadlock. */
  transitions(world: World): Iterable<Step> {
    const steps = [...this.steps(world)];
    const forwards = ({ action }: Step): boolean => action.startsWith('forward');
    if (!steps.every(forwards)) return steps;
    const reached = new Map(steps.map(({ next }) => [JSON.stringify(next.network), next]));
    for (const each of reached.values()) {
      const further = [...this.steps(each)];
      if (!further.every(forwards)) return steps;
      for (const { next } of further) reached.set(JSON.stringify(next.network), next);
    }
    return [];
  }

  private *steps(world: World): Iterable<Step> {
    for (const [k, { committed, done, attempt }] of world.sites.entries()) {
      const access = this.accesses[k][done];
      if (committed || (access && this.readable(world, k, access) === null)) continue;
      const next = draft(world);
      const action = access ? this.access(next, k, access) : this.commit(next, k);
      yield {
        actor: this.actors[k],
        action,
        next: sharing(world, this.settled(next)),
        cause: `${attempt}.${done}`,
        node: k,
      };
    }
    const served = new Set<string>();
    for (const [at, sent] of world.network.entries()) {
      const channel = this.channel(sent);
      if (served.has(channel)) continue;
      for (const message of this.readings(world, sent)) {
        const next = { ...draft(world), network: world.network.toSpliced(at, 1) };
        const action = message.kind === 'object' ? this.arrive(next, message) : this.receive(next, message);
        if (action === undefined) continue;
        served.add(channel);
        const cause = `${channel} ${message.to} ${message.route}`;
        yield {
          actor: this.name(message.to),
          action,
          next: sharing(world, this.settled(next)),
          cause,
          node: message.to,
          message,
        };
      }
    }
  }

  waiting({ sites }: World): string[] {
    return sites.flatMap(({ committed, done }, k) =>
      committed ? [] : `${this.actors[k]} waits for ${this.objects[this.accesses[k][done]?.object] ?? 'its commit'}`,
    );
  }

  inspect({ sites, network, history }: World): Record<string, unknown> {
    const places = this.objects.map((name, object) => [
      name,
      sites.flatMap(({ slots }, k) => (slots[object].value === null ? [] : `at ${this.name(k)}`)).join(', ') ||
        'in transit',
    ]);
    const told = ({ kind, who, object, to }: Message): string =>
      `${kind}(${this.objects[object]},T${who})${to === NOBODY ? '' : ` to ${this.name(to)}`}`;
    return { ...Object.fromEntries(places), network: network.map(told).join(', '), history: history.trim() };
  }

  protected name(node: number): string {
    return node >= 0 && node < this.accesses.length ? this.actors[node] : 'directory';
  }

  /** Messages of one channel arrive in order. By default no two that differ share one. */
  protected channel({ kind, from, to, object, who, route, record, hops }: Message): string {
    return `${kind} ${from} ${to} ${object} ${who} ${route} ${record?.count} ${hops}`;
  }

  /** The ways in which a message can be delivered. */
  protected readings(_world: World, message: Message): readonly Message[] {
    return [message];
  }

  /** A blocked transaction asks at once: the message can be as slow as a later one would be. */
  protected settled(world: World): World {
    for (const [k, { committed, done, slots }] of world.sites.entries()) {
      const access = this.accesses[k][done];
      if (committed || !access || slots[access.object].asked) continue;
      slots[access.object].asked = true;
      send(world, this.request(k, access.object, slots[access.object]));
    }
    const keyed = world.network.map((message) => [this.channel(message), message] as const);
    world.network = keyed.sort(([a], [b]) => Number(a > b) - Number(a < b)).map(([, message]) => message);
    return world;
  }

  protected readable(world: World, k: number, { object }: Access): number | null {
    return world.sites[k].slots[object].value;
  }

  /** In the history an attempt begins at its first access. An earlier start would only relax real-time order. */
  private access(world: World, k: number, access: Access): string {
    const [site, key] = [world.sites[k], this.objects[access.object]];
    world.history += ` r${site.attempt}(${key},${this.readable(world, k, access)})`;
    if (access.writes) world.history += ` w${site.attempt}(${key},${site.attempt})`;
    site.done++;
    return `${access.writes ? 'update' : 'read'} ${key}`;
  }

  protected commit(world: World, k: number): string {
    this.install(world, k);
    world.sites[k].committed = true;
    world.history += ` c${world.sites[k].attempt}`;
    return 'commit';
  }

  /** Until now the writes were tentative. */
  protected install({ sites }: World, k: number): void {
    const { done, slots, attempt } = sites[k];
    for (const { object, writes } of this.accesses[k].slice(0, done)) if (writes) slots[object].value = attempt;
  }

  /** It restarts at once with the same priority, and keeps its other objects. */
  protected abort(world: World, k: number): void {
    const site = world.sites[k];
    world.oldestAborted ||= k === 1;
    if (site.done === 0) return;
    world.history += ` a${site.attempt}`;
    site.attempt += world.sites.length - 1;
    site.done = 0;
  }

  protected wins(requester: number, holder: number): boolean {
    return requester < holder;
  }

  /** A request has found the object. The holder gives it up, unless it is running and older. */
  protected contend(world: World, { to: k, object, who }: Message): string | undefined {
    const { committed } = world.sites[k];
    if (!committed && !this.wins(who, k)) return undefined;
    if (!committed) this.abort(world, k);
    this.ship(world, k, object, who, committed ? [] : this.dispossessed(world, k, object, who));
    return `${committed ? 'send' : 'abort and send'} ${this.objects[object]} to T${who}`;
  }

  /** Returns the waiters that go with the object. By default there are none, and the loser asks again. */
  protected dispossessed(world: World, k: number, object: number, _winner: number): readonly number[] {
    world.sites[k].slots[object].asked = false;
    return [];
  }

  protected ship(world: World, from: number, object: number, to: number, waiters: readonly number[]): void {
    const slot = world.sites[from].slots[object];
    send(world, { kind: 'object', from, to, object, who: to, value: slot.value as number, waiters });
    slot.value = null;
    slot.next = to;
    world.moves[object]++;
  }

  protected arrive(world: World, { to, object, value }: Message): string {
    world.sites[to].slots[object].value = value as number;
    return `receive ${this.objects[object]}`;
  }

  protected forward(world: World, request: Message, to: number): string | undefined {
    if (to === NOBODY) return undefined;
    send(world, { ...request, from: request.to, to });
    return `forward T${request.who}'s request for ${this.objects[request.object]} to ${this.name(to)}`;
  }
}
