// Splits memory into two views, each an instance of a TM with metadata of its own.
import type { Cell, Instruction, Shared, Steps } from '../../hw/machine/instructions.js';
import { abort, type Context, type Scope, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { CYCLES } from '../parts/cycles.js';
import { intercepted } from '../parts/wrapper.js';

const VIEWS = [0, 1];

/** Ours: x and z are in one view, and y in the other. */
const viewOf = (key: Key): number => key.charCodeAt(key.length - 1) % VIEWS.length;

function renamed(view: number, instruction: Instruction): Instruction {
  const own = <T>({ name, initial }: Cell<T>): Cell<T> => ({ name: `view${view + 1}.${name}`, initial });
  if ('cell' in instruction)
    return instruction.cell === CYCLES ? instruction : { ...instruction, cell: own(instruction.cell) };
  if (instruction.kind === 'await') return { ...instruction, cells: instruction.cells.map(own) };
  if (instruction.kind !== 'atomic') return instruction;
  const { body, guard } = instruction;
  const inside = ({ get, set }: Shared): Shared => ({
    get: (cell) => get(own(cell)),
    set: (cell, value) => set(own(cell), value),
  });
  return { ...instruction, body: (all) => body(inside(all)), guard: guard && ((all) => guard(inside(all))) };
}

const within = <T>(view: number, steps: Steps<T>): Steps<T> =>
  intercepted(steps, function* (instruction) {
    return yield renamed(view, instruction);
  });

/** Acquires a view at its first access, and keeps it to the end. */
export class Nested implements Transaction {
  held: number[] = [];

  constructor(readonly parts: Transaction[]) {}

  *read(key: Key): Steps<Value> {
    const view = yield* this.acquire(viewOf(key));
    return yield* within(view, this.parts[view].read(key));
  }

  *write(key: Key, value: Value): Steps {
    const view = yield* this.acquire(viewOf(key));
    yield* within(view, this.parts[view].write(key, value));
  }

  *commit(): Steps {
    for (; this.held.length > 0; this.held.shift()) yield* within(this.held[0], this.parts[this.held[0]].commit());
  }

  *rollback(): Steps {
    for (const view of this.held) {
      const steps = this.parts[view].rollback?.();
      if (steps) yield* within(view, steps);
    }
  }

  *acquire(view: number): Steps<number> {
    if (this.held.includes(view)) return view;
    this.held.push(view);
    const steps = this.parts[view].begin?.();
    if (steps) yield* within(view, steps);
    return view;
  }
}

/** Begins by acquiring its view. Ours, to keep to the programs that the paper intends: one that needs both is refused. */
export class OneView extends Nested {
  readonly needs: number[];

  constructor(parts: Transaction[], context: Context) {
    super(parts);
    this.needs = [...new Set([...context.declared.reads, ...context.declared.writes].map(viewOf))];
  }

  *begin(): Steps {
    if (this.needs.length > 1) abort();
    for (const view of this.needs) yield* this.acquire(view);
  }
}

export function inViews(
  id: string,
  tm: TmModel,
  Variant: new (parts: Transaction[], context: Context) => Nested,
): TmModel {
  function part(context: Context, view: number): Transaction {
    context.local[view] ??= {};
    // A copy of the context would read its id, which a search for progress must not see read.
    return tm.transaction(Object.create(context, { local: { value: context.local[view] } }));
  }
  const daemons = VIEWS.flatMap((view) =>
    Object.entries(tm.daemons ?? {}).map(([name, daemon]) => [
      `${name} ${view + 1}`,
      (scope: Scope) => within(view, daemon(scope)),
    ]),
  );
  return {
    id,
    irrevocable: tm.irrevocable,
    declaresReadOnly: tm.declaresReadOnly,
    declaresKeys: tm.declaresKeys || Variant === OneView,
    indirect: true,
    transaction: (context) =>
      new Variant(
        VIEWS.map((view) => part(context, view)),
        context,
      ),
    daemons: Object.fromEntries(daemons),
  };
}
