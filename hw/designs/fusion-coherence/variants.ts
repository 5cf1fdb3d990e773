import type { Permission } from '../../../spec/systems/coherence.js';
import type { Protocol, Transition } from '../../machine/protocol.js';
import { overtaking } from './as-published.js';
import type { Access } from './program.js';
import { protocolOf } from './protocol.js';
import { Fusion } from './reference.js';
import { type Agent, type Busy, type Chip, type Message, reply, withAgent, withEntry } from './state.js';
import { TwoLevel, twoLevelOf } from './two-level.js';

const variant = (name: string, Variant: typeof Fusion): Protocol<Chip> =>
  protocolOf(`fusion-coherence/${name}`, Variant);

/** Ours, the other repair for channels without order: an entry stays busy until its grant is acknowledged. */
export const confirmedGrants = variant(
  'confirmed-grants',
  class extends overtaking(Fusion) {
    protected override grant(chip: Chip, region: number, a: number, permission: Permission): Chip {
      return withEntry(super.grant(chip, region, a, permission), region, { busy: { request: null, awaited: [a] } });
    }

    protected override takeGrant(chip: Chip, a: number, grant: Message): Chip {
      return reply(super.takeGrant(chip, a, grant), a, { region: grant.region, keeps: grant.permission });
    }
  },
);

export const probeOneBlock = variant(
  'probe-one-block',
  class extends Fusion {
    protected override probedBlocks(chip: Chip, region: number): readonly number[] {
      const request = chip.directory[region].busy?.request;
      const access = request && chip.agents[request.agent].stalled;
      return access ? [access.block] : super.probedBlocks(chip, region);
    }
  },
);

export const keepL3 = variant(
  'keep-l3',
  class extends Fusion {
    protected override clearL3(chip: Chip): Chip {
      return chip;
    }
  },
);

export const missPassesWriteBack = variant(
  'miss-passes-write-back',
  class extends Fusion {
    protected override unwritten(): undefined {
      return undefined;
    }
  },
);

export const deafWhileStalled = variant(
  'deaf-while-stalled',
  class extends Fusion {
    protected override deliverable(agent: Agent): readonly Message[] {
      return super.deliverable(agent).filter(({ kind }) => kind === 'grant' || !agent.stalled);
    }
  },
);

export const acknowledgesEarly = variant(
  'acknowledges-early',
  class extends Fusion {
    protected override mayAcknowledge(): boolean {
      return true;
    }
  },
);

export const asksEarly = variant(
  'asks-early',
  class extends Fusion {
    protected override mayAsk(): boolean {
      return true;
    }
  },
);

export const retriesAfterGrant = variant(
  'retries-after-grant',
  class extends Fusion {
    protected override resume(chip: Chip, a: number): Transition<Chip> {
      return { actor: this.actors[a], action: 'try again', next: withAgent(chip, a, { pc: chip.agents[a].pc - 1 }) };
    }
  },
);

export const victimStays = twoLevelOf(
  'victim-stays',
  class extends TwoLevel {
    protected override displace(chip: Chip): Chip {
      return chip;
    }
  },
);

export const victimDropped = twoLevelOf(
  'victim-dropped',
  class extends TwoLevel {
    protected override displace(chip: Chip, a: number, block: number): Chip {
      return withAgent(chip, a, { l2: chip.agents[a].l2.with(block, null) });
    }
  },
);

export const uncheckedWriteHit = variant(
  'unchecked-write-hit',
  class extends Fusion {
    protected override permitted(agent: Agent, access: Access): boolean {
      return (access.write && agent.l2[access.block] !== null) || super.permitted(agent, access);
    }
  },
);

export const noDowngrade = variant(
  'no-downgrade',
  class extends Fusion {
    protected override leftToOthers(wants: Permission): Permission {
      return wants === 'X' ? 'I' : 'X';
    }
  },
);

export const unacknowledged = variant(
  'unacknowledged',
  class extends Fusion {
    protected override ready(busy: Busy): boolean {
      return busy.request !== null || super.ready(busy);
    }
  },
);

interface Core extends Agent {
  readonly l1?: Readonly<Record<number, number>>;
}

const l1Of = (chip: Chip, a: number): Core['l1'] => (chip.agents[a] as Core).l1;

const keep = (chip: Chip, a: number, block: number, value: number): Chip =>
  withAgent<Core>(chip, a, { l1: { ...l1Of(chip, a), [block]: value } });

/** A write-through L1 above each L2, which no probe reaches. */
export const unprobedL1 = variant(
  'unprobed-l1',
  class extends Fusion {
    protected override permitted(agent: Core, access: Access): boolean {
      return (!access.write && agent.l1?.[access.block] !== undefined) || super.permitted(agent, access);
    }

    protected override read(chip: Chip, a: number, block: number): [number, Chip] {
      const hit = l1Of(chip, a)?.[block];
      if (hit !== undefined) return [hit, chip];
      const [value, next] = super.read(chip, a, block);
      return [value, keep(next, a, block, value)];
    }

    protected override write(chip: Chip, a: number, block: number, value: number): Chip {
      return keep(super.write(chip, a, block, value), a, block, value);
    }
  },
);
