// Both directories together (Fig. 5): an L2 finds its blocks only through its cuckoo table, for accesses and for probes,
// and a block that an insertion leaves without a slot is evicted.
import type { Permission } from '../../../spec/systems/coherence.js';
import { refinesSet } from '../../../spec/systems/lossy-set.js';
import type { Checks, Listing, Protocol } from '../../machine/protocol.js';
import { EMPTY, find, insert, remove, type Table } from './cuckoo.js';
import { accesses, layoutOf, universal } from './program.js';
import { protocolOf } from './protocol.js';
import { Fusion } from './reference.js';
import { type Agent, type Chip, type Line, withAgent } from './state.js';

interface Cluster extends Agent {
  readonly table: Table;
}

const tableOf = (agent: Agent): Table => (agent as Cluster).table;

export class TwoLevel extends Fusion {
  override readonly initial: Chip;

  constructor(program: Listing) {
    super(program);
    const { initial } = new Fusion(program);
    this.initial = { ...initial, agents: initial.agents.map((agent) => ({ ...agent, table: EMPTY })) };
  }

  protected override lookUp(agent: Agent, block: number): Line | null {
    return find(tableOf(agent), this.layout.blocks[block].number) === undefined ? null : agent.l2[block];
  }

  protected override fill(chip: Chip, a: number, block: number, line: Line): Chip {
    const { blocks } = this.layout;
    const { table, evicted } = insert(tableOf(chip.agents[a]), blocks[block].number);
    // The victim can be the new block itself.
    const victim = blocks.findIndex(({ number }) => number === evicted);
    const filled = withAgent<Cluster>(super.fill(chip, a, block, line), a, { table });
    return victim < 0 ? filled : this.displace(filled, a, victim);
  }

  /** The table no longer has the block, so its line is taken from the L2 directly. */
  protected displace(chip: Chip, a: number, block: number): Chip {
    return this.surrender(chip, a, block, chip.agents[a].l2[block] as Line, 'I');
  }

  protected override surrender(chip: Chip, a: number, block: number, line: Line, keeps: Permission): Chip {
    const next = super.surrender(chip, a, block, line, keeps);
    if (keeps !== 'I') return next;
    return withAgent<Cluster>(next, a, { table: remove(tableOf(next.agents[a]), this.layout.blocks[block].number) });
  }
}

/** Each table has just the blocks of its L2, and finds them. */
function tracksL2(program: Listing): Checks<Chip> {
  const { blocks } = layoutOf(program);
  const fault = (agent: Agent): string | undefined =>
    refinesSet(
      blocks.flatMap(({ number }, block) => (agent.l2[block] ? [number] : [])).sort((a, b) => a - b),
      tableOf(agent).filter((key) => key !== null),
      (key) => find(tableOf(agent), key) !== undefined,
    );
  return { invariant: ({ agents }) => agents.map(fault).find(Boolean) };
}

/** Blocks that are a multiple of this apart share both their slots, so any three variables overflow a table. */
const COLLIDING = 4;

export const twoLevelOf = (name: string, Variant: typeof TwoLevel): Protocol<Chip> => ({
  ...protocolOf(`fusion-coherence/${name}`, Variant, { 'table-tracks-l2': tracksL2 }),
  operations: (_, size) => accesses(size, COLLIDING),
  universal: (size) => universal(size, COLLIDING),
});

export const twoLevel = twoLevelOf('two-level', TwoLevel);
