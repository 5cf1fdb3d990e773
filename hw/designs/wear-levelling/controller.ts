// A memory controller that makes a scheme's moves one line at a time, while it goes on serving accesses. The paper does not
// say how a move is made, so all of this is ours.
import type { Rules, Transition } from '../../machine/protocol.js';
import type { Copy, Scheme } from './scheme.js';

export interface Memory {
  readonly registers: unknown;
  /** A cell holds its line's number, or after an odd number of writes the complement. So no two lines ever look alike. */
  readonly cells: readonly (number | null)[];
  /** How many steps of the current move have been made. */
  readonly cursor: number;
  /** The one line that has been lifted out, and not yet put down. */
  readonly buffer: number | null;
  /** The specification's state. */
  readonly flat: readonly number[];
}

/** A step exchanges the buffer with a cell: it puts down the line from the cell `from`, if any, and lifts what was there. */
export interface Swap {
  readonly cell: number;
  readonly from?: number;
}

export const BUFFER = -1;

/** Follows each chain of copies to its end, so that one buffer is enough. */
function swapsOf(copies: readonly Copy[]): Swap[] {
  const left = new Map(copies);
  const swaps: Swap[] = [];
  for (const first of left.keys()) {
    swaps.push({ cell: first });
    for (let from = first, to = left.get(from); to !== undefined; from = to, to = left.get(from)) {
      swaps.push({ cell: to, from });
      left.delete(from);
    }
  }
  return swaps;
}

export class Controller implements Rules<Memory> {
  readonly actors = ['processor', 'mover'];
  readonly initial: Memory;
  private readonly known = new Map<unknown, Swap[]>();

  /** The processor writes the lines `written`, in any order and for ever. */
  constructor(
    readonly scheme: Scheme,
    lines: number,
    private readonly written: readonly number[],
  ) {
    const { registers } = scheme;
    const flat = [...Array(lines).keys()];
    const cells = Array<number | null>(scheme.cells).fill(null);
    for (const line of flat) cells[scheme.place(line, registers)] = line;
    this.initial = { registers, cells, cursor: 0, buffer: null, flat };
  }

  protected swaps({ registers }: Memory): readonly Swap[] {
    const swaps = this.known.get(registers) ?? swapsOf(this.scheme.copies(registers));
    this.known.set(registers, swaps);
    return swaps;
  }

  /** The registers change only at the end of a move. Until then the cursor tells whether a line has gone yet. */
  locate(memory: Memory, line: number): number {
    const old = this.scheme.place(line, memory.registers);
    const swaps = this.swaps(memory);
    const at = swaps.findIndex(({ from }) => from === old);
    if (at < 0 || memory.cursor < at) return old;
    return memory.cursor === at ? BUFFER : swaps[at].cell;
  }

  read(memory: Memory, line: number): number | null {
    const cell = this.locate(memory, line);
    return cell === BUFFER ? memory.buffer : memory.cells[cell];
  }

  protected write(memory: Memory, line: number, value: number): Memory {
    const cell = this.locate(memory, line);
    return cell === BUFFER ? { ...memory, buffer: value } : { ...memory, cells: memory.cells.with(cell, value) };
  }

  /** A move may begin at any time, which covers every threshold. */
  *transitions(memory: Memory): Iterable<Transition<Memory>> {
    const { registers, cells, cursor, buffer, flat } = memory;
    for (const line of this.written) {
      const next = { ...this.write(memory, line, ~flat[line]), flat: flat.with(line, ~flat[line]) };
      yield { actor: 'processor', action: `write line ${line}`, next };
    }
    const swap = this.swaps(memory)[cursor];
    if (swap) {
      const next = { ...memory, cursor: cursor + 1, cells: cells.with(swap.cell, buffer), buffer: cells[swap.cell] };
      yield { actor: 'mover', action: `swap the buffer with cell ${swap.cell}`, next };
    } else {
      yield {
        actor: 'mover',
        action: 'end the move',
        next: { ...memory, cursor: 0, registers: this.scheme.after(registers) },
      };
    }
  }

  waiting({ cursor }: Memory): string[] {
    return cursor > 0 ? ['a move is under way'] : [];
  }
}
