import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { Budget, type Exhausted, type Limits, withinBudget } from '../deciders/budget.js';
import { among, type Checked, fenced, orThrow, refuse } from '../errors.js';
import { indented, printable } from '../text.js';
import { type MemoryModel, type MemoryModelName, memoryModelNames, memoryModels } from './axioms.js';
import { executionOf, isMemoryOrder } from './definition.js';
import { enumerate } from './enumerate.js';
import { type Outcome, outcomeOf, showOutcome } from './execution.js';
import { readWords } from './notation.js';
import type { Edge } from './precedence.js';
import { type Access, type Instruction, misuse, type Program, reads, showEvent } from './program.js';

const MAX_INSTRUCTIONS = 200;

/** Why a model gives this instruction no meaning, if it does not. */
export function unsupported(name: MemoryModelName, instruction: Instruction): string | undefined {
  const { relays }: MemoryModel = memoryModels[name];
  if ('peer' in instruction) return relays ? undefined : `${name} has no relays`;
  const x86 =
    instruction.op === 'swap' ||
    instruction.op === 'fence' ||
    ('value' in instruction && typeof instruction.value === 'string');
  return x86 && name.startsWith('srs') ? `${name} has no swaps, fences or stores of registers` : undefined;
}

const OPS: readonly Instruction['op'][] = ['load', 'store', 'swap', 'set', 'fence', 'relay-to', 'relay-from'];

function meaningful(program: Program, name: MemoryModelName): Checked<Program> {
  if (program.threads.flat().length > MAX_INSTRUCTIONS)
    return refuse(`the program has more than the limit of ${MAX_INSTRUCTIONS} instructions`);
  for (const [thread, instructions] of program.threads.entries()) {
    for (const [index, each] of instructions.entries()) {
      const op = among('instruction', each.op, OPS);
      if (E.isLeft(op)) return op;
      const fault = unsupported(name, each) ?? misuse(program, thread, each);
      if (fault) return refuse(`P${thread}.${index + 1}: ${fault}`);
    }
  }
  return E.right(program);
}

/** What `search` finds of a program under a model. Throws `InputError` if the model gives the program no meaning. */
const searched = <A>(
  source: Program | string,
  name: MemoryModelName,
  search: (model: MemoryModel, program: Program) => A,
): A | Exhausted =>
  pipe(
    among('memory model', name, memoryModelNames),
    E.flatMap(() => (typeof source === 'string' ? fenced(() => readWords(source)) : E.right(source))),
    E.flatMap((program) => meaningful(program, name)),
    E.map((program) => E.toUnion(withinBudget(() => search(memoryModels[name], program)))),
    orThrow,
  );

export type Outcomes =
  | { readonly verdict: 'complete'; readonly outcomes: readonly (Outcome & { readonly executions: number })[] }
  /** The model gives the program no execution at all, so anything that is said of all its executions is vacuous. */
  | { readonly verdict: 'racy or deadlocked' }
  | { readonly verdict: 'unknown'; readonly budget: string };

/** Every outcome that a model allows of a program. */
export function outcomes(source: Program | string, name: MemoryModelName, limits?: Limits): Outcomes {
  const found = new Map<string, Outcome & { executions: number }>();
  return searched(source, name, (model, program): Outcomes => {
    enumerate(model, program, {
      budget: new Budget(limits),
      found(execution) {
        const outcome = outcomeOf(program, execution);
        const key = showOutcome(outcome);
        found.set(key, { ...outcome, executions: (found.get(key)?.executions ?? 0) + 1 });
        return undefined;
      },
    });
    return found.size === 0
      ? { verdict: 'racy or deadlocked' }
      : { verdict: 'complete', outcomes: [...found.values()] };
  });
}

type Cycle = readonly { readonly before: string; readonly after: string; readonly axiom: string }[];

export type Allowance =
  | { readonly verdict: 'allowed'; readonly order: readonly string[] }
  /** Each way to explain the values closes one of the `cycles`, of which at most ten are kept. */
  | { readonly verdict: 'forbidden'; readonly cycles: readonly Cycle[]; readonly reason?: string }
  | { readonly verdict: 'unknown'; readonly budget: string };

interface AllowsOptions extends Limits {
  /** Final values that were observed. */
  readonly final?: Readonly<Record<string, number>>;
}

/** Does the model allow the loads to return their `observed` values? A load without one may return anything. */
export function allows(source: Program | string, name: MemoryModelName, options: AllowsOptions = {}): Allowance {
  const observed = (each: Instruction): number | undefined => ('observed' in each ? each.observed : undefined);
  const cycles = new Map<string, Cycle>();
  const unread = new Set<Access>();
  const explained = new Set<Access>();
  let [order, mismatch]: [string[] | undefined, boolean] = [undefined, false];

  return searched(source, name, (model, program): Allowance => {
    const expected = program.threads.flat().filter(reads).map(observed);
    enumerate(model, program, {
      budget: new Budget(options),
      mayRead(load, store) {
        const value = store && 'value' in store ? store.value : (program.init?.get(load.address) ?? 0);
        const fits = typeof value === 'string' || value === (observed(load) ?? value);
        (fits ? explained : unread).add(load);
        return fits;
      },
      found(execution) {
        const { loads, final } = outcomeOf(program, executionOf(model, execution.order));
        if (!isMemoryOrder(model, program, execution.order))
          throw new Error('tmspec found a wrong memory order; please report this program');
        mismatch = true;
        if (expected.some((value, i) => (value ?? loads[i]) !== loads[i])) return undefined;
        if (Object.entries(options.final ?? {}).some(([place, value]) => (final.get(place) ?? 0) !== value))
          return undefined;
        order = execution.order.map(showEvent);
        return 'stop';
      },
      forbidden(edges: readonly Edge[]) {
        const cycle = edges.map(({ before, after, axiom }) => ({
          before: showEvent(before),
          after: showEvent(after),
          axiom,
        }));
        if (cycles.size < 10)
          cycles.set(
            cycle
              .map(({ before }) => before)
              .sort()
              .join(),
            cycle,
          );
      },
    });
    if (order) return { verdict: 'allowed', order };
    const orphan = [...unread].find((load) => !explained.has(load));
    if (orphan)
      return {
        verdict: 'forbidden',
        cycles: [],
        reason: `value: nothing stores the ${observed(orphan)} that ${showEvent(orphan)} returns`,
      };
    const stuck = cycles.size === 0 ? 'token: the relays cannot all take place' : undefined;
    const reason = mismatch ? 'value: the executions without a cycle end with other values' : stuck;
    return { verdict: 'forbidden', cycles: [...cycles.values()], ...(reason && { reason }) };
  });
}

/** An answer of `allows` as text for people. */
export function explain(answer: Allowance): string {
  if (answer.verdict === 'unknown') return `unknown: the ${answer.budget} budget ran out`;
  const lines =
    answer.verdict === 'allowed'
      ? ['allowed, in this memory order:', ...indented(answer.order)]
      : [
          `forbidden${answer.reason ? ` (${answer.reason})` : ''}`,
          ...answer.cycles.flatMap((cycle) => [
            'A cycle:',
            ...indented(cycle.map(({ before, after, axiom }) => `${before} < ${after}  (${axiom})`)),
          ]),
        ];
  return lines.map(printable).join('\n');
}
