import { Memory } from '../../dist/refinement/simulate/memory.js';

/**
 * Runs whole operations one after another, such as `1rx 2wx 2c 1c`; `a` asks to abort. Writes store 1, 2, 3 and so on.
 * Returns the answer to each: a value, `ok` or `aborted`.
 */
export function drive(model, script) {
  const memory = new Memory(() => {});
  const run = (steps) => {
    let next = steps?.next() ?? { done: true };
    while (!next.done) next = steps.next(memory.execute(next.value));
    return next.value;
  };
  const transactions = new Map();
  let written = 0;
  return script.split(' ').map((word) => {
    const [, thread, op, key] = /^(\d)([rwca])(.*)$/.exec(word);
    if (!transactions.has(thread)) {
      transactions.set(thread, model.transaction({ thread: Number(thread) }));
      run(transactions.get(thread).begin?.());
    }
    const tx = transactions.get(thread);
    try {
      if (op === 'r') return run(tx.read(key));
      if (op !== 'a') return run(op === 'w' ? tx.write(key, ++written) : tx.commit()) ?? 'ok';
    } catch (signal) {
      if (signal !== Symbol.for('tmspec.abort')) throw signal;
    }
    run(tx.rollback());
    return 'aborted';
  });
}
