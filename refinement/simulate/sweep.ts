// The points of an experiment: each model at every combination of the values that were asked for.
import { modelCode } from '../../hw/machine/errors.js';
import type { Tunable } from '../../impl/parts/tunable.js';
import { InputError } from '../../spec/errors.js';
import { excerpt } from '../../spec/text.js';
import type { Simulated } from './simulate.js';
import type { Estimate } from './statistics.js';
import { quantitiesOf, settleWorkload, type Workload } from './workload.js';

/** The values that each parameter takes. */
type Axes = ReadonlyMap<string, readonly number[]>;

export interface Point {
  readonly model: Simulated;
  readonly workload: Workload;
  /** All of the model's own. */
  readonly parameters: Readonly<Record<string, number>>;
}

export interface Outcome extends Point {
  readonly measures?: Readonly<Record<string, Estimate>>;
  /** Why there are none. */
  readonly reason?: string;
}

const MAX_POINTS = 10_000;

function combinations(axes: Axes): Record<string, number>[] {
  let all: Record<string, number>[] = [{}];
  for (const [name, values] of axes)
    all = all.flatMap((others) => values.map((value) => ({ ...others, [name]: value })));
  return all;
}

function parametersOf(model: Simulated): Point['parameters'] {
  const { parameters, tuned } = model as Partial<Tunable>;
  if (parameters === undefined) return {};
  const named = Object.entries(parameters ?? {});
  if (typeof tuned !== 'function' || named.some(([, value]) => !Number.isFinite(value)))
    throw new InputError(`model ${model.id}: parameters must be numbers, and come with a function tuned`);
  return Object.fromEntries(named);
}

function tune(model: Simulated, changes: Record<string, number>): Simulated {
  if (Object.keys(changes).length === 0) return model;
  const result = modelCode(`model ${model.id}: tuned`, () => {
    try {
      return (model as Tunable).tuned(changes);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  });
  if (result instanceof InputError) throw new InputError(`model ${model.id}: ${result.message}`);
  if ('transaction' in model && typeof result?.transaction !== 'function')
    throw new InputError(`model ${model.id}: tuned must return a model`);
  return { ...result, id: model.id };
}

/** A setting applies to the models that have that parameter, and one of them must. */
export function pointsOf(models: readonly Simulated[], fixed: Partial<Workload>, axes: Axes, settings: Axes): Point[] {
  const known = new Set(models.flatMap((model) => Object.keys(parametersOf(model))));
  for (const name of settings.keys()) {
    const others = known.size > 0 ? `choose from ${[...known].join(', ')}` : 'they have none';
    if (!known.has(name)) throw new InputError(`none of these models has a parameter '${excerpt(name)}'; ${others}`);
  }
  const size = [...axes.values(), ...settings.values()].reduce((count, { length }) => count * length, models.length);
  if (size > MAX_POINTS) throw new InputError(`a sweep has at most ${MAX_POINTS} points, and this one has ${size}`);
  const workloads = combinations(axes).map((numbers) => settleWorkload({ ...fixed, ...numbers }));
  return models.flatMap((usual) => {
    const own = parametersOf(usual);
    const taken = quantitiesOf(workloads[0]).find((name) => Object.hasOwn(own, name));
    if (taken) throw new InputError(`model ${usual.id}: its parameter ${taken} has the name of one of the workload`);
    return combinations(new Map([...settings].filter(([name]) => Object.hasOwn(own, name)))).flatMap((changes) => {
      const model = tune(usual, changes);
      return workloads.map((workload) => ({ model, workload, parameters: { ...own, ...changes } }));
    });
  });
}

/** A number of the workload, or a parameter that the model may not have. */
export function valueAt({ workload, parameters }: Point, name: string): number | undefined {
  const quantity = quantitiesOf(workload).find((each) => each === name);
  return quantity ? workload[quantity] : Object.hasOwn(parameters, name) ? parameters[name] : undefined;
}
