// What a search tries. A rung is some programs with some of their schedules; a ladder is the rungs of one search.
import { counted } from '../../../spec/text.js';
import { keysIn, type Op, opsOf, type Program, printProgram } from '../../questions/tm/clients/program.js';
import { Random } from '../../simulate/random.js';
import type { StoreSettings } from '../options.js';
import type { Trial } from '../run.js';
import { depthFirst, headStart, nodeOrder, priorities, uniform } from '../schedule/strategies.js';
import type { Grain } from '../schedule/task.js';
import type { Features } from '../subject.js';
import {
  everyProgram,
  opensByDeleting,
  phantomPrograms,
  randomProgram,
  type Shape,
  tellingPrograms,
} from './programs.js';

type Schedules = (program: Program) => Iterable<Pick<Trial, 'grain' | 'strategy' | 'audited'>>;

export class Rung {
  complete = false;
  /** The search is over when this one is complete, and not before. */
  required = false;
  /** Its share of each round. */
  weight = 1;
  private readonly trials: Iterator<Trial, void>;

  /** `words` say which schedules these are, given whether all of them have been tried. */
  constructor(
    readonly shape: Shape,
    programs: () => Iterable<Program>,
    schedules: Schedules,
    private readonly words: (complete: boolean) => string,
  ) {
    this.trials = (function* () {
      for (const program of programs()) {
        const keys = keysIn(program, shape.vars);
        const withReader = [...program, [{ ops: keys.map((key): Op => ({ type: 'read', key })), readOnly: false }]];
        for (const { grain, strategy, audited } of schedules(program))
          yield { program: audited ? withReader : program, keys, grain, strategy, audited };
      }
    })();
  }

  next(): Trial | undefined {
    const { done, value } = this.trials.next();
    this.complete = done === true;
    return done ? undefined : value;
  }

  describe(): string {
    return this.words(this.complete);
  }
}

export interface Terrain {
  readonly features: Features;
  /** About how many choices one operation takes, with its share of begin and commit. */
  readonly choices: Readonly<Record<Grain, number>>;
  /** Called when the same choices did not lead to the same options. */
  strayed(): void;
}

function nameOf({ threads, txns, ops, vars, values, aborts, scan, delete: deletes }: Shape, program?: Program): string {
  if (program) return `the program ${printProgram(program)}`;
  const size = `${counted(threads, 'client')} x ${counted(txns, 'transaction')} x ${counted(ops, 'operation')}`;
  const extras = [values && 'repeated values', aborts && 'client aborts', scan && 'scans', deletes && 'deletes'];
  return [size, counted(vars, 'key'), ...extras].filter(Boolean).join(', ');
}

const withRanges = (shape: Shape, { scan, delete: deletes }: Features): Shape => ({ ...shape, scan, delete: deletes });

function* drawn(count: number, draw: () => Program): Generator<Program> {
  for (let made = 0; made < count; made++) yield draw();
}

/** For an object, whose operations are all that can be interleaved. Its first run shows its features. */
export function operationRung({ bounds, program, seed, runs = 200 }: StoreSettings, features: Features): Rung {
  const random = new Random(seed, 0, 0);
  const rung = new Rung(
    bounds,
    () => drawn(runs, () => program ?? randomProgram(withRanges(bounds, features), random)),
    (each) => [{ grain: 'callbacks', strategy: headStart(opensByDeleting(each), uniform(random)) }],
    () => nameOf(withRanges(bounds, features), program),
  );
  rung.required = true;
  return rung;
}

const DEPTHS = [
  ['callbacks', 1],
  ['awaits', 1],
  ['callbacks', 2],
  ['awaits', 2],
] as const;

