// Models with numeric parameters, such as the size of a table, which a simulation can sweep.
import type { Context, TmModel, Transaction } from '../../hw/machine/tm.js';
import { InputError } from '../../spec/errors.js';

export interface Tunable<Name extends string = string> extends TmModel {
  readonly parameters: Readonly<Record<Name, number>>;
  /** The same model with other values. */
  tuned(changes: Partial<Record<Name, number>>): TmModel;
}

type Range = readonly [usual: number, min: number, max: number];

/** Makes the models of a family whose transactions take parameters. The one with no name has the family's id. */
export function tunableFamily<Name extends string>(
  family: Omit<TmModel, 'transaction'>,
  ranges: Readonly<Record<Name, Range>>,
) {
  type Values = Record<Name, number>;
  type Maker = new (parameters: Values, context: Context) => Transaction;
  const entries = Object.entries<Range>(ranges) as [Name, Range][];

  return function member(name: string, Class: Maker, given: Partial<Values> = {}): Tunable<Name> {
    const parameters = {} as Values;
    for (const [parameter, [usual, min, max]] of entries) {
      const value = given[parameter] ?? usual;
      if (!(Number.isInteger(value) && value >= min && value <= max))
        throw new InputError(`${parameter} must be a whole number from ${min} to ${max}, not ${value}`);
      parameters[parameter] = value;
    }
    return {
      ...family,
      id: name ? `${family.id}/${name}` : family.id,
      transaction: (context) => new Class(parameters, context),
      parameters,
      tuned: (changes) => member(name, Class, { ...parameters, ...changes }),
    };
  };
}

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
