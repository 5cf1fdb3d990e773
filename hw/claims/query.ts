// What can be asked of a model, as plain data.
import type { MemoryModel } from '../machine/memory.js';

/** Which programs a search covers. Each is a maximum. */
export interface Bounds {
  readonly threads: number;
  /** Transactions on each thread. */
  readonly txns: number;
  /** Reads and writes in each transaction. */
  readonly ops: number;
  readonly vars: number;
  /** How often an aborted transaction is run again. */
  readonly retries: number;
  /** Writes draw from 0 up to this number less one. Without it, each write has a value of its own. */
  readonly values?: number;
  /** A client may end a transaction by asking to abort. */
  readonly aborts?: boolean;
}

export interface Query extends Partial<Bounds> {
  /** `opacity` by default. */
  readonly property?: string;
  /** An ITL formula, to hold on the history of every complete run. It takes the place of `property`. */
  readonly itl?: string;
  readonly memory?: MemoryModel;
  /** Search every program and schedule within the bounds, instead of a random sample. */
  readonly exhaustive?: boolean;
  /** Bound only the threads and the variables: any number of transactions, of any length, with any values. */
  readonly unbounded?: boolean;
  readonly runs?: number;
  readonly seed?: number;
  /** One program instead of all within the bounds, such as `rx wy | ry wx`. */
  readonly program?: string;
}
