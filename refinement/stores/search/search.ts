// Climbs the rungs in rounds, so that a shallow fault on a high rung is not kept waiting by the depth of a low one.
import { performance } from 'node:perf_hooks';
import { InputError } from '../../../spec/errors.js';
import { counted } from '../../../spec/text.js';
import { vacuity } from '../../evidence/partial-result.js';
import type { Result } from '../../evidence/result.js';
import { printProgram } from '../../questions/tm/clients/program.js';
import { TmMeter } from '../../questions/tm/meter.js';
import type { Progress } from '../../search/control.js';
import { counterexampleOf } from '../evidence/counterexample.js';
import { DEADLOCK, type Failure, Judge } from '../judge.js';
import type { StoreSettings } from '../options.js';
import { execute, LIMIT, PROBE, type Run, type Trial } from '../run.js';
import { following, nodeOrder } from '../schedule/strategies.js';
import type { Grain } from '../schedule/task.js';
import type { Subject } from '../subject.js';
import { ladder, operationRungs, type Rung } from './rungs.js';
import { shrink } from './shrink.js';

/** How far a ladder is climbed: by steps, which answer alike everywhere, unless the store is so slow that time ends first. */
export interface Effort {
  readonly steps: number;
  readonly seconds: number;
}

export interface Conditions {
  /** For an adapter that has none. */
  readonly name: string;
  readonly effort: Effort;
  /** Names the limit that has been reached, if any. */
  stop(): string | undefined;
  progress?(progress: Progress): void;
}

export interface Found {
  readonly result: Result;
  readonly failure?: Failure;
}

/** A rung's steps in one round; and what a run costs besides its steps. */
const [SLICE, OVERHEAD] = [4000, 20];
const SHRINK_SECONDS = 20;

interface Climb extends Rung {
  runs: number;
  complete: boolean;
}

export const again = ({ program, keys, grain, moves }: Run): Trial => ({
  program,
  keys,
  grain,
  strategy: following(moves),
});

class Search {
  private readonly meter = new TmMeter();
  private readonly judge: Judge;
  private readonly started = performance.now();
  private rungs: Climb[] = [];
  private name?: string;
  private runs = 0;
  private steps = 0;
  private cutOff = 0;
  /** Why a pass would mean too little. */
  private doubt?: string;
  private strayed = false;
  private ended?: string;

  constructor(
    private readonly subject: Subject,
    private readonly settings: StoreSettings,
    private readonly conditions: Conditions,
  ) {
    this.judge = new Judge(settings.criterion, conditions.stop);
  }

  async run(): Promise<Found> {
    const { subject, settings, conditions, judge } = this;
    const rungs = subject.controlled ? await this.survey() : operationRungs(settings);
    this.rungs = rungs.map((rung) => ({ ...rung, runs: 0, complete: false }));
    const first = await this.climb();
    if (!first) return { result: this.result() };
    const deadline = performance.now() + (subject.controlled ? 1000 * SHRINK_SECONDS : Infinity);
    // It has waited once for as long as asked, and knows now that nothing comes.
    const { timing } = subject.scheduler.outside;
    if (first.property === DEADLOCK) timing.stuckAfter = Math.min(timing.stuckAfter, 100);
    const late = (): unknown => conditions.stop() ?? performance.now() > deadline;
    const failure = await shrink(subject, judge, first, settings.bounds.vars, late);
    const { thrown, program } = failure.run;
    // What one client alone meets is a fault of the adapter's, and no race.
    if (thrown?.error instanceof InputError && (program.length === 1 || !subject.controlled)) throw thrown.error;
    const result = this.result();
    const counterexample = await counterexampleOf(subject, failure, result.model, settings.criterion);
    const { reason, ...facts } = result;
    return { result: { ...facts, verdict: 'violated', counterexample }, failure };
  }

  /** One client alone shows what the store offers, and how long its operations are. */
  private async survey(): Promise<Rung[]> {
    const probe = (grain: Grain): Promise<Run> => execute(this.subject, { ...PROBE, grain, strategy: nodeOrder });
    const [coarse, fine] = [await probe('callbacks'), await probe('awaits')];
    const each = ({ moves }: Run): number => Math.ceil(moves.length / 3);
    const strayed = (): void => {
      this.strayed = true;
    };
    const choices = { node: 0, callbacks: each(coarse), awaits: each(fine) };
    return ladder(this.settings, { features: fine.features, choices, strayed });
  }

