import type { TmModel } from '../../hw/tm.js';
import { InputError } from '../../spec/errors.js';
import type { Tunable } from '../tunable.js';

/** Lets a simulation set the options of a layer. They are whole numbers, and start at the least that they may be. */
export function tunableLayer<Name extends string>(
  make: (values: Record<Name, number>) => TmModel,
  least: Record<Name, number>,
  parameters = least,
): Tunable<Name> {
  for (const [name, value] of Object.entries<number>(parameters) as [Name, number][])
    if (!Number.isSafeInteger(value) || value < least[name])
      throw new InputError(`${name} must be a whole number from ${least[name]} up, not ${value}`);
  return {
    ...make(parameters),
    parameters,
    tuned: (changes) => tunableLayer(make, least, { ...parameters, ...changes }),
  };
}
