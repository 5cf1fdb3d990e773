// The properties that can be asked of a TM. The search, the help and the error for an unknown name all read this table.

import type { TmModel } from '../../../../hw/machine/tm.js';
import { type Criterion, criteria } from '../../../../spec/criteria/definitions.js';
import { oneOf } from '../../../../spec/errors.js';
import { type IsolationProperty, isolationProperties } from '../../../../spec/properties/isolation.js';
import { type ProgressCondition, progressConditions } from '../../../../spec/properties/progress.js';
import { type ReductionName, reductions, type Settings } from '../../options.js';
import { DEADLOCK_FREEDOM } from '../../question.js';
import { everyProgram, isolationPrograms, noEffectPrograms, wakeUpPrograms } from '../clients/workloads.js';
import { byCriterion } from './criteria.js';
import { byFifo } from './fifo.js';
import { byFormula } from './formulas.js';
import { byInvariant } from './invariants.js';
import { byNeverAborting, byProgress } from './progress.js';
import type { Property } from './property.js';
import { byWakeUps, withWaitsAborted } from './waiting.js';

const except = (...names: ReductionName[]): ReductionName[] => reductions.filter((name) => !names.includes(name));

/** A formula can tell when an operation is invoked sooner or answered later, so each event is a step of its own. */
const SEES_GAPS: ReductionName[] = ['fusion', 'laziness'];

const criterion = (name: Criterion): Property => ({
  name,
  meaning: 'a criterion: every history meets it',
  definition: byCriterion(name),
  clients: {},
  allows: reductions,
});

const progress = (name: ProgressCondition): Property => ({
  name,
  meaning: progressConditions[name].clause,
  definition: byProgress(name),
  clients: {
    programs: (bounds, model) => everyProgram({ ...bounds, aborts: false }, model.declaresReadOnly === true),
    forEver: name === 'starvation-freedom' ? 'repeated' : 'retried',
  },
  allows: ['merging', 'fusion'],
  liveness: true,
});

const isolation = (name: IsolationProperty, meaning: string): Property => ({
  name,
  meaning,
  definition: byCriterion(isolationProperties[name]),
  clients: {
    programs: (bounds, model) => isolationPrograms(name, bounds, model.declaresReadOnly === true),
    idioms: name !== 'strong-isolation',
  },
  allows: reductions,
});

/** Ours name no thread. Any other formula may, so symmetry is not for it. */
const formula = (name: string, meaning: string, text: string, ours = false): Property => ({
  name,
  meaning,
  definition: byFormula(text),
  clients: {},
  allows: ours ? except(...SEES_GAPS) : except(...SEES_GAPS, 'symmetry'),
});

export const PROPERTIES: readonly Property[] = [
  ...criteria.map(criterion),
  {
    name: DEADLOCK_FREEDOM,
    meaning: 'whenever something is unfinished, something can move',
    // Every search looks for a deadlock, and for an ensure() that fails.
    definition: () => ({}),
    clients: {},
    allows: reductions,
  },
  {
    name: 'ensure',
    meaning: 'no ensure() of the model fails',
    definition: () => ({}),
    clients: {},
    allows: reductions,
  },
  {
    name: 'never-aborts',
    meaning: 'no transaction aborts unless its client asks it to',
    definition: byNeverAborting,
    clients: {},
    allows: reductions,
  },
  progress('obstruction-freedom'),
  progress('livelock-freedom'),
  progress('starvation-freedom'),
  isolation('privatization', 'a thread that has taken a variable out of use may access it plainly'),
  isolation('proxy-privatization', 'so may another thread, once it has seen that'),
  isolation('strong-isolation', 'any plain access acts as a transaction of one operation'),
  {
    name: 'fifo',
    meaning: 'a queue that is built on the TM keeps its order',
    definition: byFifo,
    clients: { routines: ['produce', 'consume'], admits: ['put', 'take'] },
    allows: reductions,
  },
  {
    name: 'no-lost-wakeup',
    meaning: 'nobody waits for ever for a condition that holds',
    definition: byWakeUps,
    clients: { programs: wakeUpPrograms, idioms: true, forEver: 'retried' },
    allows: reductions,
  },
  {
    name: 'waiting-leaves-no-effect',
    meaning: 'opacity, with each attempt that waits taken as aborted',
    definition: withWaitsAborted(byCriterion('opacity')),
    clients: { programs: noEffectPrograms, idioms: true },
    allows: reductions,
  },
  formula('local', 'a transaction reads its own latest write', 'Local', true),
  formula('global', 'any other read returns the latest committed write', 'Global', true),
  formula('doomed', 'no transaction reads on after a commit has overwritten what it read', 'Doomed', true),
  formula('fresh', 'no such transaction commits', 'Fresh', true),
];

/** The formulas and invariants that a model declares. */
export const ownProperties = ({ formulas = {}, invariants = {} }: TmModel): Property[] => [
  ...Object.entries(formulas).map(([name, text]) => formula(name, text, text)),
  ...Object.entries(invariants).map(([name, holds]) => ({
    name,
    meaning: 'an invariant',
    definition: byInvariant(name, holds),
    clients: {},
    allows: except('symmetry'),
  })),
];

export function propertyOf(model: TmModel, { itl, property = 'opacity' }: Settings): Property {
  if (itl !== undefined) return formula('itl', itl, itl);
  const known = new Map([...PROPERTIES, ...ownProperties(model)].map((each) => [each.name, each]));
  return known.get(oneOf('property', property, [...known.keys()])) as Property;
}
