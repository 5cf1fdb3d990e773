// What a search has covered so far, and what that allows it to say.
import { counted } from '../../../spec/text.js';
import { vacuity } from '../../evidence/partial-result.js';
import type { Result, RungResult } from '../../evidence/result.js';
import { printProgram } from '../../questions/tm/clients/program.js';
import { TmMeter } from '../../questions/tm/meter.js';
import type { StoreSettings } from '../options.js';
import type { Run } from '../run.js';
import type { Subject } from '../subject.js';
import type { Rung } from './rungs.js';

/** What a run costs besides its steps, in steps. */
const OVERHEAD = 20;

export class Tally {
  runs = 0;
  steps = 0;
  /** The same choices have once led to other options. */
  strayed = false;
  private readonly meter = new TmMeter();
  private readonly runsOf = new Map<Rung, number>();
  private latest?: Rung;
  private name?: string;
  private overruled = false;
  /** Why a pass would mean too little. */
  private doubt?: string;

  constructor(
    private readonly subject: Subject,
    private readonly settings: StoreSettings,
  ) {}

  add(rung: Rung, run: Run): void {
    const { meter } = this;
    run.history.events.reduce<ReturnType<TmMeter['record']>>((open, event) => meter.record(open, event), meter.start);
    this.latest = rung;
    this.name = run.name;
    this.steps += run.steps + OVERHEAD;
    this.runs++;
    this.runsOf.set(rung, (this.runsOf.get(rung) ?? 0) + 1);
    this.overruled ||= run.overruled;
    if (run.halt !== 'endless' && !(run.halt && run.unsure)) return;
    const waiting = run.waiting.map(([client, call]) => `${client} in ${call}`).join(', ');
    const how =
      run.halt === 'endless'
        ? `it took ${counted(run.steps, 'step')}`
        : `every unfinished client was blocked for ${this.settings.timing.stuckAfter} ms`;
    this.doubt ??= `a run of '${printProgram(run.program)}' was given up: ${how} (${waiting})`;
  }

  /** `limit` names what ended the search early, if anything did. */
  result(fallbackName: string, rungs: readonly Rung[], limit?: string): Result {
    const { subject, meter, runs } = this;
    const { criterion, bounds, seed, program, exhaustive } = this.settings;
    const uncontrolled = [...subject.scheduler.outside.used];
    if (this.strayed && uncontrolled.length === 0) uncontrolled.push('something that differs from one run to the next');
    const required = rungs.find((rung) => rung.required);
    const tried = rungs.filter((rung) => this.runsOf.has(rung));
    const stopped = limit && (limit === 'interrupted' ? limit : `the ${limit} budget ran out`);
    const reason =
      this.doubt ??
      // Once each rung of a ladder has been tried, a limit only ends the climb.
      (required || tried.length < rungs.length ? stopped : undefined) ??
      (exhaustive && uncontrolled.length > 0 ? `nothing can be proved with ${uncontrolled[0]}` : undefined) ??
      (exhaustive && this.overruled ? 'a client polls or retries, so the schedules have no end' : undefined) ??
      vacuity(meter.evidence());
    const resultOf = (rung: Rung): RungResult => ({
      property: criterion,
      search: 'random',
      outcome: 'sampled',
      bounds: { retries: 0, ...rung.shape },
      scope: rung.describe(),
      runs: this.runsOf.get(rung),
    });
    return {
      model: this.name ?? fallbackName,
      property: criterion,
      ...(reason ? { verdict: 'unknown', reason } : { verdict: 'holds' }),
      search: exhaustive ? 'exhaustive' : 'random',
      runs,
      seed,
      bounds,
      scope: (required ?? this.latest ?? rungs[0]).describe(),
      ...(program && { program: printProgram(program) }),
      coverage: meter.coverage,
      ...(!required && { rungs: tried.map(resultOf) }),
      ...(stopped && !reason && { stopped }),
      ...(subject.controlled && { uncontrolled }),
    };
  }
}
