// What is certain about the order of a key's versions, before any search.
import { NONE, type Rows } from '../../columns.js';
import type { Rules } from '../problem.js';
import type { Numbered } from './numbered.js';

/** For each version that occurs once, who is sure to replace it: the next appender, or a writer that read it. */
export function successors(problem: Numbered, rules: Rules, commits: readonly boolean[], writers: Rows): Int32Array {
  const { reads, writes, appends, keyOf, initial } = problem;
  const successor = new Int32Array(keyOf.length).fill(NONE);
  const keepsUpdates = !rules.lostUpdates && !rules.visibility;
  const writer = new Int32Array(initial.length).fill(NONE);
  for (let t = 0; t < commits.length; t++) {
    if (!commits[t]) continue;
    for (let write = writes.first[t]; write < writes.first[t + 1]; write++) writer[keyOf[writes.items[write]]] = t;
    for (let read = reads.first[t]; read < reads.first[t + 1]; read++) {
      const version = reads.items[read];
      const key = keyOf[version];
      const copies = writers.first[version + 1] - writers.first[version] + Number(initial[key] === version);
      const replaces = appends[read] === 1 || (keepsUpdates && writer[key] === t && successor[version] === NONE);
      if (copies === 1 && replaces) successor[version] = t;
    }
  }
  return successor;
}

/** Each writer that is not in the unbroken chain of successors from its key's initial version, with that chain. It comes after. */
export function* unseenAppends(
  { writes, keyOf, initial }: Numbered,
  commits: readonly boolean[],
  successor: Int32Array,
): Generator<[writer: number, chain: readonly number[]]> {
  const chained = new Uint8Array(writes.items.length);
  const chains = initial.map((start, key) => {
    const chain: number[] = [];
    for (let t = successor[start]; t !== NONE; ) {
      let write = writes.first[t];
      while (keyOf[writes.items[write]] !== key) write++;
      if (chained[write]) break;
      chained[write] = 1;
      chain.push(t);
      t = successor[writes.items[write]];
    }
    return chain;
  });
  for (let t = 0; t < commits.length; t++) {
    for (let write = writes.first[t]; write < writes.first[t + 1] && commits[t]; write++) {
      const chain = chains[keyOf[writes.items[write]]];
      if (!chained[write] && chain.length > 0) yield [t, chain];
    }
  }
}
