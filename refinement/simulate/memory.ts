// One mutable, sequentially consistent memory. It keeps only the cells that differ from their initial values.
import { Interner, show } from '../../hw/machine/data.js';
import { ModelError } from '../../hw/machine/errors.js';
import type { Cell, Instruction, Shared } from '../../hw/machine/instructions.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';

export type Access = Extract<Instruction, { kind: 'load' | 'store' | 'cas' | 'rmw' | 'await' | 'atomic' | 'fence' }>;

/** An instruction cannot run before one of these cells has changed. */
export class Blocked {
  constructor(readonly cells: readonly string[]) {}
}

/** No Map holds more. */
export const MAX_CELLS = 2 ** 24;

export class Memory implements Shared {
  private readonly values = new Map<string, unknown>();
  /** As in a search, equal data is identical and frozen, and models may rely on that. */
  private readonly data = new Interner();
  private readonly initials = new WeakMap<object, unknown>();

  constructor(
    private readonly changed: (name: string) => void,
    private readonly touched?: (name: string, writes: boolean) => void,
  ) {}

  private initial(cell: Cell<unknown>): unknown {
    if (typeof cell?.name !== 'string' || !('initial' in cell)) throw new ModelError(`${show(cell)} is not a cell`);
    const { initial } = cell;
    if (typeof initial !== 'object' || initial === null) return initial;
    if (!this.initials.has(initial)) this.initials.set(initial, this.data.of(initial));
    return this.initials.get(initial);
  }

  private peek<T>(cell: Cell<T>): T {
    const initial = this.initial(cell);
    const value = this.values.get(cell.name);
    return (value !== undefined || this.values.has(cell.name) ? value : initial) as T;
  }

  readonly get = <T>(cell: Cell<T>): T => {
    const value = this.peek(cell);
    this.touched?.(cell.name, false);
    return value;
  };

  readonly set = <T>(cell: Cell<T>, contents: T): void => {
    const value = this.data.of(contents);
    const old = this.peek(cell);
    this.touched?.(cell.name, true);
    if (value === old) return;
    if (this.values.size === MAX_CELLS) throw new OutOfBudget('memory');
    if (value === this.initial(cell)) this.values.delete(cell.name);
    else this.values.set(cell.name, value);
    this.changed(cell.name);
  };

  /** The instruction's response, or `Blocked`. */
  execute(instruction: Access): unknown {
    switch (instruction.kind) {
      case 'load':
        return this.get(instruction.cell);
      case 'store':
        return this.set(instruction.cell, instruction.value);
      case 'cas': {
        const old = this.peek(instruction.cell);
        const succeeds = old === this.data.of(instruction.expected);
        // One that fails takes the cache line too.
        this.set(instruction.cell, succeeds ? instruction.value : old);
        return succeeds;
      }
      case 'rmw': {
        const old = this.peek(instruction.cell);
        this.set(instruction.cell, instruction.update(old as never));
        return old;
      }
      case 'await': {
        const values = instruction.cells.map(this.get);
        if (!instruction.ready(...(values as never[]))) return new Blocked(instruction.cells.map(({ name }) => name));
        return values.length === 1 ? values[0] : values;
      }
      case 'atomic':
        return (instruction.guard && this.refusal(instruction.guard)) ?? this.data.of(instruction.body(this));
      case 'fence':
        return undefined;
    }
  }

  /** Runs a guard on a scratch copy, and notes what it read. */
  private refusal(guard: (shared: Shared) => boolean): Blocked | undefined {
    const read = new Set<string>();
    const scratch = new Map<string, unknown>();
    const open = guard({
      get: <T>(cell: Cell<T>) => {
        const value = this.get(cell);
        read.add(cell.name);
        return scratch.has(cell.name) ? (scratch.get(cell.name) as T) : value;
      },
      set: (cell, value) => scratch.set(cell.name, this.data.of(value)),
    });
    return open ? undefined : new Blocked([...read]);
  }
}
