// One run of a model under a workload. The clients are those of the searches; this paces them and watches their events.
import { ModelError } from '../../hw/machine/errors.js';
import type { Scope, TmModel } from '../../hw/machine/tm.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import type { Event, Key } from '../../spec/history/history.js';
import { counted } from '../../spec/text.js';
import { runClient } from '../questions/tm/clients/client.js';
import { COMMIT, type Script } from '../questions/tm/clients/script.js';
import type { Gauge, Totals } from './measures.js';
import { type Core, Processor, waitsFor } from './processor.js';
import { Random } from './random.js';
import { type Drawn, drawOps, extentOf, keyAt, type Workload } from './workload.js';

/** Aborts for each thread, with no commit among them, that are taken for a livelock. */
const MAX_ABORTS = 1000;
const MAX_LISTED_KEYS = 1e6;

function scopeOf(workload: Workload): Scope {
  const [{ threads }, objects] = [workload, extentOf(workload)];
  let keys: Key[] | undefined;
  return {
    threads,
    get keys() {
      if (objects > MAX_LISTED_KEYS)
        throw new ModelError(`a daemon lists the keys, which it can for up to ${counted(MAX_LISTED_KEYS, 'object')}`);
      keys ??= Array.from({ length: objects }, (_, address) => keyAt(address));
      return keys;
    },
  };
}

export class Run {
  private readonly timing: Random;
  private readonly processor: Processor;
  private readonly clients: Core[];
  private readonly finished = new Set<Core>();
  /** In lock step, those that have committed and wait for the rest. */
  private parked: Core[] = [];
  private commits = 0;
  private abortsInARow = 0;
  private stepsAtLastEvent = 0;
  /** Steps without an event that are taken for spinning. A thread may poll through the longest rest of another. */
  private readonly patience: number;

  constructor(
    private readonly model: TmModel,
    private readonly workload: Workload,
    private readonly index: number,
    private readonly gauges: readonly Gauge[],
  ) {
    const { threads, work, backoff, think = 0, miss, seed } = workload;
    this.timing = new Random(seed, index, 0);
    this.processor = new Processor(this.timing, miss);
    this.clients = Array.from({ length: threads }, (_, i) => this.client(i + 1));
    const scope = scopeOf(workload);
    const daemons = Object.entries(model.daemons ?? {}).map(([name, daemon]): Core => {
      // Wrapped, so that what the call itself throws is blamed on the daemon.
      const code = (function* () {
        yield* daemon(scope);
      })();
      return { name, code, emitted: () => 0 };
    });
    for (const core of [...this.clients, ...daemons]) this.processor.resume(core);
    this.patience = 1e6 + 40 * Math.max(work, backoff, think) * (threads + daemons.length);
  }

  private client(thread: number): Core {
    const { model, workload } = this;
    const { threads, txns, seed } = workload;
    // A stream of its own, so that every model is given the same transactions.
    const random = new Random(seed, this.index, thread);
    let drawn = 0;
    const draw = (): Drawn[] => drawOps(workload, random, thread, 1 + (drawn++ * threads + thread - 1) * workload.ops);
    let ops = draw();
    let left = txns;
    let { work } = workload;
    // Until it asks for its next request, an attempt is beginning, or repeating what a partial rollback has kept.
    let beginning = false;
    // One script stands for each transaction in turn, so that they need not all be in memory.
    const script: Script = {
      get readOnly() {
        return model.declaresReadOnly === true && ops.every(({ type }) => type === 'read');
      },
      get ops() {
        return ops;
      },
      next: ({ length }) => {
        beginning = false;
        work = ops[length]?.work ?? workload.work;
        return length < ops.length ? [ops[length]] : [COMMIT];
      },
      recall: () => undefined,
    };
    const transactions = new Array<Script[]>(txns).fill([script]);
    const core: Core = {
      name: `thread ${thread}`,
      code: runClient(model, {
        thread,
        threads,
        retries: Number.MAX_SAFE_INTEGER,
        resumes: Infinity,
        endless: false,
        transactions,
      }),
      emitted: (emitted) => {
        const event = emitted as Event;
        this.record(event, thread);
        if (event.type === 'committed' && --left === 0) this.finished.add(core);
        else if (event.type === 'committed' || (event.type === 'aborted' && workload.redraw)) ops = draw();
        beginning ||= event.type === 'begin';
        return beginning && event.type !== 'aborted' ? 0 : this.restAfter(event, core, work);
      },
    };
    return core;
  }

  private record(event: Event, thread: number): void {
    for (const gauge of this.gauges) gauge.see?.(event, thread, this.processor.now);
    this.stepsAtLastEvent = this.processor.steps;
    if (event.type === 'aborted') this.abortsInARow++;
    if (event.type !== 'committed') return;
    this.commits++;
    this.abortsInARow = 0;
  }

  private restAfter({ type }: Event, core: Core, work: number): number {
    const { backoff, think, lockStep } = this.workload;
    if (type === 'aborted') return this.timing.exponential(backoff);
    if (type === 'value' || type === 'ok') return lockStep ? this.untilBeat() : this.timing.exponential(work);
    if (type !== 'committed') return 0;
    if (!lockStep) return think ? this.timing.exponential(think) : 0;
    if (this.parked.push(core) === this.clients.length) {
      for (const each of this.parked) this.processor.resume(each, this.untilBeat());
      this.parked = [];
    }
    return Infinity;
  }

  private untilBeat(): number {
    const { work } = this.workload;
    const left = work - (this.processor.now % work);
    // Rounding can leave a thread that woke on a beat just short of it.
    return left < work * 1e-6 ? left + work : left;
  }

  /** Goes on for up to `turns`, and has totals once every transaction has committed. */
  proceed(turns: number): Totals | undefined {
    const { processor, workload } = this;
    const { threads, txns } = workload;
    for (let turn = 0; turn < turns; turn++) {
      const core = processor.turn();
      if (this.commits === threads * txns)
        return { commits: this.commits, steps: processor.steps, time: processor.now };
      if (!core) throw this.deadlock();
      if (core.done && !this.finished.has(core) && this.clients.includes(core))
        throw new ModelError(`${core.name} crashed, so its transactions cannot all commit`);
      if (processor.steps - this.stepsAtLastEvent > this.patience) {
        throw new ModelError(
          `${core.name} spins: no operation began or ended in ${counted(Math.round(this.patience), 'step')}. ` +
            'To wait for another thread, block in until().',
        );
      }
      if (this.abortsInARow >= MAX_ABORTS * threads) {
        const aborts = counted(this.abortsInARow, 'abort');
        throw new OutOfBudget('aborts', `nothing committed in ${aborts}; try more backoff or more objects`);
      }
    }
    return undefined;
  }

  private deadlock(): ModelError {
    const blocked = this.clients.filter((core) => core.blocked);
    const after = `after ${counted(this.commits, 'commit')}`;
    const others = blocked.length > 4 ? [`and ${blocked.length - 4} more`] : [];
    return new ModelError(`deadlock ${after}: ${[...blocked.slice(0, 4).map(waitsFor), ...others].join('; ')}`);
  }
}
