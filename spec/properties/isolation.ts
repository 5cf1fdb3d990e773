// Plain accesses beside transactions. In a history, each plain access is a committed transaction of one operation, and
// each property asks that such histories meet a criterion. They differ in the programs of which they ask it.
import type { Criterion } from '../criteria/definitions.js';

export const isolationProperties = {
  /** A thread commits a flag that tells transactions to leave a variable alone, then accesses the variable plainly. */
  privatization: 'opacity',
  /** The same, but the accesses are made by another thread, once a transaction of its own has seen the flag. */
  'proxy-privatization': 'opacity',
  /** Any plain accesses, at any time. */
  'strong-isolation': 'opacity',
} as const satisfies Record<string, Criterion>;

export type IsolationProperty = keyof typeof isolationProperties;
