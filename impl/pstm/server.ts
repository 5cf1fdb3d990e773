// What the server of PSTM (Kordic, Popovic and Ghilezan, section 2) does with a request. Only it sees the dictionary.
import { inOrder } from '../../hw/machine/sorted.js';
import type { Key, Value } from '../../spec/history/history.js';

export interface Item {
  readonly key: Key;
  readonly version: number;
  readonly value: Value;
}

/** In key order. A key that was never written has version 0 and value 0. */
export type Dictionary = readonly Item[];

export interface Commit {
  readonly type: 'commit';
  readonly reads: readonly Omit<Item, 'value'>[];
  readonly writes: readonly Omit<Item, 'version'>[];
}

/** The paper's AddVars, GetVars and CommitVars. */
export type Call = { readonly type: 'add' | 'get'; readonly keys: readonly Key[] } | Commit;

export type Request = Call & { readonly client: number };

export type Reply = readonly Item[] | 'committed' | 'aborted';

export const lookUp = (items: readonly Item[], key: Key): Item =>
  items.find((item) => item.key === key) ?? { key, version: 0, value: 0 };

/** `items`, with `newer` in place of any that have the same keys. */
export const including = (items: readonly Item[], newer: readonly Item[]): Item[] =>
  inOrder([...items, ...newer].map(({ key }) => key)).map((key) => lookUp([...newer, ...items], key));

/** Safety I. A request stays in the queue until it has been answered, and `serving` is its client, or 0. */
export const servesHead = (queue: readonly Request[], serving: number): boolean =>
  serving === 0 || queue[0]?.client === serving;

export class Server {
  next(queue: readonly Request[]): Request {
    return queue[0];
  }

  execute(dictionary: Dictionary, call: Call): [Reply, Dictionary] {
    if (call.type !== 'commit')
      return call.type === 'get' ? this.get(dictionary, call.keys) : this.add(dictionary, call.keys);
    if (!this.current(dictionary, call)) return ['aborted', dictionary];
    const items = call.writes.map(({ key, value }) => ({ key, version: this.version(dictionary, key, call), value }));
    return ['committed', including(dictionary, items)];
  }

  get(dictionary: Dictionary, keys: readonly Key[]): [Reply, Dictionary] {
    return [keys.map((key) => lookUp(dictionary, key)), dictionary];
  }

  add(dictionary: Dictionary, keys: readonly Key[]): [Reply, Dictionary] {
    const items = keys.map((key) => this.added(dictionary, key));
    return [[], including(dictionary, items)];
  }

  /** Ours: a new t-var holds 0, and one that exists stays as it is. */
  added(dictionary: Dictionary, key: Key): Item {
    return lookUp(dictionary, key);
  }

  current(dictionary: Dictionary, { reads }: Commit): boolean {
    return reads.every(({ key, version }) => lookUp(dictionary, key).version === version);
  }

  version(dictionary: Dictionary, key: Key, _commit: Commit): number {
    return lookUp(dictionary, key).version + 1;
  }
}
