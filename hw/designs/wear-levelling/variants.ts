import { BUFFER, Controller, type Memory } from './controller.js';
import { protocolOf } from './protocol.js';
import { type Circulations, type Copy, DoubleCirculation, type Gap, StartGap } from './scheme.js';

/** Section 3 counts a circulation when the hot region comes to the bottom of the memory. */
export const countsAtBottom = protocolOf(
  'wear-levelling/counts-at-bottom',
  class extends DoubleCirculation {
    protected override circulated({ hotStart }: Omit<Circulations, 'circulations'>): boolean {
      return hotStart === this.shape.regions - 1;
    }
  },
);

// Mutants.

export const coldUnturned = protocolOf(
  'wear-levelling/cold-unturned',
  class extends DoubleCirculation {
    override copies(registers: Circulations): Copy[] {
      const hot = super.copies(registers).slice(0, this.length);
      return [...hot, ...hot.map(([from]): Copy => [this.cell(registers.hotStart + 1, from, 0), from])];
    }
  },
);

export const startStays = protocolOf(
  'wear-levelling/start-stays',
  class extends StartGap {
    override after(registers: Gap): Gap {
      return { ...super.after(registers), start: 0 };
    }
  },
);

export const ignoresCursor = protocolOf(
  'wear-levelling/ignores-cursor',
  DoubleCirculation,
  class extends Controller {
    override locate(memory: Memory, line: number): number {
      return super.locate({ ...memory, cursor: 0 }, line);
    }
  },
);

/** A write to the line in the buffer goes to the cell that the line is bound for. */
export const writesPastBuffer = protocolOf(
  'wear-levelling/writes-past-buffer',
  DoubleCirculation,
  class extends Controller {
    protected override write(memory: Memory, line: number, value: number): Memory {
      if (this.locate(memory, line) !== BUFFER) return super.write(memory, line, value);
      return { ...memory, cells: memory.cells.with(this.swaps(memory)[memory.cursor].cell, value) };
    }
  },
);
