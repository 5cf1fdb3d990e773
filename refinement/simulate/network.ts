// One run of a distributed TM: every node starts one transaction at time 0, and a message takes as long as its way.
import type { Greedy } from '../../impl/distributed-tm/greedy.js';
import type { Distributed } from '../../impl/distributed-tm/protocol.js';
import type { Step, World } from '../../impl/distributed-tm/state.js';
import { type Moment, timedRun } from '../../impl/distributed-tm/timed.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import { InputError } from '../../spec/errors.js';
import type { Event } from '../../spec/history/history.js';
import { counted } from '../../spec/text.js';
import type { Op } from '../questions/tm/clients/program.js';
import type { Gauge, Totals } from './measures.js';
import { Random } from './random.js';
import { drawOps, type Workload } from './workload.js';

/** Every step copies what each node knows of each object. */
const MAX_OPERATIONS = 128;
const MAX_STEPS = 100_000;

export interface Network {
  readonly id: string;
  readonly protocol: Distributed;
  readonly parameters: { readonly diameter: number };
  tuned(changes: { diameter?: number }): Network;
}

export function networkOf(protocol: Distributed, diameter = 100): Network {
  if (!(diameter >= 1 && diameter <= 1e9))
    throw new InputError(`diameter must be a number from 1 to 1e9, not ${diameter}`);
  const tuned: Network['tuned'] = (changes) => networkOf(protocol, changes.diameter ?? diameter);
  return { id: protocol.id, protocol, parameters: { diameter }, tuned };
}

/** One access to each object: an update, if any of the operations writes it. */
const wordsOf = (ops: readonly Op[]): string[] =>
  [...new Set(ops.map(({ key }) => key))].map(
    (key) => (ops.some((op) => op.key === key && op.type === 'write') ? 'u' : 'r') + key,
  );

export class NetworkRun {
  private readonly rules: Greedy;
  private readonly moments: Iterator<Moment>;
  private world: World;
  private totals: Totals;

  constructor(
    { id, protocol, parameters: { diameter } }: Network,
    workload: Workload,
    index: number,
    private readonly gauges: readonly Gauge[],
  ) {
    const { threads, txns, ops, work, seed, lockStep, redraw } = workload;
    if (txns !== 1 || lockStep || redraw)
      throw new InputError(
        `${id} runs one transaction on each node: give --txns 1, and neither --lock-step nor --redraw`,
      );
    if (workload.think || workload.miss)
      throw new InputError(`${id} has no caches and no second transaction: give neither --miss nor --think`);
    if (threads * ops > MAX_OPERATIONS)
      throw new InputError(`for ${id}, threads times ops must be at most ${MAX_OPERATIONS}`);
    const program = Array.from({ length: threads }, (_, i) =>
      wordsOf(drawOps(workload, new Random(seed, index, i + 1), i + 1, 1)),
    );
    // The nodes lie on a line, each in the same place for every protocol.
    const place = (node: number): number => new Random(seed, index, -1 - node).uniform() * (diameter - 1);
    const timing = new Random(seed, index, 0);
    this.rules = protocol.rules(program);
    this.world = this.rules.initial;
    this.totals = { commits: threads, steps: 0, time: 0 };
    this.moments = timedRun(this.rules, {
      distance: (from, to) => (from === to ? 0 : 1 + Math.abs(place(from) - place(to))),
      work: () => timing.exponential(work),
    });
  }

  /** Goes on for up to `turns`, and has totals once every transaction has committed. */
  proceed(turns: number): Totals | undefined {
    for (let turn = 0; turn < turns; turn++) {
      const { done, value } = this.moments.next();
      if (done) return this.totals;
      const { step, time, travel } = value as Moment;
      for (const event of this.events(step)) for (const gauge of this.gauges) gauge.see?.(event, step.node, time);
      this.world = step.next;
      this.totals = { ...this.totals, steps: this.totals.steps + 1, time, travel };
      if (this.totals.steps === MAX_STEPS)
        throw new OutOfBudget('steps', `not all had committed after ${counted(MAX_STEPS, 'step')}`);
    }
    return undefined;
  }

  /** The requests and outcomes in a step of one node. */
  private *events({ node, action, next }: Step): Iterable<Event> {
    const [before, after] = [this.world.sites[node], next.sites[node]];
    if (!before) return;
    const tx = before.attempt;
    const aborts = action.startsWith('abort');
    // An attempt can be aborted during its first access, which is also a restart.
    if (before.done === 0 && (aborts || after.done > 0)) yield { type: 'begin', tx };
    if (aborts) yield { type: 'aborted', tx };
    if (after.committed && !before.committed)
      yield* [
        { type: 'tryCommit', tx },
        { type: 'committed', tx },
      ] as const;
    if (after.done <= before.done) return;
    const { object, writes } = this.rules.accesses[node][before.done];
    const key = this.rules.objects[object];
    yield writes ? { type: 'write', tx, key, value: tx } : { type: 'read', tx, key };
  }
}
