import type { Host } from '../interpreter/host.js';
import type { Cells } from './cells.js';
import type { Facts, Precision } from './facts.js';
import type { Reasons } from './reasons.js';

/** What all the steps of one extraction draw on, and add to. */
export interface Knowledge {
  readonly host: Host;
  readonly facts: Facts;
  readonly cells: Cells;
  readonly reasons: Reasons;
  readonly task: { readonly precision: Precision };
  sortOfKey(key: number): string;
  sortNumber(sort: string): number;
}