export function ladder(settings: StoreSettings, { features, choices, strayed }: Terrain): Rung[] {
  const { program, seed, exhaustive, preemptions, climbs } = settings;
  const bounds = withRanges(settings.bounds, features);
  let streams = 0;
  const stream = (): Random => new Random(seed, ++streams, 0);

  /** Node's own order, and then every schedule of a grain with at most so many preemptions. */
  function systematic(
    shape: Shape,
    programs: () => Iterable<Program>,
    grain: Grain,
    bound: number,
    { prelude = false, audited = false } = {},
  ): Rung {
    function* schedules(): ReturnType<Schedules> {
      yield { grain: 'node', strategy: nodeOrder };
      for (const strategy of depthFirst(bound, strayed))
        yield { grain, strategy: headStart(prelude, strategy), audited };
    }
    const few = bound === Infinity ? '' : ` with up to ${counted(bound, 'preemption')}`;
    const where = grain === 'callbacks' ? ' at timers and calls' : '';
    const words = (all: boolean): string =>
      `${nameOf(shape, program)}${audited ? ', then a reader' : ''}: ${all ? 'all' : 'some'} schedules${few}${where}`;
    return new Rung(shape, program ? () => [program] : programs, schedules, words);
  }

  function swarm(shape: Shape): Rung {
    const random = stream();
    function* schedules(each: Program): ReturnType<Schedules> {
      const size = opsOf(each).length + each.flat().length;
      for (let made = 0; made < 4; made++) {
        const [grain, changes] = [random.below(2) ? 'awaits' : 'callbacks', random.below(5)] as const;
        const strategy = changes ? priorities(random, changes, size * choices[grain]) : uniform(random);
        yield { grain, strategy: headStart(opensByDeleting(each), strategy) };
      }
    }
    const count = program && !settings.runs && !settings.budget ? 500 : Infinity;
    const programs = (): Iterable<Program> => drawn(count, () => program ?? randomProgram(shape, random));
    return new Rung(shape, programs, schedules, () => `${nameOf(shape, program)}: random schedules`);
  }

  if (exhaustive || preemptions !== undefined) {
    const all = (grain: Grain, bound: number): Rung => systematic(bounds, () => everyProgram(bounds), grain, bound);
    const most = preemptions ?? Infinity;
    const whole = all('awaits', most);
    whole.required = true;
    // Depth first, a large bound comes to the early preemptions last, so the small bounds run beside it.
    return [...DEPTHS.filter(([, bound]) => bound < most).map(([grain, bound]) => all(grain, bound)), whole];
  }

  if (!climbs) {
    const sample = ([grain, bound]: (typeof DEPTHS)[number]): Rung => {
      const random = stream();
      return systematic(bounds, () => drawn(Infinity, () => randomProgram(bounds, random)), grain, bound);
    };
    return [...DEPTHS.slice(0, program ? 4 : 2).map(sample), swarm(bounds)];
  }

  const small = (changes: Partial<Shape>, grain: Grain, bound: number): Rung => {
    const shape = { threads: 2, txns: 1, ops: 2, vars: 2, ...changes };
    // Only a later read shows that a write was lost, or that two commits were mixed.
    const rung = systematic(shape, () => tellingPrograms(shape, stream()), grain, bound, {
      audited: shape.threads === 2,
    });
    // Most faults need no more than the plainest programs and one preemption.
    if (bound === 1 && Object.keys(changes).length === 0) rung.weight = 4;
    return rung;
  };
  const aborts = features.rollback;
  const ranged = withRanges({ threads: 2, txns: 2, ops: 2, vars: 2 }, features);
  const phantoms = (): Program[] => phantomPrograms(ranged, stream());
  return [
    ...DEPTHS.map(([grain, bound]) => small({}, grain, bound)),
    small({ threads: 3, ops: 1 }, 'callbacks', 2),
    small({ threads: 3, ops: 1 }, 'awaits', 1),
    small({ threads: 3 }, 'callbacks', 1),
    small({ txns: 2, ops: 1 }, 'awaits', 1),
    ...(aborts ? [small({ aborts }, 'awaits', 1), small({ txns: 2, ops: 1, aborts }, 'awaits', 1)] : []),
    ...(features.scan || features.delete ? [small(withRanges({ ...ranged, txns: 1 }, features), 'awaits', 1)] : []),
    ...(features.delete ? [systematic(ranged, phantoms, 'awaits', 1, { prelude: true })] : []),
    swarm({ threads: 3, txns: 1, ops: 3, vars: 2 }),
    swarm({ threads: 3, txns: 2, ops: 2, vars: 2, values: 2 }),
    swarm(withRanges({ threads: 4, txns: 2, ops: 3, vars: 3, aborts }, features)),
  ];
}
