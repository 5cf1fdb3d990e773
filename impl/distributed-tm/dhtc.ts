// DHTC (section 5.1). The home of an object knows its latest requester, and the waiters link themselves into a queue by
// priority, so that each asks only once.
import { Greedy } from './greedy.js';
import { CREATOR, type Location, type Message, NOBODY, record, type Slot, send, type World } from './state.js';

export class Dhtc extends Greedy {
  protected override published(): readonly Location[] {
    return [{ address: CREATOR, count: 0 }];
  }

  /** Each object has a home of its own, numbered after the nodes. */
  protected request(k: number, object: number): Message {
    return { kind: 'request', from: k, to: this.accesses.length + object, object, who: k };
  }

  protected receive(world: World, message: Message): string | undefined {
    if (message.to >= world.sites.length) return this.atHome(world, message);
    return message.kind === 'link' ? this.link(world, message) : this.lookup(world, message);
  }

  protected atHome(world: World, request: Message): string | undefined {
    const [{ address, count }] = world.directory[request.object];
    record(world, request.object, 0, { address: request.who, count: count + 1 });
    return this.forward(world, request, address)?.replace('forward', 'direct');
  }

  /** Ours: with nowhere to forward it, a request waits for the object or a link. */
  private lookup(world: World, request: Message): string | undefined {
    const { committed, slots } = world.sites[request.to];
    const { value, next, pre } = slots[request.object];
    if (value === null) return this.forward(world, request, committed ? next : pre);
    return this.contend(world, request) ?? this.postpone(world, request);
  }

  private postpone(world: World, { to: k, object, who }: Message): string {
    if (this.introduces(world.sites[k].slots[object], who)) this.tell(world, k, object, who, k);
    return this.enqueue(world, k, object, who);
  }

  /** Ours: a waiter that displaces the successor also learns its `pre`. The paper tells only the first. */
  protected introduces({ suc }: Slot, waiter: number): boolean {
    return suc === NOBODY || waiter < suc;
  }

  protected enqueue(world: World, k: number, object: number, j: number): string {
    const slot = world.sites[k].slots[object];
    const other = slot.suc;
    slot.suc = other === NOBODY ? j : Math.min(j, other);
    if (other !== NOBODY) {
      this.tell(world, k, object, j, other);
      this.tell(world, k, object, other, j);
    }
    return `enqueue T${j} for ${this.objects[object]}`;
  }

  private tell(world: World, from: number, object: number, to: number, who: number): void {
    send(world, { kind: 'link', from, to, object, who });
  }

  private link(world: World, message: Message): string | undefined {
    const { to: k, object, who } = message;
    const { committed, slots } = world.sites[k];
    if (who > k) return committed ? this.lateLink(world, message) : this.enqueue(world, k, object, who);
    // A node that has the object, or is done with it, never looks at `pre`.
    if (!committed && slots[object].value === null) this.follow(slots[object], who);
    return `link behind T${who} for ${this.objects[object]}`;
  }

  /** Ours: a committed node will send nothing more to a successor, so it takes the link for a request. */
  protected lateLink(world: World, link: Message): string | undefined {
    return this.lookup(world, { ...link, kind: 'request' });
  }

  /** Ours: a node that has lost the object keeps pointing at the winner, for a link may be older news. */
  protected follow(slot: Slot, older: number): void {
    if (slot.next === NOBODY) slot.pre = older;
  }

  protected override dispossessed(world: World, k: number, object: number, winner: number): readonly number[] {
    world.sites[k].slots[object].pre = winner;
    return [k];
  }

  /** Ours: the loser goes through `enqueue`, since after a late link the winner may have a successor already. */
  protected override arrive(world: World, message: Message): string {
    const { to, object, waiters = [] } = message;
    world.sites[to].slots[object].pre = NOBODY;
    for (const loser of waiters) this.enqueue(world, to, object, loser);
    return super.arrive(world, message);
  }

  protected override commit(world: World, k: number): string {
    const action = super.commit(world, k);
    for (const [object, slot] of world.sites[k].slots.entries()) this.handOn(world, k, object, slot);
    return action;
  }

  protected handOn(world: World, k: number, object: number, { suc }: Slot): void {
    if (suc !== NOBODY) this.ship(world, k, object, suc, []);
  }
}
