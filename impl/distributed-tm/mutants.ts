import { gridProtocol } from './churn.js';
import { LAC, timedProtocol } from './competitive.js';
import { Dhtc } from './dhtc.js';
import { PromptNodes } from './dynamic.js';
import type { Access } from './greedy.js';
import { Probing } from './grid.js';
import { Lac, Routed } from './lac.js';
import { type Distributed, OF_QUORUMS, protocolOf } from './protocol.js';
import { draft, type Message, type Step, send, type World } from './state.js';
import { Central, ONE_BAND } from './variants.js';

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

/** A read gets a copy, which nothing ever invalidates. */
export const readOnlyCopies = protocolOf(
  'read-only-copies',
  class extends Central {
    protected override contend(world: World, request: Message): string | undefined {
      const { to: from, object, who } = request;
      if (this.accesses[who].some((access) => access.object === object && access.writes))
        return super.contend(world, request);
      const { value } = world.sites[from].slots[object];
      send(world, { kind: 'copy', from, to: who, object, who, value: value as number });
      return `copy ${this.objects[object]} for T${who}`;
    }

    protected override receive(world: World, message: Message): string | undefined {
      if (message.kind !== 'copy') return super.receive(world, message);
      world.sites[message.to].slots[message.object].copy = message.value;
      return `receive a copy of ${this.objects[message.object]}`;
    }

    protected override readable(world: World, k: number, access: Access): number | null {
      return world.sites[k].slots[access.object].copy ?? super.readable(world, k, access);
    }
  },
  ['r', 'u'],
);

export const silentHolder = protocolOf(
  'silent-holder',
  class extends Routed {
    protected override announce(): void {}
  },
);

/** The Aggressive manager, in place of Greedy. */
export const aggressive = timedProtocol(
  'aggressive',
  class extends Routed {
    protected override wins(): boolean {
      return true;
    }
  },
  LAC,
);

const churning = (name: string, Variant: typeof PromptNodes): Distributed =>
  protocolOf(name, Variant, ['u'], OF_QUORUMS);

export const keepsRoute = churning(
  'keeps-route',
  class extends PromptNodes {
    protected override readonly changes = 2;

    protected override restart(): void {}
  },
);

/** With one band, either of the two repairs would do. */
export const forgetfulChurn = churning(
  'forgetful-churn',
  class extends PromptNodes {
    protected override handOver(): void {}

    protected override lookUp(): void {}
  },
);
