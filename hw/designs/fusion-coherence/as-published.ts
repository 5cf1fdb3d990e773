// Where sections 4.2 and 4.3 of the paper leave a choice, the reading that fails.
import type { Permission } from '../../../spec/systems/coherence.js';
import type { Protocol } from '../../machine/protocol.js';
import { protocolOf } from './protocol.js';
import { Fusion } from './reference.js';
import { type Acknowledgement, type Agent, type Chip, type Message, withEntry } from './state.js';

type Fault = (Base: typeof Fusion) => typeof Fusion;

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

const having = (name: string, ...faults: Fault[]): Protocol<Chip> =>
  protocolOf(
    `fusion-coherence/${name}`,
    faults.reduce((Base, fault) => fault(Base), Fusion),
  );

export const unorderedChannels = having('unordered-channels', overtaking);
export const l3ClearedByProbe = having('l3-cleared-by-probe', clearWithProbe);
export const oneSharer = having('one-sharer', sevenBits);
export const asPublished = having('as-published', overtaking, clearWithProbe, sevenBits);
