// What a search has covered so far, and what that allows it to say.
import type { Bounds } from '../../../hw/claims/query.js';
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

  get uncontrolled(): string[] {
    const { used } = this.subject.scheduler.outside;
    return used.size === 0 && this.strayed ? ['something that differs from one run to the next'] : [...used];
  }

  /** Why an exhaustive search cannot end in a proof, if that is known. */
  get unprovable(): string | undefined {
    if (!this.settings.exhaustive) return undefined;
    const [other] = this.uncontrolled;
    if (other) return `nothing can be proved with ${other}`;
    return this.overruled ? 'a client polls or retries, so the schedules have no end' : undefined;
  }

  /** `limit` names what ended the search early, if anything did. If it `failed`, its scope is the rung where it did. */
  result(fallbackName: string, rungs: readonly Rung[], limit: string | undefined, failed: boolean): Result {
    const { subject, meter, runs, uncontrolled } = this;
    const { criterion, bounds, seed, program, exhaustive, climbs } = this.settings;
    const required = rungs.find((rung) => rung.required);
    const tried = rungs.filter((rung) => this.runsOf.has(rung));
    const main = (failed ? this.latest : required) ?? tried.at(-1) ?? rungs[0];
    const stopped = limit && (limit === 'interrupted' ? limit : `the ${limit} budget ran out`);
    // Once each rung of a ladder has been tried, a limit only ends the climb.
    const cutShort = required || tried.length < rungs.length ? stopped : undefined;
    const reason = this.doubt ?? cutShort ?? this.unprovable ?? vacuity(meter.evidence());
    const boundsOf = ({ shape: { scan, delete: _, ...shape } }: Rung): Bounds => ({ retries: 0, ...shape });
    const resultOf = (rung: Rung): RungResult => ({
      property: criterion,
      search: 'random',
      outcome: 'sampled',
      bounds: boundsOf(rung),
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
      bounds: climbs ? boundsOf(main) : bounds,
      scope: main.describe(),
      ...(program && { program: printProgram(program) }),
      coverage: meter.coverage,
      ...(!required && { rungs: tried.map(resultOf) }),
      ...(stopped && !reason && { stopped }),
      ...(subject.controlled && { uncontrolled }),
    };
  }
}
