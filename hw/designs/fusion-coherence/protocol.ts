// The directory's rules, joined to the definitions of coherence.
import { inclusion, noDeadlock, type Standing, singleWriter } from '../../../spec/systems/coherence.js';
import type { Checks, Goals, Listing, Protocol } from '../../machine/protocol.js';
import { accesses, malformed, universal } from './program.js';
import { Fusion } from './reference.js';
import type { Chip } from './state.js';

const inEveryRegion =
  (definition: (unit: string, standings: readonly Standing[]) => string | undefined) =>
  (program: Listing): Checks<Chip> => {
    const { actors, layout } = new Fusion(program);
    const standings = ({ agents, directory }: Chip, region: number): Standing[] =>
      agents.map(({ permissions, l2 }, a) => ({
        cache: actors[a],
        holds: permissions[region],
        recorded: directory[region].holders[a],
        hasData: layout.blocks.some((block, i) => block.region === region && l2[i] !== null),
      }));
    return { invariant: (chip) => layout.regions.map((name, i) => definition(name, standings(chip, i))).find(Boolean) };
  };

function deadlockFreedom(rules: Fusion): Checks<Chip> {
  function* steps(chip: Chip): Iterable<{ evicts: boolean }> {
    for (const { action } of rules.transitions(chip)) yield { evicts: action.startsWith('evict') };
  }
  return { invariant: (chip) => noDeadlock(rules.waiting(chip), steps(chip)) };
}

const finishing = ({ actors, layout }: Fusion): Goals<Chip> => ({
  pending: ({ agents }) =>
    agents.flatMap(({ pc, stalled }, a) => (stalled || pc < layout.code[a].length ? [`${actors[a]} finishes`] : [])),
});

type Properties = NonNullable<Protocol<Chip>['properties']>;

export function protocolOf(id: string, Variant: typeof Fusion, more: Properties = {}): Protocol<Chip> {
  const parts: Properties = {
    'data-value': () => ({ invariant: ({ witness }) => witness.fault }),
    'single-writer': inEveryRegion(singleWriter),
    inclusion: inEveryRegion(inclusion),
    'deadlock-freedom': (program) => deadlockFreedom(new Variant(program)),
    ...more,
  };
  /** All in one search. */
  const coherence = (program: Listing): Checks<Chip> => {
    const checks = Object.values(parts).map((part) => part(program));
    return { invariant: (chip) => checks.map((check) => check.invariant?.(chip)).find(Boolean) };
  };
  return {
    id,
    operations: (_, size) => accesses(size),
    universal,
    malformed,
    rules: (program) => new Variant(program),
    properties: { coherence, ...parts },
    progress: { 'starvation-freedom': (program) => finishing(new Variant(program)) },
    exercises: ['granted', 'probed', 'evict'],
  };
}

export const fusionCoherence = protocolOf('fusion-coherence', Fusion);
