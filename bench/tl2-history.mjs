// Runs our TL2 on 8 threads, one random step at a time, and writes down what its clients see.
import { ABORT } from '../dist/hw/machine/tm.js';
import { tl2 } from '../dist/impl/index.js';

const [THREADS, KEYS, OPS] = [8, 200, 4];

export function random(seed) {
  let state = seed;
  return (n) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) % n;
  };
}

/** `count` attempts, the aborted ones included. With `stale`, one read half way through returns a value long gone. */
export function tl2History(count, stale) {
  const below = random(1);
  const [memory, oldest, tokens] = [new Map(), new Map(), []];
  let [started, written, planted] = [0, 0, !stale];

  function* client() {
    while (started < count) {
      const [id, transaction] = [++started, tl2.transaction()];
      tokens.push(`b${id}`);
      try {
        yield* transaction.begin();
        for (let i = 0; i < OPS; i++) {
          const key = `k${below(KEYS)}`;
          if (below(2)) {
            yield* transaction.write(key, ++written);
            tokens.push(`w${id}(${key},${written})`);
            continue;
          }
          const value = yield* transaction.read(key);
          const plants = !planted && id > count / 2 && i === 0;
          planted ||= plants;
          if (value && !oldest.has(key) && !transaction.writes.has(key)) oldest.set(key, value);
          tokens.push(`r${id}(${key},${plants ? oldest.get(key) : value})`);
        }
        tokens.push(`try${id}`);
        yield* transaction.commit();
        tokens.push(`c${id}`);
      } catch (signal) {
        if (signal !== ABORT) throw signal;
        yield* transaction.rollback();
        tokens.push(`a${id}`);
      }
    }
  }

  const threads = Array.from({ length: THREADS }, () => ({ steps: client(), response: undefined }));
  while (threads.length > 0) {
    const at = below(threads.length);
    const { done, value: instruction } = threads[at].steps.next(threads[at].response);
    if (done) {
      threads.splice(at, 1);
      continue;
    }
    const { kind, cell, value, update } = instruction;
    threads[at].response = memory.get(cell.name) ?? cell.initial;
    if (kind !== 'load') memory.set(cell.name, kind === 'store' ? value : update(threads[at].response));
  }
  return `${tokens.join('\n')}\n`;
}
