// DHBC (section 6.5.1). Quorums of a B-Grid record where an object is. A probe or an update visits one element in a step.
import { Greedy } from './greedy.js';
import { gridOf, Probing, type Shape } from './grid.js';
import { CREATOR, type Location, type Message, record, type Step, send, type World } from './state.js';

export const UNKNOWN: Location = { address: CREATOR, count: -1 };

export const newest = (a: Location, b: Location): Location => (a.count > b.count ? a : b);

export class Dhbc extends Greedy {
  protected readonly grid = gridOf(this.shape());
  private readonly whole = new Probing().quorums(this.grid);

  /** The least in which quorums differ. */
  protected shape(): Shape {
    return { columns: 2, bands: 1, rows: 2 };
  }

  protected quorums(_world: World): readonly (readonly number[])[] {
    return this.whole;
  }

  /** What is still on its way when all have committed can change nothing. */
  override transitions(world: World): Iterable<Step> {
    return this.waiting(world).length > 0 ? super.transitions(world) : [];
  }

  protected override published(): readonly Location[] {
    return this.grid.flat(2).map((element) => (this.whole[0].includes(element) ? { ...UNKNOWN, count: 0 } : UNKNOWN));
  }

  protected request(k: number, object: number): Message {
    return { kind: 'probe', from: k, to: this.accesses.length, object, who: k, record: UNKNOWN };
  }

  /** A message that sets out may take any quorum. */
  protected override readings(world: World, message: Message): readonly Message[] {
    if (!message.record) return [message];
    const routes = message.route ? [message.route] : this.quorums(world);
    const owed = message.kind === 'probe' ? (message.owed ?? world.recorded?.[message.object] ?? 0) : 0;
    return routes.map((route) => ({ ...message, to: this.accesses.length + route[0], route, owed }));
  }

  protected receive(world: World, message: Message): string | undefined {
    if (message.record) return this.visit(world, message, message.record);
    const { value, next } = world.sites[message.to].slots[message.object];
    // Ours: a record may be stale, so a request follows the object's trail.
    return value === null ? this.forward(world, message, next) : this.contend(world, message);
  }

  private visit(world: World, message: Message, carried: Location): string {
    const { kind, to, object, route: [element, ...route] = [] } = message;
    const latest = newest(world.directory[object][element], carried);
    if (kind === 'update') record(world, object, element, latest);
    if (route.length > 0) send(world, { ...message, from: to, route, record: kind === 'update' ? carried : latest });
    else if (kind === 'probe') this.located(world, message, latest);
    else {
      const { recorded = this.objects.map(() => 0) } = world;
      world.recorded = recorded.with(object, Math.max(recorded[object], carried.count));
    }
    return `${kind === 'probe' ? 'probe' : 'record'} ${this.objects[object]} at element ${element} for T${message.who}`;
  }

  protected located(world: World, { to, object, who, owed = 0 }: Message, { address, count }: Location): void {
    if (count < owed) world.missed ??= `T${who}'s probe for ${this.objects[object]} has missed move ${owed}.`;
    send(world, { kind: 'request', from: to, to: address, object, who });
  }

  protected override ship(world: World, from: number, object: number, to: number, waiters: readonly number[]): void {
    super.ship(world, from, object, to, waiters);
    this.handedOver(world, from, object, { address: to, count: world.moves[object] });
  }

  /** Ours: only the holder announces a move, as it makes it, so no two records share a count. */
  protected handedOver(world: World, from: number, object: number, location: Location): void {
    this.announce(world, from, object, location);
  }

  protected announce(world: World, from: number, object: number, record: Location): void {
    send(world, { kind: 'update', from, to: this.accesses.length, object, who: record.address, record });
  }
}
