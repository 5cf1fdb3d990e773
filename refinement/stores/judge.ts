// What is wrong with a run, if anything: its history, an exception, or a deadlock.
import { checkLog } from '../../spec/check.js';
import type { Criterion } from '../../spec/criteria/definitions.js';
import { orThrow } from '../../spec/errors.js';
import { type Event, type History, prefix } from '../../spec/history/history.js';
import { reasonsWithPhantoms } from '../questions/tm/clients/ranges.js';
import type { Run } from './run.js';

export const DEADLOCK = 'deadlock-freedom';
export const EXCEPTION = 'exception';

export interface Failure {
  readonly run: Run;
  /** The criterion, `DEADLOCK` or `EXCEPTION`. */
  readonly property: string;
  /** Failures that are alike have the same: an error's class, or that it is a phantom, goes with the property. */
  readonly kind: string;
  /** As much of the run's as shows the fault. */
  readonly history: History;
  /** For a criterion, why it is not met. */
  readonly reasons: readonly string[];
}

const code = (event: Event): string =>
  `${event.tx}${event.type}${'key' in event ? event.key : ''} ${'value' in event ? event.value : 'process' in event ? event.process : ''} `;

const REMEMBERED = 100_000;

export class Judge {
  /** What ran out while a history was being decided, if anything did. */
  exhausted?: string;
  /** Most schedules give a history that another has given. */
  private readonly accepted = new Set<string>();

  constructor(
    readonly criterion: Criterion,
    private readonly stop: () => string | undefined = () => undefined,
  ) {}

  failureOf(run: Run): Failure | undefined {
    const { history, thrown, halt, unsure } = run;
    const stuck = (halt === 'blocked' || halt === 'stalled') && !unsure;
    const property = thrown ? EXCEPTION : stuck && DEADLOCK;
    const kind = `${property} ${(thrown?.error as Error | undefined)?.constructor?.name}`;
    return this.violationIn(run) ?? (property ? { run, property, kind, history, reasons: [] } : undefined);
  }

  private violationIn(run: Run): Failure | undefined {
    const { history } = run;
    const { accepted } = this;
    const key = history.events.map(code).join('');
    if (accepted.has(key)) return undefined;
    const verdict = orThrow(checkLog({ subject: history }, this.criterion, { stop: this.stop }));
    if (accepted.size > REMEMBERED) accepted.clear();
    if (verdict.verdict === 'holds') accepted.add(key);
    if (verdict.verdict === 'unknown') this.exhausted ??= verdict.budget;
    if (verdict.verdict !== 'violated') return undefined;
    const shown = prefix(history, (verdict.event?.index ?? Infinity) + 1);
    const reasons = reasonsWithPhantoms(shown, verdict);
    const kind = reasons.some((line) => line.includes('phantom')) ? 'phantom' : this.criterion;
    return { run, property: this.criterion, kind, history: shown, reasons };
  }
}
