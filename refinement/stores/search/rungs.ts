// What a search tries. A rung is some programs with some of their schedules; a ladder is the rungs of one search.
import { keysOf } from '../../../hw/machine/tm.js';
import { counted } from '../../../spec/text.js';
import { opsOf, type Program, printProgram } from '../../questions/tm/clients/program.js';
import { Random } from '../../simulate/random.js';
import type { Feature } from '../client.js';
import type { StoreSettings } from '../options.js';
import type { Trial } from '../run.js';
import { depthFirst, nodeOrder, priorities, uniform } from '../schedule/strategies.js';
import type { Grain } from '../schedule/task.js';
import { everyProgram, randomProgram, type Shape, tellingPrograms } from './programs.js';

export interface Rung {
  readonly scope: string;
  readonly trials: Iterator<Trial>;
  /** It has an end, and the search is over when the rungs that have this are. */
  readonly required?: boolean;
}

export interface Terrain {
  readonly features: ReadonlySet<Feature>;
  /** About how many choices one operation takes, with its share of begin and commit. */
  readonly choices: Readonly<Record<Grain, number>>;
  /** Called when the same choices did not lead to the same options. */
  strayed(): void;
}

type Schedules = (program: Program) => Iterable<Pick<Trial, 'grain' | 'strategy'>>;

export const keysFor = (program: Program, vars: number): string[] => [
  ...new Set([...keysOf(vars), ...opsOf(program).map(({ key }) => key)]),
];

export function sizeOf({ threads, txns, ops, vars, values, aborts }: Shape): string {
  const size = `${counted(threads, 'client')} x ${counted(txns, 'transaction')} x ${counted(ops, 'operation')}`;
  return [size, counted(vars, 'key'), values && 'repeated values', aborts && 'rollbacks'].filter(Boolean).join(', ');
}

function* trials(programs: () => Iterable<Program>, vars: number, schedules: Schedules): Generator<Trial> {
  for (const program of programs()) {
    const keys = keysFor(program, vars);
    for (const { grain, strategy } of schedules(program)) yield { program, keys, grain, strategy };
  }
}

function* drawn(shape: Shape, random: Random): Generator<Program> {
  for (;;) yield randomProgram(shape, random);
}

/** Node's own order, and then every schedule of a grain with at most so many preemptions. */
export const bounded = (grain: Grain, preemptions: number, strayed?: () => void): Schedules =>
  function* () {
    yield { grain: 'node', strategy: nodeOrder };
    for (const strategy of depthFirst(preemptions, strayed)) yield { grain, strategy };
  };

/** So many random schedules, of either grain. */
export const sampled = (count: number, random: Random, choices: Terrain['choices']): Schedules =>
  function* (program) {
    const size = opsOf(program).length + program.flat().length;
    for (let made = 0; made < count; made++) {
      const grain = random.below(2) ? 'awaits' : 'callbacks';
      const changes = random.below(5);
      yield { grain, strategy: changes ? priorities(random, changes, size * choices[grain]) : uniform(random) };
    }
  };

/** For an object, whose operations are all that can be interleaved. */
export function operationRungs({ bounds, program, seed, runs = 200 }: StoreSettings): Rung[] {
  const random = new Random(seed, 0, 0);
  function* each(): Generator<Program> {
    for (let made = 0; made < runs; made++) yield program ?? randomProgram(bounds, random);
  }
  const schedules: Schedules = () => [{ grain: 'callbacks', strategy: uniform(random) }];
  const scope = program ? `the program ${printProgram(program)}` : sizeOf(bounds);
  return [{ scope, trials: trials(each, bounds.vars, schedules), required: true }];
}

export function ladder(settings: StoreSettings, { features, choices, strayed }: Terrain): Rung[] {
  const { bounds, program, seed, exhaustive, preemptions, climbs } = settings;
  let streams = 0;
  const stream = (): Random => new Random(seed, ++streams, 0);
  const nameOf = (shape: Shape): string => (program ? `the program ${printProgram(program)}` : sizeOf(shape));

  function systematic(shape: Shape, programs: () => Iterable<Program>, grain: Grain, bound: number): Rung {
    const what = bound === Infinity ? 'every schedule' : `up to ${counted(bound, 'preemption')}`;
    return {
      scope: `${nameOf(shape)}: ${what}${grain === 'callbacks' ? ' at timers and calls' : ''}`,
      trials: trials(program ? () => [program] : programs, shape.vars, bounded(grain, bound, strayed)),
    };
  }

  function swarm(shape: Shape): Rung {
    const random = stream();
    const schedules = sampled(program ? (settings.runs ?? 2000) : 4, random, choices);
    return {
      scope: `${nameOf(shape)}: random priorities`,
      trials: trials(() => (program ? [program] : drawn(shape, random)), shape.vars, schedules),
    };
  }

  if (exhaustive || preemptions !== undefined) {
    const all = (grain: Grain, bound: number): Rung => systematic(bounds, () => everyProgram(bounds), grain, bound);
    const most = preemptions ?? Infinity;
    // Depth first, a large bound reaches the early preemptions last, so the small bounds run beside it.
    const early = [1, 2].filter((bound) => bound < most).map((bound) => all('awaits', bound));
    return [all('callbacks', Math.min(most, 2)), ...early, { ...all('awaits', most), required: true }];
  }

  const depths = [
    ['callbacks', 1],
    ['awaits', 1],
    ['callbacks', 2],
    ['awaits', 2],
  ] as const;
  if (!climbs) {
    const sample = (grain: Grain, bound: number): Rung =>
      systematic(bounds, () => drawn(bounds, stream()), grain, bound);
    return [...depths.slice(0, program ? 4 : 2).map(([grain, bound]) => sample(grain, bound)), swarm(bounds)];
  }

  const small = (changes: Partial<Shape>, grain: Grain, bound: number): Rung => {
    const shape = { threads: 2, txns: 1, ops: 2, vars: 2, ...changes };
    return systematic(shape, () => tellingPrograms(shape, stream()), grain, bound);
  };
  const aborts = features.has('rollback');
  return [
    ...depths.map(([grain, bound]) => small({}, grain, bound)),
    small({ threads: 3, ops: 1 }, 'callbacks', 2),
    small({ threads: 3, ops: 1 }, 'awaits', 1),
    small({ threads: 3 }, 'callbacks', 1),
    small({ txns: 2, ops: 1 }, 'awaits', 1),
    ...(aborts ? [small({ aborts }, 'awaits', 1), small({ txns: 2, ops: 1, aborts }, 'awaits', 1)] : []),
    swarm({ threads: 3, txns: 1, ops: 3, vars: 2 }),
    swarm({ threads: 3, txns: 2, ops: 2, vars: 2, values: 2 }),
    swarm({ threads: 4, txns: 2, ops: 3, vars: 3, aborts }),
  ];
}
