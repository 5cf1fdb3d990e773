// A formula as an automaton over the events of a history, for searches that cannot afford to keep every history.
import { Budget, OutOfBudget } from '../deciders/budget.js';
import { printJson } from '../history/formats/json.js';
import type { Event, Key, TxId, Value } from '../history/history.js';
import { doomsFormula, HISTORY_ATOMS, historyInterval, type Moment, mentions, type Phase } from './history-atoms.js';
import { type Letter, type Reading, type Residual, Residuals } from './residual.js';
import type { Formula } from './syntax.js';

/** Every value that the domains `txns`, `keys` and `values` may turn out to have. */
export type Universe = ReadonlyMap<string, readonly Value[]>;

interface Standing {
  readonly phase: Phase;
  readonly key?: Key;
  readonly askedToAbort?: boolean;
}

interface Watch {
  readonly residual: Residual;
  /** Is the formula true of the history so far? */
  readonly accepts: boolean;
  readonly standings: ReadonlyMap<Value, Standing>;
  readonly occurred: ReadonlySet<Residual>;
  /** For each transaction and policy that a `doomed` atom asks about: the residual of Dooms, or true once it has held. */
  readonly dooms: readonly Residual[];
}

const PHASES: Partial<Record<Event['type'], Phase>> = {
  tryCommit: 'pending',
  committed: 'committed',
  aborted: 'aborted',
};

export class FormulaMonitor {
  readonly start: Watch;
  private readonly residuals: Residuals;
  private readonly policies = new Map<string, number>();
  private readonly readings = new Map<string, Reading>();

  constructor(
    formula: Formula,
    private readonly universe: Universe,
  ) {
    const residuals = new Residuals({ ...historyInterval({ events: [] }, new Budget()), domains: universe });
    const residual = residuals.of(formula);
    const dooms: Residual[] = [];
    for (const leaf of residuals.leaves) {
      if (leaf.kind !== 'atom' || leaf.name !== 'doomed' || leaf.args[1] === undefined) continue;
      const [, detection, arbitration = 'rl'] = leaf.args;
      for (const tx of universe.get('txns') ?? []) {
        const policy = `${tx} ${detection} ${arbitration}`;
        if (!this.policies.has(policy))
          this.policies.set(policy, dooms.push(residuals.of(doomsFormula(tx as TxId, detection, arbitration))) - 1);
      }
    }
    this.residuals = residuals;
    this.start = this.step({ residual, accepts: false, standings: new Map(), occurred: new Set(), dooms }, undefined);
  }

  /** Watches with equal keys accept the same continuations. */
  key({ residual, accepts, standings, occurred, dooms }: Watch): string {
    if (residual.kind === 'true' || residual.kind === 'false') return `${residual.kind} ${accepts}`;
    const ids = (rs: Iterable<Residual>): number[] => [...rs].map(({ id }) => id);
    return printJson([residual.id, accepts, ids(occurred).sort(), ids(dooms), [...standings].map(printJson).sort()]);
  }

  step(watch: Watch, event: Event | undefined): Watch {
    const { residuals } = this;
    const occurred = new Set([...watch.occurred, ...(event ? this.members(event) : [])]);
    const standing = event && watch.standings.get(event.tx);
    const key = event && ('key' in event ? event.key : standing?.key);
    const moment: Moment = {
      event,
      key,
      started: () => watch.standings.keys() as Iterable<TxId>,
      phase: (tx) => watch.standings.get(tx)?.phase ?? 'idle',
      askedToAbort: (tx) => watch.standings.get(tx)?.askedToAbort === true,
      lost: (tx, detection, arbitration) =>
        watch.dooms[this.policies.get(`${tx} ${detection} ${arbitration}`) ?? -1] === residuals.true,
    };
    const truths = residuals.leaves.filter((leaf) =>
      leaf.kind === 'atom' ? HISTORY_ATOMS.get(leaf.name)?.holds(moment, leaf.args) : occurred.has(leaf),
    );
    const [open, last] = [this.reading(truths, false), this.reading(truths, true)];
    const standings = new Map(watch.standings);
    if (event) {
      const phase = PHASES[event.type] ?? 'active';
      standings.set(event.tx, {
        phase,
        key: 'key' in event ? key : undefined,
        askedToAbort: event.type === 'tryAbort',
      });
    }
    return {
      residual: open.continuing(watch.residual),
      accepts: last.ending(watch.residual) === residuals.true,
      standings,
      occurred,
      dooms: watch.dooms.map((r) => (last.ending(r) === residuals.true ? residuals.true : open.continuing(r))),
    };
  }

  /** The members of quantified domains that an event brings. */
  private members(event: Event): Residual[] {
    return mentions(event, {}).flatMap(([domain, value]) => {
      const quantified = this.residuals.leaves.filter((leaf) => leaf.kind === 'member' && leaf.domain === domain);
      if (this.residuals.quantified.has(domain) && !this.universe.get(domain)?.includes(value)) {
        throw new OutOfBudget(
          'monitor',
          `a run has the value ${value}, which no program writes; search --without summary`,
        );
      }
      return quantified.filter((leaf) => leaf.kind === 'member' && leaf.value === value);
    });
  }

  private reading(truths: readonly Residual[], final: boolean): Reading {
    const key = `${final}${truths.map(({ id }) => id)}`;
    const letter: Letter = (leaf) => truths.includes(leaf) || (leaf.kind === 'member' && !final ? undefined : false);
    if (!this.readings.has(key)) this.readings.set(key, this.residuals.reading(letter));
    return this.readings.get(key) as Reading;
  }
}
