import { gridProtocol } from './churn.js';
import { DHTC, LAC, timedProtocol } from './competitive.js';
import { Dhbc } from './dhbc.js';
import { Dhtc } from './dhtc.js';
import { Dynamic, PromptNodes } from './dynamic.js';
import type { Shape } from './grid.js';
import { Lac, Routed } from './lac.js';
import { OF_QUORUMS, protocolOf } from './protocol.js';
import type { Message, Slot, Step, World } from './state.js';

export type Change = (Base: typeof Dhtc) => typeof Dhtc;

/** A request that must wait is set aside, and does not block its channel. */
export const inOrder: Change = (Base) =>
  class extends Base {
    protected override channel({ from, to }: Message): string {
      return `${from} ${to}`;
    }
  };

/**
 * Two faults need more transactions than a search of every schedule can afford. Here only links, forwarding and commits
 * can be slow, and requests reach home in any order. That leaves out runs and adds none.
 */
export const prompt: Change = (Base) =>
  class extends Base {
    override transitions(world: World): Iterable<Step> {
      const steps = [...super.transitions(world)];
      const atHome = steps.filter(({ action }) => action.startsWith('direct'));
      const urgent = steps.find(({ action, message }) => message?.kind !== 'link' && !/^(commit|forward)/.test(action));
      if (atHome.length > 0) return atHome;
      return urgent ? [urgent] : steps;
    }
  };

/** A grid of one element, for what has nothing to do with quorums. */
export class Central extends Dhbc {
  protected override shape(): Shape {
    return { columns: 1, bands: 1, rows: 1 };
  }
}

const CHURN = ['crash', 'leave', 'join'];

export const dhtc = protocolOf('', Dhtc);
export const fifo = protocolOf('fifo', inOrder(Dhtc));
export const promptDhtc = protocolOf('prompt', prompt(Dhtc));
export const lac = protocolOf('lac', Lac);
export const routed = protocolOf('lac-routed', Routed);
export const dhbc = protocolOf('dhbc', Dhbc, ['u'], OF_QUORUMS);
export const dynamic = protocolOf('dhbc-churn', Dynamic, ['u'], OF_QUORUMS, ['commit', 'abort', ...CHURN]);
export const promptNodes = protocolOf('dhbc-churn-prompt', PromptNodes, ['u'], OF_QUORUMS, ['commit', ...CHURN]);
export const central = protocolOf('dhbc-central', Central);

export const timedDhtc = timedProtocol('timed', Dhtc, DHTC);
export const timedLac = timedProtocol('lac-timed', Routed, LAC);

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

/** Theorem 9 allows the j-th arrival j - 1 hops from home. We allow the first its one hop to the creator. */
export const countedHops = protocolOf(
  'counted-hops',
  class extends inOrder(Dhtc) {
    protected override atHome(world: World, request: Message): string | undefined {
      return super.atHome(world, { ...request, hops: Math.max(1, world.directory[request.object][0].count) });
    }

    protected override forward(world: World, request: Message, to: number): string | undefined {
      const { hops } = request;
      return super.forward(world, hops === undefined ? request : { ...request, hops: Math.max(-1, hops - 1) }, to);
    }
  },
  undefined,
  {
    'hop-bound':
      () =>
      ({ network }) =>
        network.some(({ hops }) => hops === -1)
          ? 'Required: the j-th request to reach home finds the object within j - 1 hops. One has taken more.'
          : undefined,
  },
);

function dequeued(slot: Slot): readonly number[] {
  const { queue = [] } = slot;
  slot.queue = undefined;
  return queue;
}
