// What it means for a machine to implement a memory model.
import { OutOfBudget } from '../../spec/deciders/budget.js';
import { InputError } from '../../spec/errors.js';
import type { MemoryModelName } from '../../spec/memory/axioms.js';
import { showOutcome } from '../../spec/memory/execution.js';
import { programOfWords } from '../../spec/memory/notation.js';
import { outcomes } from '../../spec/memory/oracle.js';
import type { Program } from '../../spec/memory/program.js';
import { Numbering } from '../machine/numbering.js';
import type { Checks, Listing, Rules } from '../machine/protocol.js';

export interface Finishing {
  /** Once every processor has finished, the outcome as text. */
  readonly outcome?: string;
}

/** Why these words are no program of the model, if they are not. */
export function unreadable(words: Listing, check: (program: Program) => string | undefined): string | undefined {
  try {
    return check(programOfWords(words));
  } catch (error) {
    if (error instanceof InputError) return error.reason;
    throw error;
  }
}

/** Listing the outcomes of a program cannot be paused, so it must end well before a watchdog takes it for a spin. */
const [MAX_STEPS, MAX_STATES] = [15_000_000, 100_000];

const tooMany = (): OutOfBudget => new OutOfBudget('steps', 'a program has too many executions to list');

function allowedBy(model: MemoryModelName, words: Listing): Set<string> {
  const result = outcomes(programOfWords(words), model, { steps: MAX_STEPS });
  if (result.verdict === 'unknown') throw tooMany();
  return new Set(result.verdict === 'complete' ? result.outcomes.map(showOutcome) : []);
}

/** Every outcome of the machine is one that the axioms allow. */
export const sound =
  (model: MemoryModelName) =>
  (words: Listing): Checks<Finishing> => {
    const allowed = allowedBy(model, words);
    return {
      final: ({ outcome }) =>
        outcome === undefined || allowed.has(outcome)
          ? undefined
          : `Required: ${model} allows the outcome of every run. It does not allow: ${outcome}.`,
    };
  };

/** Every outcome that the axioms allow is one of the machine's. No single run shows a lack, so the first state is blamed. */
export const complete =
  (model: MemoryModelName, machine: (words: Listing) => Rules<Finishing>) =>
  (words: Listing): Checks<Finishing> => {
    const missing = allowedBy(model, words);
    for (const { outcome } of reachable(machine(words))) missing.delete(outcome ?? '');
    const [first] = missing;
    return {
      invariant: () => first && `Required: some run has each outcome that ${model} allows. None has: ${first}.`,
    };
  };

function* reachable<S>(rules: Rules<S>): Generator<S> {
  const states = new Numbering();
  const of = (state: S): S => states.values[states.of(state)] as S;
  const seen = new Set([of(rules.initial)]);
  for (const state of seen) {
    if (seen.size > MAX_STATES) throw tooMany();
    yield state;
    for (const { next } of rules.transitions(state)) seen.add(of(next));
  }
}
