// Why a model cannot be proved, and which of its lines is to blame.

import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { OutOfBudget } from '../../../spec/deciders/budget.js';
import { positionIn, showPosition } from '../../source/positions.js';
import { type Code, type Frame, type Op, refuse } from '../interpreter/state.js';

/** The calls under way, innermost first. */
export type Trace = readonly (readonly [Code, pc: number])[];

/** The verdict is `unknown`, for a reason that no more time would remove. */
export class Unprovable extends OutOfBudget {
  constructor(reason: string) {
    super('discipline', reason);
  }
}

/** An operator that has given more results than this is taken to count. */
const MAX_RESULTS = 40;

export const COUNTS = 'keeps a counter that it has not declared in clocks';

/** Our own code that runs among the model's, built or not. */
const OURS = ['../../../hw/machine/', '../', '../../../../hw/machine/', '../../../../refinement/unbounded/'].map(
  (folder) => fileURLToPath(new URL(folder, import.meta.url)),
);

export function blame(reason: string, trace: Trace): Unprovable {
  const positions = trace.map(([{ source, starts }, pc]) => positionIn(source, starts[pc - 1]));
  const position = positions.find((each) => each && !OURS.some((folder) => resolve(each.file).startsWith(folder)));
  return new Unprovable(`${position ? `${showPosition(position)}: ` : ''}the model ${reason}`);
}

export class Reasons {
  private readonly all: [string, Trace][] = [];
  private readonly results = new Map<Op, { readonly seen: Set<number>; readonly trace: Trace }>();

  trace(frames: readonly Frame[]): Trace {
    return frames.map(({ code, pc }) => [code, pc] as const).reverse();
  }

  add(reason: string, frames: readonly Frame[]): number {
    const trace = this.trace(frames);
    const known = this.all.findIndex(
      ([other, its]) =>
        other === reason &&
        its.length === trace.length &&
        its.every(([code, pc], i) => code === trace[i][0] && pc === trace[i][1]),
    );
    return known >= 0 ? known : this.all.push([reason, trace]) - 1;
  }

  error(reason: number): Unprovable {
    return blame(...this.all[reason]);
  }

  count(where: Op, result: number, frames: readonly Frame[]): void {
    const { seen, trace } = this.results.get(where) ?? { seen: new Set<number>(), trace: this.trace(frames) };
    this.results.set(where, { seen, trace });
    if (seen.size >= MAX_RESULTS && !seen.has(result)) refuse(COUNTS);
    seen.add(result);
  }

  /** For a thread with too many states: the operator with the most results is the likeliest cause. */
  growth(states: number): Unprovable {
    const [most] = [...this.results.values()].sort((a, b) => b.seen.size - a.seen.size);
    const reason = `has a thread with more than ${states.toLocaleString('en')} states`;
    return most?.seen.size > 4
      ? blame(`${reason}; this may be a counter that it has not declared in clocks`, most.trace)
      : blame(reason, []);
  }
}
