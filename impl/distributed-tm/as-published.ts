// The protocols as the paper words them, one fault at a time.
import { Churn, type Element, gridProtocol } from './churn.js';
import { DHTC, timedProtocol } from './competitive.js';
import { Dhtc } from './dhtc.js';
import { type Grid, Probing } from './grid.js';
import { protocolOf } from './protocol.js';
import { type Location, type Message, NOBODY, type Slot, type World } from './state.js';
import { Central, type Change, inOrder, ONE_BAND, prompt } from './variants.js';

const forwardingToNobody: Change = (Base) =>
  class extends Base {
    protected override forward(world: World, request: Message, to: number): string | undefined {
      return to === NOBODY ? `lose T${request.who}'s request, as pre is empty` : super.forward(world, request, to);
    }
  };

const enqueuingLate: Change = (Base) =>
  class extends Base {
    protected override lateLink(world: World, { to, object, who }: Message): string {
      return this.enqueue(world, to, object, who);
    }
  };

const followingAnyLink: Change = (Base) =>
  class extends Base {
    protected override follow(slot: Slot, older: number): void {
      slot.pre = older;
    }
  };

const introducingFirst: Change = (Base) =>
  class extends Base {
    protected override introduces({ suc }: Slot): boolean {
      return suc === NOBODY;
    }
  };

export const asPublished = protocolOf(
  'as-published',
  forwardingToNobody(enqueuingLate(followingAnyLink(introducingFirst(Dhtc)))),
);
export const untoldWaiter = protocolOf('untold-waiter', prompt(inOrder(introducingFirst(Dhtc))));
export const emptyPre = protocolOf('empty-pre', inOrder(forwardingToNobody(Dhtc)));
export const stalePre = protocolOf('stale-pre', prompt(followingAnyLink(Dhtc)));
export const lateLink = protocolOf('late-link', enqueuingLate(Dhtc));
export const lateLinkFifo = protocolOf('late-link-fifo', inOrder(enqueuingLate(Dhtc)));

/** Section 5.1 moves the object to the node of the transaction that it has just aborted. */
export const sendsToLoser = protocolOf(
  'sends-to-loser',
  class extends Dhtc {
    protected override ship(world: World, from: number, object: number, to: number, waiters: readonly number[]): void {
      super.ship(world, from, object, waiters[0] ?? to, []);
    }
  },
);

/** The requester counts the move, and a node without the object has no rule for a request. */
export const concurrentMoves = protocolOf(
  'concurrent-moves',
  class extends Central {
    protected override located(world: World, probe: Message, found: Location): void {
      super.located(world, probe, found);
      this.announce(world, probe.to, probe.object, { address: probe.who, count: found.count + 1 });
    }

    protected override handedOver(): void {}

    protected override forward(): undefined {
      return undefined;
    }
  },
);

/** Algorithm 2 stops after one band, and takes one element for its mini-column. */
class OneElement extends Probing {
  override down(grid: Grid<number>, alive: (element: number) => boolean): number[][] {
    return super.down(grid.slice(0, 1), alive).flatMap((column) => column.map((element) => [element]));
  }
}

export const shortProbe = gridProtocol('short-probe', ONE_BAND, Churn, new OneElement());

export const noHandOver = gridProtocol(
  'no-hand-over',
  ONE_BAND,
  class extends Churn {
    protected override joiners(): Element[] {
      return [{ alive: true, current: false }];
    }

    protected override bequeath(_leaver: Element, rest: readonly Element[]): readonly Element[] {
      return rest;
    }
  },
);

/** The hash puts a home anywhere, and Theorem 13 has no term for the way there. */
export const farHome = timedProtocol('far-home', Dhtc, DHTC, 100);
