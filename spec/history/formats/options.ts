import { type Checked, refuse } from '../../errors.js';
import { excerpt } from '../../text.js';
import type { Key, Value } from '../history.js';
import type { BankOptions, Workload } from './workloads.js';

export interface ReadOptions extends BankOptions {
  /** For a Jepsen log. By default it is inferred. */
  readonly workload?: Workload;
  /** The initial value of every key or object, in place of the format's own. */
  readonly initial?: Value;
  /** Initial values of particular keys of a history of transactions. */
  readonly init?: Readonly<Record<Key, Value>>;
}

/** An initial value for a key that is not there is a slip of the pen. */
export function strayInitial(
  init: Readonly<Record<Key, Value>>,
  keys: () => ReadonlySet<Key>,
): Checked<never> | undefined {
  const given = Object.keys(init);
  const known = given.length > 0 ? keys() : undefined;
  const stray = given.find((key) => !known?.has(key));
  return stray === undefined
    ? undefined
    : refuse(`an initial value is given for '${excerpt(stray)}', which the history does not have`);
}
