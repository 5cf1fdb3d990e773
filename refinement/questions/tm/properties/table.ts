// The properties that can be asked of a TM.
import { modelCode } from '../../../../hw/machine/errors.js';
import type { Machine } from '../../../../hw/machine/machine.js';
import type { Scope, TmModel } from '../../../../hw/machine/tm.js';
import { criteria } from '../../../../spec/criteria/definitions.js';
import { InputError, oneOf } from '../../../../spec/errors.js';
import type { Event, Value } from '../../../../spec/history/history.js';
import { type IsolationProperty, isolationProperties } from '../../../../spec/properties/isolation.js';
import { neverAborts, type ProgressCondition, progressConditions } from '../../../../spec/properties/progress.js';
import { keepingHistory } from '../../monitors.js';
import type { Settings } from '../../options.js';
import { DEADLOCK_FREEDOM, type Oracle } from '../../question.js';
import type { Program, Routine } from '../clients/program.js';
import { everyProgram, isolationPrograms, noEffectPrograms, wakeUpPrograms } from '../clients/workloads.js';
import { criterionOracle } from './criteria.js';
import { fifoOracle } from './fifo.js';
import { FORMULAS, formulaOracle, historyFormula } from './formulas.js';
import { noEffectOracle, wakeUpOracle } from './waiting.js';

/** What the runs of a space can mention. */
export interface Extent extends Scope {
  /** The greatest transaction id. */
  readonly transactions: number;
  /** Absent when the clients compute their keys and values. */
  values?(): readonly Value[];
}

export interface Property {
  oracle(machine: Machine<Event>, extent: Extent): Oracle<Event>;
  /** Renaming threads may change whether it holds. */
  readonly namesThreads?: boolean;
  /** It can tell when an operation is invoked sooner or answered later, so each event must be a step of its own. */
  readonly seesGaps?: boolean;
  /** Clients retry without end; and if `endless`, they also start their transactions over. */
  readonly liveness?: { readonly endless: boolean };
  /** Clients retry without end, though the property is about the runs that do end. */
  readonly persistent?: boolean;
  /** Clients run these, instead of any reads and writes. */
  readonly routines?: readonly Routine[];
  /** A given program may have these too. */
  readonly admits?: readonly Routine[];
  /** Its programs are few enough to be named in a report. */
  readonly idioms?: boolean;
  /** The programs, where they are searched one by one. */
  programs?(): Iterable<Program>;
}

function formula(text: string, summarize: boolean, namesThreads: boolean): Property {
  const parsed = historyFormula(text);
  const oracle: Property['oracle'] = (_, { transactions, keys, values }) => {
    const txns = Array.from({ length: transactions }, (_, i) => i + 1);
    if (!summarize || !values) return formulaOracle(parsed);
    return formulaOracle(parsed, () => new Map(Object.entries({ txns, keys, values: [...new Set([0, ...values()])] })));
  };
  return { oracle, namesThreads, seesGaps: true };
}

const invariant = (name: string, holds: NonNullable<TmModel['invariants']>[string]): Property => ({
  namesThreads: true,
  oracle: (machine, { keys, threads }) => ({
    invariant: (state) =>
      modelCode(`the invariant ${name}`, () => holds((cell) => machine.peek(state, cell), { keys, threads }))
        ? undefined
        : `Required: the invariant ${name} holds in every state. It is false after the last step.`,
  }),
});

const noAborts: Oracle<Event> = {
  monitor: () =>
    keepingHistory({
      holds: (events) => neverAborts({ events }),
      key: (events) => String(events.flatMap(({ type, tx }) => (type === 'tryAbort' ? [tx] : [])).sort()),
    }),
  judge(events) {
    const at = events.findIndex(
      ({ type }, i) => type === 'aborted' && !neverAborts({ events: events.slice(0, i + 1) }),
    );
    if (at < 0) return undefined;
    return {
      events: at + 1,
      explanation: ['Required: no transaction aborts unless its client asks it to.', `T${events[at].tx} did.`],
    };
  },
};

function progress(condition: ProgressCondition, model: TmModel, { bounds }: Settings): Property {
  return {
    liveness: { endless: condition === 'starvation-freedom' },
    programs: () => everyProgram({ ...bounds, aborts: false }, model.declaresReadOnly === true),
    oracle: (machine) => ({
      liveness: {
        condition,
        unfinished: (state) => machine.unfinished(state),
        commits: ({ type }) => type === 'committed',
        aborts: ({ type }) => type === 'aborted',
        ambient: (actor) => machine.isBuffer(actor),
        stemAborts: bounds.retries + 1,
        rewinds: model.rewind !== undefined,
      },
    }),
  };
}

export function propertyOf(model: TmModel, settings: Settings): Property & { readonly name: string } {
  const summarize = !settings.without.includes('summary');
  if (settings.itl !== undefined) return { name: 'itl', ...formula(settings.itl, summarize, true) };

  const table = new Map<string, () => Property>();
  for (const criterion of criteria)
    table.set(criterion, () => ({
      oracle: (_, extent) => criterionOracle(criterion, extent, summarize),
    }));
  table.set(DEADLOCK_FREEDOM, () => ({ oracle: () => ({}) }));
  table.set('never-aborts', () => ({ oracle: () => noAborts }));
  for (const condition of Object.keys(progressConditions) as ProgressCondition[])
    table.set(condition, () => progress(condition, model, settings));
  for (const [name, criterion] of Object.entries(isolationProperties)) {
    table.set(name, () => ({
      oracle: (_, extent) => criterionOracle(criterion, extent, summarize),
      idioms: name !== 'strong-isolation',
      programs: () => isolationPrograms(name as IsolationProperty, settings.bounds, model.declaresReadOnly === true),
    }));
  }
  table.set('fifo', () => ({
    oracle: () => fifoOracle(summarize),
    routines: ['produce', 'consume'],
    admits: ['put', 'take'],
  }));
  table.set('no-lost-wakeup', () => {
    if (model.indirect) throw new InputError(`${model.id} keeps no values where a condition could be tested`);
    return { oracle: wakeUpOracle, persistent: true, idioms: true, programs: () => wakeUpPrograms(settings.bounds) };
  });
  table.set('waiting-leaves-no-effect', () => ({
    oracle: (_, extent) => noEffectOracle(criterionOracle('opacity', extent, summarize)),
    idioms: true,
    programs: noEffectPrograms,
  }));
  for (const [name, text] of Object.entries(FORMULAS)) table.set(name, () => formula(text, summarize, false));
  for (const [name, text] of Object.entries(model.formulas ?? {}))
    table.set(name, () => formula(text, summarize, true));
  for (const [name, holds] of Object.entries(model.invariants ?? {})) table.set(name, () => invariant(name, holds));

  const name = oneOf('property', settings.property ?? 'opacity', [...table.keys()]);
  return { name, ...(table.get(name) as () => Property)() };
}
