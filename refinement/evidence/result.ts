// The answer to one question.
import type { Bounds } from '../../hw/claims/query.js';
import type { MemoryModel } from '../../hw/machine/memory.js';
import type { Options } from '../questions/options.js';
import type { Coverage } from '../questions/question.js';
import type { Limits } from '../search/control.js';
import type { Counterexample } from './counterexample.js';

export interface VerifyOptions extends Options, Limits {}

export interface Result {
  readonly model: string;
  readonly property: string;
  /** The formula, when the property is `itl`. */
  readonly itl?: string;
  /** Absent for a real store. */
  readonly memory?: MemoryModel;
  /** `violated` also when the search found a deadlock instead: the counterexample names its property. */
  readonly verdict: 'holds' | 'violated' | 'unknown';
  /** Why it is unknown. */
  readonly reason?: string;
  readonly search: 'random' | 'exhaustive';
  readonly bounds: Bounds;
  /** The programs that were searched, in words. */
  readonly scope: string;
  /** The one program that was searched, if one was given. */
  readonly program?: string;
  readonly states?: number;
  readonly runs?: number;
  /** How many of the runs were stopped before their end, and judged as far as they went. */
  readonly cutOff?: number;
  readonly seed?: number;
  /** Counted over all runs, or over the steps that first reached each state. */
  readonly coverage: Coverage;
  readonly counterexample?: Counterexample;
}
