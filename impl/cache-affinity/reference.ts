// Probe and Probe-Z (Chan, Lam and Wang), as a layer over any TM: each zone has a gate, and a daemon that moves its quota
// towards the most commits in a unit of time.
import {
  type Cell,
  cell,
  cells,
  load,
  repeat,
  rmw,
  type Steps,
  store,
  until,
  untilAll,
} from '../../hw/machine/instructions.js';
import type { Context, Scope, TmModel, Transaction } from '../../hw/machine/tm.js';
import type { GatedModel } from '../parts/admission/audit.js';
import { Gated, type Occupancy } from '../parts/admission/gate.js';
import { sleep } from '../parts/cycles.js';
import { type Course, climb, type Sample, START } from './controller.js';

export interface Word extends Occupancy {
  readonly peak: number;
}

/** By gate. They are not synchronized, on purpose. */
const counters = { commits: cells('commits', 0), aborts: cells('aborts', 0) };

/** Ours: threads are dealt to the zones in turn. */
export const firstZone = (thread: number, zones: number): number => (thread - 1) % zones;

export class Probe extends Gated<Word> {
  constructor(
    inner: Transaction,
    gates: readonly Cell<Word>[],
    { thread }: Context,
    readonly sampled: boolean,
  ) {
    super(inner, gates[firstZone(thread, gates.length)]);
  }

  entered({ active, quota, peak }: Word): Word {
    return { active: active + 1, quota, peak: Math.max(peak, active + 1) };
  }

  left(word: Word): Word {
    return { ...word, active: word.active - 1 };
  }

  override *leave(outcome: 'commits' | 'aborts'): Steps {
    yield* super.leave(outcome);
    if (!this.sampled) return;
    const counter = counters[outcome](this.gate.name);
    yield* store(counter, (yield* load(counter)) + 1);
  }
}

export class Tuner {
  course = START;
  laps = 0;

  constructor(
    readonly gate: Cell<Word>,
    readonly warmup: number,
    readonly maxLaps: number,
    readonly lap: number,
  ) {}

  *tick(): Steps<boolean> {
    const [commits, aborts] = [counters.commits(this.gate.name), counters.aborts(this.gate.name)];
    if (this.lap > 0) yield* sleep(this.lap);
    yield* until(this.gate, ({ peak, active }) => peak !== 0 || active !== 0);
    this.laps = Math.min(this.laps + 1, this.maxLaps);
    // Further laps would change nothing, so it waits for a full sample.
    if (this.laps === this.maxLaps) yield* untilAll([commits, aborts], (some, others) => some + others >= this.warmup);
    const sample = { commits: yield* load(commits), aborts: yield* load(aborts), laps: this.laps };
    if (sample.commits + sample.aborts < this.warmup) return false;
    this.course = yield* this.retune(sample, this.course);
    this.laps = 0;
    yield* store(commits, 0);
    yield* store(aborts, 0);
    return false;
  }

  *retune(sample: Sample, last: Course): Steps<Course> {
    const before = yield* rmw(this.gate, (word) => this.retuned(word, climb(word, sample, last).quota));
    return climb(before, sample, last).course;
  }

  /** The floor of 1 is our repair. */
  retuned({ active }: Word, quota: number): Word {
    return { active, quota: Math.max(1, quota), peak: 0 };
  }
}

export interface Options {
  readonly id?: string;
  readonly zones?: number;
  /** A fixed quota, with no daemon. With 0 it is tuned. */
  readonly quota?: number;
  /** Ours: where a tuned quota starts. By default, at the number of threads. */
  readonly start?: number;
  /** The attempts that make a sample. */
  readonly warmup?: number;
  /** Ours: the daemon counts no more laps than this, or a search would not end. */
  readonly laps?: number;
  /** How long the daemon sleeps in each lap. For a simulation: a search would never see the same time twice. */
  readonly sleep?: number;
  readonly Variant?: typeof Probe;
  readonly Daemon?: typeof Tuner;
}

export function probeOver(base: TmModel, options: Options = {}): GatedModel {
  const { id = `cache-affinity/${base.id}`, zones = 1, quota = 0, warmup = 1, laps = 1 } = options;
  const { start, Variant = Probe, Daemon = Tuner } = options;
  const each = Array.from({ length: zones }, (_, zone) => zone);
  const gates = (threads: number): Cell<Word>[] =>
    each.map((zone) => cell(`gate${zone + 1}`, { active: 0, quota: quota || start || threads, peak: 0 }));
  const tuning = (zone: number) => (scope: Scope) => {
    const tuner = new Daemon(gates(scope.threads)[zone], warmup, laps, options.sleep ?? 0);
    return repeat(tuner, () => tuner.tick());
  };
  const tuners = quota === 0 ? each.map((zone) => [`tuner ${zone + 1}`, tuning(zone)]) : [];
  return {
    ...base,
    id,
    // The gate's steps now lie between the base's and the events.
    eventsAreSteps: false,
    formulas: undefined,
    transaction: (context) => new Variant(base.transaction(context), gates(context.threads), context, quota === 0),
    gates,
    daemons: { ...base.daemons, ...Object.fromEntries(tuners) },
  };
}
