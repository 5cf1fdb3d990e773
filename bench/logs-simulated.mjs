// Jepsen logs of simulated stores, for benchmarks and tests.

export function random(seed) {
  let state = seed;
  return (n) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * n);
  };
}

export const edn = (data) => {
  if (Array.isArray(data)) return `[${data.map(edn).join(' ')}]`;
  if (data === null || typeof data !== 'object') return typeof data === 'string' ? `:${data}` : String(data ?? 'nil');
  return `{${Object.entries(data)
    .map(([key, value]) => `:${key} ${edn(value)}`)
    .join(', ')}}`;
};

/**
 * The entries of `count` operations. `next` makes one: its `f` and `value`, and `steps`, which yields between those of its
 * steps that others may come between, and returns its result, or nothing if it fails. Of 100, `crashes` never complete.
 */
export function* run({ count, clients = 10, crashes = 0 }, below, next) {
  const slots = Array.from({ length: clients }, (_, process) => ({ process }));
  const orphans = [];
  let [started, open, index] = [0, 0, 0];
  const entry = (type, { process, op }, value = op.value) => ({
    index,
    time: 1000 * index++,
    type,
    process,
    f: op.f,
    value,
  });
  while (started < count || open > 0) {
    if (orphans.length > 0 && below(8) === 0 && orphans[0].next().done) orphans.shift();
    const slot = slots[below(clients)];
    if (!slot.op) {
      if (started === count) continue;
      Object.assign(slot, { op: next(slot.process), state: undefined, crashes: below(100) < crashes });
      [started, open] = [started + 1, open + 1];
      yield entry('invoke', slot);
      continue;
    }
    if (slot.crashes) {
      if (below(2)) orphans.push(slot.op.steps);
      yield entry('info', slot);
      slot.process += clients;
    } else if (slot.state?.done) yield entry(slot.state.value === undefined ? 'fail' : 'ok', slot, slot.state.value);
    else {
      slot.state = slot.op.steps.next();
      continue;
    }
    slot.op = undefined;
    open--;
  }
}

const LIST_LENGTH = 32;

/**
 * Transactions of one to four parts, on a store that is `serial`, or takes a `snapshot` and lets the first committer win, or
 * has no such rule and so gives a `prefix`, or reads whatever is `committed`. With `values`, only so many are written. A
 * list is retired when it is long, as in Elle. With `stale`, a reader that far through misses the writes to a key.
 */
export function transactions({
  lists,
  store = 'serial',
  keys = lists ? 100 : 1000,
  values,
  stale,
  seed = 1,
  ...options
}) {
  const below = random(seed);
  const active = Array.from({ length: keys }, (_, key) => ({
    key,
    asked: 0,
    versions: [{ time: 0, value: lists ? [] : null }],
  }));
  let [clock, written, fresh, made] = [0, 0, keys, 0];

  function* execute(parts) {
    const began = clock;
    const own = new Map();
    const result = [];
    const after = (value, writes = []) => (lists ? [...value, ...writes] : (writes.at(-1) ?? value));
    for (const { cell, value } of parts) {
      if (store !== 'serial') yield;
      const seen = cell.versions.findLast(({ time }) => store === 'committed' || time <= began);
      if (value !== undefined) own.set(cell, [...(own.get(cell) ?? []), value]);
      result.push(
        value === undefined
          ? ['r', cell.key, after(seen.value, own.get(cell))]
          : [lists ? 'append' : 'w', cell.key, value],
      );
    }
    if (store === 'snapshot' && [...own.keys()].some(({ versions }) => versions.at(-1).time > began)) return undefined;
    clock++;
    for (const [{ versions }, writes] of own)
      versions.push({ time: clock, value: after(versions.at(-1).value, writes) });
    return result;
  }

  function staleRead() {
    const { key, versions } = active.reduce((a, b) => (b.versions.length > a.versions.length ? b : a));
    const read = (value) => ['r', key, value];
    const steps = { next: () => ({ done: true, value: [read(versions.at(-1).value), read(versions[0].value)] }) };
    return { f: 'txn', value: [read(null), read(null)], steps };
  }

  return run(options, below, () => {
    if (made++ === Math.floor(stale * options.count)) return staleRead();
    const parts = Array.from({ length: 1 + below(4) }, () => {
      const at = below(keys);
      const cell = active[at];
      if (below(2)) return { cell };
      if (lists && ++cell.asked === LIST_LENGTH)
        active[at] = { key: fresh++, asked: 0, versions: [{ time: 0, value: [] }] };
      return { cell, value: values ? 1 + below(values) : lists ? cell.asked : ++written };
    });
    const value = parts.map(({ cell, value }) =>
      value === undefined ? ['r', cell.key, null] : [lists ? 'append' : 'w', cell.key, value],
    );
    return { f: 'txn', value, steps: execute(parts) };
  });
}

const atomic = (f, value, effect) => ({ f, value, steps: { next: () => ({ done: true, value: effect() }) } });

/** A cas-register over `values` values. */
export function register({ values = 12, seed = 1, ...options }) {
  const below = random(seed);
  let state = null;
  const set = (value, result) => {
    state = value;
    return result;
  };
  return run(options, below, () => {
    const [kind, old, value] = [below(3), below(values), below(values)];
    if (kind === 0) return atomic('read', null, () => state);
    if (kind === 1) return atomic('write', value, () => set(value, value));
    return atomic('cas', [old, value], () => (state === old ? set(value, [old, value]) : undefined));
  });
}

/** A FIFO queue that fills faster than it drains. */
export function queue({ values, seed = 1, ...options }) {
  const [below, items] = [random(seed), []];
  let made = 0;
  return run(options, below, () => {
    const item = values ? 1 + below(values) : ++made;
    return below(5) < 3
      ? atomic('enqueue', item, () => items.push(item) && item)
      : atomic('dequeue', null, () => items.shift() ?? null);
  });
}
