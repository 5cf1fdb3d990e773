// The evaluation model of section 5.2.
import type { TableSize } from './core.js';

/** Table 4: to the core, in it, and back. */
const CYCLES = 5 + 2 + 5;

/** When the core serves some of the calls that each cost `cycles` in software. The formula is ours. */
export const speedUp = (cycles: number, calls: number, served: number): number =>
  (calls * cycles) / (served * CYCLES + (calls - served) * cycles);

/** Table 3, which gives a column's header 5 bytes although its fields need 8. */
export const tableBytes = ({ rows, columns }: TableSize, columnHeader = 5): number =>
  rows * 8 + columns * columnHeader + rows * columns * 5;
