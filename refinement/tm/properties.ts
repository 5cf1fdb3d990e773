// The properties that can be asked of a TM.
import { modelCode } from '../../hw/errors.js';
import type { Machine } from '../../hw/machine.js';
import type { TmModel } from '../../hw/tm.js';
import { criteria } from '../../spec/criteria/definitions.js';
import { oneOf } from '../../spec/errors.js';
import type { Event, Key, Value } from '../../spec/history.js';
import { DEADLOCK_FREEDOM, type Oracle } from '../question.js';
import type { Settings } from '../settings.js';
import { criterionOracle } from './criteria.js';
import { FORMULAS, formulaOracle, historyFormula } from './formulas.js';
import { fifoOracle } from './queue.js';

/** What the runs of a space can mention. */
export interface Scope {
  readonly threads: number;
  /** The greatest transaction id. */
  readonly transactions: number;
  readonly keys: readonly Key[];
  /** Absent when the clients compute their keys and values. */
  values?(): readonly Value[];
}

export interface Property {
  readonly name: string;
  /** Renaming threads cannot change whether it holds. */
  readonly symmetric: boolean;
  /** A run that violates it still does when each operation is invoked later and answered sooner. */
  readonly tight: boolean;
  oracle(machine: Machine<Event>, scope: Scope): Oracle<Event>;
}

export function propertyOf(model: TmModel, settings: Settings): Property {
  const formulas = new Map(Object.entries({ ...FORMULAS, ...model.formulas }));
  const invariants = new Map(Object.entries(model.invariants ?? {}));
  const known = [...criteria, DEADLOCK_FREEDOM, 'fifo', ...formulas.keys(), ...invariants.keys()];
  const name = settings.itl === undefined ? oneOf('property', settings.property ?? 'opacity', known) : 'itl';
  const summarize = !settings.without.includes('summary');

  const text = settings.itl ?? formulas.get(name);
  if (text !== undefined) {
    const formula = historyFormula(text);
    const oracle: Property['oracle'] = (_, { transactions, keys, values }) => {
      const txns = Array.from({ length: transactions }, (_, i) => i + 1);
      const universe =
        summarize && values
          ? () => new Map(Object.entries({ txns, keys, values: [...new Set([0, ...values()])] }))
          : undefined;
      return formulaOracle(formula, universe);
    };
    return { name, symmetric: text === FORMULAS[name], tight: false, oracle };
  }

  const holds = invariants.get(name);
  if (holds) {
    const oracle: Property['oracle'] = (machine, { keys, threads }) => ({
      invariant: (state) =>
        modelCode(`the invariant ${name}`, () => holds((cell) => machine.peek(state, cell), { keys, threads }))
          ? undefined
          : `Required: the invariant ${name} holds in every state. It is false after the last step.`,
    });
    return { name, symmetric: false, tight: true, oracle };
  }

  const criterion = criteria.find((each) => each === name);
  const oracle: Property['oracle'] = (_, { transactions }) =>
    criterion ? criterionOracle(criterion, transactions, summarize) : name === 'fifo' ? fifoOracle(summarize) : {};
  return { name, symmetric: true, tight: true, oracle };
}
