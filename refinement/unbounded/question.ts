// What may be asked without bounds.
import type { Model } from '../../hw/claims/claim.js';
import type { TmModel } from '../../hw/machine/tm.js';
import { InputError } from '../../spec/errors.js';
import type { Event } from '../../spec/history/history.js';
import { progressConditions } from '../../spec/properties/progress.js';
import { counted } from '../../spec/text.js';
import type { Settings } from '../questions/options.js';
import { DEADLOCK_FREEDOM, type Question } from '../questions/question.js';
import type { Program } from '../questions/tm/clients/program.js';
import { tmQuestion } from '../questions/tm/tm-question.js';
import { recurs } from './endless.js';

/** TMS2 implies each of these. */
export const CRITERIA = [
  'opacity',
  'tms2',
  'final-state-opacity',
  'strict-serializable',
  'serializable',
  'snapshot-isolation',
  'strong-session-serializable',
  'strong-session-snapshot-isolation',
];

const PROPERTIES = [...CRITERIA, DEADLOCK_FREEDOM, 'never-aborts', ...Object.keys(progressConditions)];

const LIMITS = { threads: 4, vars: 4 } as const;

/** The model, without the promise that no proof needs. */
export function unwound(model: Model): TmModel {
  if (!('transaction' in model))
    throw new InputError(`${model.id} is a protocol, and only a TM can be proved without bounds`);
  return model.rewind
    ? Object.assign(Object.create(Object.getPrototypeOf(model)), model, { rewind: undefined })
    : model;
}

/** Its programs are those within the default bounds. They serve to show what the proof has found. */
export function unboundedQuestion(candidate: Model, settings: Settings): Question<Program, Event> {
  const model = unwound(candidate);
  const { bounds, property = 'opacity' } = settings;
  const bounded = tmQuestion(model, settings);
  if (!PROPERTIES.includes(property))
    throw new InputError(`${property} cannot be proved without bounds; choose from ${PROPERTIES.join(', ')}`);
  if (settings.certificate !== undefined && !CRITERIA.includes(property))
    throw new InputError(`a certificate is of TMS2 and the criteria that it implies, not of ${property}`);
  for (const name of ['threads', 'vars'] as const)
    if (bounds[name] > LIMITS[name])
      throw new InputError(`without bounds, ${name} must be at most ${LIMITS[name]}, not ${bounds[name]}`);
  const question: Question<Program, Event> = {
    ...bounded,
    scope: `${counted(bounds.threads, 'thread')} and ${counted(bounds.vars, 'variable')}, and any transactions`,
    divisible: false,
    recurs: (failure) => recurs(model, settings, question, failure),
  };
  return question;
}
