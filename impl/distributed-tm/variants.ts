import { gridProtocol } from './churn.js';
import { Dhbc } from './dhbc.js';
import { Dhtc } from './dhtc.js';
import { Lac } from './greedy.js';
import { Probing, type Shape } from './grid.js';
import { protocolOf } from './protocol.js';
import { draft, type Message, type Slot, type Step, type World } from './state.js';

export type Change = (Base: typeof Dhtc) => typeof Dhtc;

/** A request that must wait is set aside, and does not block its channel. */
export const inOrder: Change = (Base) =>
  class extends Base {
    protected override channel({ from, to }: Message): string {
      return `${from} ${to}`;
    }
  };

/** A grid of one element, for what has nothing to do with quorums. */
export class Central extends Dhbc {
  protected override shape(): Shape {
    return { columns: 1, bands: 1, rows: 1 };
  }
}

export const dhtc = protocolOf('', Dhtc);
export const fifo = protocolOf('fifo', inOrder(Dhtc));
export const lac = protocolOf('lac', Lac);
export const dhbc = protocolOf('dhbc', Dhbc);
export const central = protocolOf('dhbc-central', Central);

export const ONE_BAND: Shape = { columns: 2, bands: 1, rows: 2 };
export const grid = gridProtocol('grid', ONE_BAND);
export const twoBands = gridProtocol('grid-two-bands', { ...ONE_BAND, bands: 2 });

/** Ours, the other repair: the waiters travel with the object, and a link only tells a waiter who the holder was. */
export const travellingQueue = protocolOf(
  'travelling-queue',
  class extends Dhtc {
    protected override enqueue(world: World, k: number, object: number, j: number): string {
      const slot = world.sites[k].slots[object];
      slot.queue = [...(slot.queue ?? []), j].sort((a, b) => a - b);
      return `enqueue T${j} for ${this.objects[object]}`;
    }

    protected override dispossessed(world: World, k: number, object: number, winner: number): readonly number[] {
      return [...super.dispossessed(world, k, object, winner), ...dequeued(world.sites[k].slots[object])];
    }

    protected override handOn(world: World, k: number, object: number, slot: Slot): void {
      const [first, ...rest] = dequeued(slot);
      if (first !== undefined) this.ship(world, k, object, first, rest);
    }
  },
);

function dequeued(slot: Slot): readonly number[] {
  const { queue = [] } = slot;
  slot.queue = undefined;
  return queue;
}

/** The steps of a network in which one actor may stop for good. */
function* crashing(actor: string, node: number, world: World, steps: Iterable<Step>): Iterable<Step> {
  for (const step of steps) if (!world.crashed || step.actor !== actor) yield step;
  if (!world.crashed) yield { actor, action: 'crash', next: { ...draft(world), crashed: true }, cause: 'crash', node };
}

export const homeCrashes = protocolOf(
  'home-crashes',
  class extends Dhtc {
    override transitions(world: World): Iterable<Step> {
      return crashing('directory', world.sites.length, world, super.transitions(world));
    }
  },
);

export const holderCrashes = protocolOf(
  'holder-crashes',
  class extends Central {
    override transitions(world: World): Iterable<Step> {
      return crashing('creator', 0, world, super.transitions(world));
    }
  },
);

export const senderKeeps = protocolOf(
  'sender-keeps',
  class extends Lac {
    protected override ship(world: World, from: number, object: number, to: number, waiters: readonly number[]): void {
      const slot = world.sites[from].slots[object];
      const { value } = slot;
      super.ship(world, from, object, to, waiters);
      if (world.sites[from].committed) slot.value = value;
    }
  },
);

export const shipsTentative = protocolOf(
  'ships-tentative',
  class extends Dhtc {
    protected override abort(world: World, k: number): void {
      this.install(world, k);
      super.abort(world, k);
    }
  },
);

export const requesterWins = protocolOf(
  'requester-wins',
  class extends Dhtc {
    protected override wins(): boolean {
      return true;
    }
  },
);

export const forgetsLoser = protocolOf(
  'forgets-loser',
  class extends Dhtc {
    protected override arrive(world: World, message: Message): string {
      return super.arrive(world, { ...message, waiters: [] });
    }
  },
);

class ColumnsOnly extends Probing {
  override across(): number[][] {
    return [[]];
  }
}

export const columnsOnly = gridProtocol('columns-only', { ...ONE_BAND, rows: 1 }, undefined, new ColumnsOnly());
