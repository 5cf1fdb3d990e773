// Location-aware protocols (chapter 4), in which a nearer node never takes longer to find an object. A loser asks again.
import { Greedy } from './greedy.js';
import { CREATOR, type Location, type Message, NOBODY, type Slot, send, type World } from './state.js';

/** The class as the proposal defines it, by its costs alone: a request reaches whoever holds the object. */
export class Lac extends Greedy {
  protected request(k: number, object: number): Message {
    return { kind: 'request', from: k, to: NOBODY, object, who: k };
  }

  protected override readings({ sites }: World, message: Message): readonly Message[] {
    if (message.to !== NOBODY) return [message];
    return sites.flatMap(({ slots }, to) => (slots[message.object].value === null ? [] : { ...message, to }));
  }

  protected receive(world: World, message: Message): string | undefined {
    return this.contend(world, message);
  }
}

const heard = ({ heard = { address: CREATOR, count: 0 } }: Slot): Location => heard;

/**
 * Ours: a member of the class, in which nodes know only what messages tell them. A new holder announces itself to all, and
 * whoever waits then asks it directly. So finding an object takes at most twice the distance to it.
 */
export class Routed extends Greedy {
  protected request(k: number, object: number, slot: Slot): Message {
    const record = heard(slot);
    return { kind: 'request', from: k, to: record.address, object, who: k, record };
  }

  protected receive(world: World, message: Message): string | undefined {
    const { kind, to, object, who } = message;
    const [slot, record] = [world.sites[to].slots[object], message.record as Location];
    if (kind === 'update') return this.hear(slot, record, this.objects[object]);
    // Its sender will hear of the move, and ask again.
    const stale = slot.value === null || record.count !== heard(slot).count;
    return stale ? `drop T${who}'s request for ${this.objects[object]}` : this.contend(world, message);
  }

  private hear(slot: Slot, record: Location, name: string): string {
    if (record.count > heard(slot).count) Object.assign(slot, { heard: record, asked: false });
    return `hear that ${name} went to ${this.name(record.address)}`;
  }

  /** The count of its moves travels with the object. */
  protected override arrive(world: World, message: Message): string {
    const { to, object } = message;
    const record = { address: to, count: world.moves[object] };
    world.sites[to].slots[object].heard = record;
    this.announce(world, object, record);
    return super.arrive(world, message);
  }

  /** A node that has committed would ignore the news. */
  protected announce(world: World, object: number, record: Location): void {
    const from = record.address;
    for (const [to, { committed }] of world.sites.entries())
      if (to !== from && !committed) send(world, { kind: 'update', from, to, object, who: from, record });
  }
}
