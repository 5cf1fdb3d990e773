// The answer to one question.

import type { Bounds } from '../../hw/claims/query.js';
import type { MemoryModel } from '../../hw/machine/memory.js';
import type { Options } from '../questions/options.js';
import type { Coverage } from '../questions/question.js';
import type { Limits } from '../search/control.js';
import type { Uncovered } from '../source/uncovered.js';
import type { Variety } from './census.js';
import type { Counterexample } from './counterexample.js';

export interface VerifyOptions extends Options, Limits {
  /** Seconds for which to climb the ladder of bounds, unless a bound, `runs` or `program` is given. */
  readonly budget?: number;
}

/** One search of a ladder. */
export interface RungResult extends Pick<Result, 'property' | 'search' | 'bounds' | 'scope' | 'states' | 'runs'> {
  /** One that is `unfinished` or `vacuous` found nothing, and shows nothing. */
  readonly outcome: 'proved' | 'sampled' | 'unfinished' | 'vacuous' | 'violated';
}

export interface Result extends Partial<Uncovered> {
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
  readonly search: 'random' | 'exhaustive' | 'unbounded';
  /** What is not bounded is `Infinity`, which JSON shows as null. */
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
  /** For a store's file: what it used that the scheduler could only wait for. */
  readonly uncontrolled?: readonly string[];
  readonly counterexample?: Counterexample;
  /** Each search that was made, where there were several. */
  readonly rungs?: readonly RungResult[];
  /** Why the ladder ended before its top. */
  readonly stopped?: string;
  /** Why the search was slower than it could be, and the cure. */
  readonly note?: string;
  /** For a search that ran out of room: the cells and fields that had the most values. */
  readonly largest?: readonly Variety[];
}