  private async climb(): Promise<Failure | undefined> {
    const { rungs, conditions, settings } = this;
    const required = rungs.filter((rung) => rung.required);
    const { steps, seconds } = conditions.effort;
    const elapsed = (): number => (performance.now() - this.started) / 1000;
    const share = (): number => {
      if (required.length > 0) return 0;
      if (settings.budget !== undefined) return elapsed() / settings.budget;
      return settings.runs ? this.runs / settings.runs : Math.max(this.steps / steps, elapsed() / seconds);
    };
    while ((required.length > 0 ? required : rungs).some(({ complete }) => !complete)) {
      for (const rung of rungs) {
        // A slow store must reach the high rungs too.
        const [limit, until] = [
          this.steps + SLICE,
          elapsed() + (settings.runs ? Infinity : seconds / rungs.length / 2),
        ];
        while (!rung.complete && this.steps < limit && elapsed() < until) {
          this.ended = conditions.stop();
          if (this.ended || share() >= 1) return undefined;
          const { done, value: trial } = rung.trials.next();
          rung.complete = done === true;
          const run = done ? undefined : await this.counted(rung, trial);
          const failure = run && (await this.confirmed(this.judge.failureOf(run)));
          if (failure) return failure;
          if (run?.halt && (run.unsure || !this.subject.controlled)) return undefined;
        }
        conditions.progress?.({ done: this.runs, total: share() > 0 ? Math.ceil(this.runs / share()) : this.runs });
      }
    }
    return undefined;
  }

  private async counted(rung: Climb, trial: Trial): Promise<Run> {
    const { meter, subject } = this;
    const run = await execute(subject, trial);
    run.history.events.reduce<ReturnType<TmMeter['record']>>((open, event) => meter.record(open, event), meter.start);
    this.name = run.name;
    this.steps += run.steps + OVERHEAD;
    this.runs++;
    rung.runs++;
    if (run.overruled) this.cutOff++;
    if (run.halt === 'endless' || (run.halt && run.unsure)) {
      const waiting = run.waiting.map(([client, call]) => `${client} in ${call}`).join(', ');
      const how =
        run.halt === 'endless'
          ? `it took more than ${counted(run.steps - 1, 'step')}`
          : `every unfinished client was blocked for ${subject.scheduler.outside.timing.stuckAfter} ms`;
      this.doubt ??= `a run of '${printProgram(run.program)}' was given up: ${how} (${waiting})`;
    }
    return run;
  }

  /** A failure counts if it comes again on modules that no earlier run has touched, and with far more time to end. */
  private async confirmed(failure?: Failure): Promise<Failure | undefined> {
    const { subject } = this;
    const fresh = failure && subject.forget();
    if (!failure || (!fresh && failure.run.halt !== 'stalled')) return failure;
    const run = await execute(subject, again(failure.run), { limit: failure.run.halt ? 20 * LIMIT : LIMIT });
    const repeated = this.judge.failureOf(run);
    if (repeated?.property === failure.property) return failure;
    if (repeated || failure.run.halt === 'stalled') return repeated;
    if (this.reloading) return failure;
    // Perhaps `reset` leaves something behind. If the store is at fault, the same search will show it without that.
    this.reloading = subject.forget(true);
    this.rungs.splice(0, Infinity, ...(await this.survey()).map((rung) => ({ ...rung, runs: 0, complete: false })));
    return undefined;
  }

  private reloading = false;

  private result(): Result {
    const { subject, settings, meter, rungs, runs, cutOff, ended } = this;
    const { criterion, bounds, seed, program, exhaustive } = settings;
    const uncontrolled = [...subject.scheduler.outside.used];
    if (this.strayed && uncontrolled.length === 0) uncontrolled.push('something that differs from one run to the next');
    const limit = ended ?? this.judge.exhausted;
    // Once each rung has been tried, the end of time only ends the climb.
    const early = rungs.some((rung) => rung.required || rung.runs === 0);
    const reason =
      this.doubt ??
      (limit && early ? (limit === 'interrupted' ? limit : `the ${limit} budget ran out`) : undefined) ??
      (exhaustive && uncontrolled.length > 0 ? `nothing can be proved with ${uncontrolled[0]}` : undefined) ??
      (exhaustive && cutOff > 0 ? 'a client polls or retries, so the schedules have no end' : undefined) ??
      vacuity(meter.evidence());
    const required = rungs.find((rung) => rung.required);
    return {
      model: this.name ?? this.conditions.name,
      property: criterion,
      ...(reason ? { verdict: 'unknown', reason } : { verdict: 'holds' }),
      search: exhaustive ? 'exhaustive' : 'random',
      ...{ runs, seed, bounds },
      scope: required?.scope ?? counted(rungs.filter((rung) => rung.runs > 0).length, 'rung'),
      ...(program && { program: printProgram(program) }),
      coverage: meter.coverage,
      ...(subject.controlled && {
        schedules: rungs.map(({ scope, runs, complete }) => ({ scope, runs, complete })),
        uncontrolled,
      }),
    };
  }
}

export const search = (subject: Subject, settings: StoreSettings, conditions: Conditions): Promise<Found> =>
  new Search(subject, settings, conditions).run();
