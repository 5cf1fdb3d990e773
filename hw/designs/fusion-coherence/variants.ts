import type { Permission } from '../../../spec/systems/coherence.js';
import type { Protocol } from '../../machine/protocol.js';
import { overtaking } from './as-published.js';
import { protocolOf } from './protocol.js';
import { Fusion } from './reference.js';
import { type Agent, type Chip, type Message, reply, withEntry } from './state.js';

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
      return reply(super.takeGrant(chip, a, grant), a, { region: grant.region, keeps: grant.permission, dirty: [] });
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
