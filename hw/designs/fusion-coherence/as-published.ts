// Sections 3.1, 4.2 and 4.3 of the paper, taken at their word: where they describe no step, there is none.
import type { Permission } from '../../../spec/systems/coherence.js';
import type { Protocol } from '../../machine/protocol.js';
import type { Access } from './program.js';
import { protocolOf } from './protocol.js';
import { Fusion } from './reference.js';
import { type Acknowledgement, type Agent, type Busy, type Chip, type Message, withAgent, withEntry } from './state.js';

type Fault = (Base: typeof Fusion) => typeof Fusion;

const writeHit: Fault = (Base) =>
  class extends Base {
    protected override permitted(agent: Agent, access: Access): boolean {
      return (access.write && agent.l2[access.block] !== null) || super.permitted(agent, access);
    }
  };

const readProbesNobody: Fault = (Base) =>
  class extends Base {
    protected override leftToOthers(wants: Permission): Permission {
      return wants === 'X' ? 'I' : 'X';
    }
  };

const earlyGrant: Fault = (Base) =>
  class extends Base {
    protected override ready(busy: Busy): boolean {
      return busy.request !== null || super.ready(busy);
    }
  };

export const overtaking: Fault = (Base) =>
  class extends Base {
    protected override deliverable({ inbox }: Agent): readonly Message[] {
      return inbox;
    }
  };

const clearWithProbe: Fault = (Base) =>
  class extends Base {
    protected override clearL3(chip: Chip): Chip {
      return chip;
    }

    protected override takeAcknowledgement(chip: Chip, a: number, acknowledgement: Acknowledgement): Chip {
      const { region, keeps } = acknowledgement;
      return super.takeAcknowledgement(keeps === 'I' ? super.clearL3(chip, region) : chip, a, acknowledgement);
    }
  };

/** Seven bits can name one of 128 agents, and no more. */
const sevenBits: Fault = (Base) =>
  class extends Base {
    protected override grant(chip: Chip, region: number, a: number, permission: Permission): Chip {
      return super.grant(withEntry(chip, region, { holders: chip.agents.map(() => 'I') }), region, a, permission);
    }
  };

interface Core extends Agent {
  readonly l1?: Readonly<Record<number, number>>;
}

const l1Of = (chip: Chip, a: number): Core['l1'] => (chip.agents[a] as Core).l1;

const keep = (chip: Chip, a: number, block: number, value: number): Chip =>
  withAgent<Core>(chip, a, { l1: { ...l1Of(chip, a), [block]: value } });

/** A write-through L1 above each L2, which no probe reaches. */
const privateL1: Fault = (Base) =>
  class extends Base {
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
  };

const having = (name: string, ...faults: Fault[]): Protocol<Chip> =>
  protocolOf(
    `fusion-coherence/${name}`,
    faults.reduce((Base, fault) => fault(Base), Fusion),
  );

export const uncheckedWriteHit = having('unchecked-write-hit', writeHit);
export const noDowngrade = having('no-downgrade', readProbesNobody);
export const unacknowledged = having('unacknowledged', earlyGrant);
export const unorderedChannels = having('unordered-channels', overtaking);
export const l3ClearedByProbe = having('l3-cleared-by-probe', clearWithProbe);
export const oneSharer = having('one-sharer', sevenBits);
export const unprobedL1 = having('unprobed-l1', privateL1);
export const asPublished = having(
  'as-published',
  writeHit,
  readProbesNobody,
  earlyGrant,
  overtaking,
  clearWithProbe,
  sevenBits,
  privateL1,
);
