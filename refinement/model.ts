import type { TmModel } from '../hw/tm.js';
import { InputError } from '../spec/errors.js';
import type { Question } from './question.js';
import type { Settings } from './settings.js';
import { tmQuestion } from './tm/question.js';

export type Model = TmModel;

export function assertModel(candidate: unknown): asserts candidate is Model {
  const model = candidate as Partial<TmModel> | null | undefined;
  if (typeof model?.id !== 'string' || typeof model.transaction !== 'function') {
    throw new InputError('a model is an object with a string `id` and a function `transaction`');
  }
}

export const questionOf = (model: Model, settings: Settings): Question => tmQuestion(model, settings);
