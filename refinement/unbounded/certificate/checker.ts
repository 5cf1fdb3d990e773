// Checks that the states of a certificate include the first, are closed under every step, and never leave TMS2 without a
// way to go on. It imports only types: nothing that the search does is taken on trust, but the automata are.
import type { Note, Step, Term } from '../automaton.js';
import type { World } from '../search/monitor.js';
import type { Certificate } from './format.js';

type Num = { sort: number; n: number; plus: number };
type Row = { head: number[]; nums: Num[] };
/** The cells, and then each thread with its buffered stores. */
type State = Row[][];
type Vector = readonly number[];
/** For a monitor: no value; the value in memory, which the machine has lost; any other that it has lost. */
const [NONE, OLD, GONE] = [-1, -2, -3];

function need(condition: unknown, complaint: string): asserts condition {
  if (!condition) throw new Error(complaint);
}
const mapNums = (state: State, change: (num: Num) => Num): State =>
  state.map((rows) => rows.map(({ head, nums }) => ({ head, nums: nums.map(change) })));
const numsOf = (state: State): Num[] => state.flatMap((rows) => rows.flatMap(({ nums }) => nums));
const agree = (reads: Vector, memory: Vector): boolean =>
  reads.every((v, k) => v === NONE || (v === memory[k] && v !== GONE));
const vaguer = (a: Vector, b: Vector): boolean => b.every((v, k) => a[k] === v || (a[k] === GONE && v !== NONE));

/** What TMS2 makes of one call or answer, before any further commit takes effect. */
function observed(world: World, t: number, { type, key: k = 0 }: Note, v = GONE): World[] {
  const [tx, none] = [world.threads[t], world.memory.map(() => NONE)];
  const becomes = (next: typeof tx): World[] => [{ ...world, threads: world.threads.with(t, next) }];
  if (type === 'begin') return becomes({ phase: 'live', reads: none, writes: none, views: [world.memory] });
  if (type === 'committed') return !tx || tx.phase === 'done' ? becomes(null) : [];
  if (type === 'aborted' || type === 'tryAbort') return tx?.phase === 'done' ? [] : becomes(null);
  if (type === 'read' || (type === 'chosen' && (!tx || tx.phase === 'done'))) return [world];
  if (!tx) return [];
  if (type === 'tryCommit') return becomes(agree(tx.writes, none) ? null : { ...tx, phase: 'committing', views: [] });
  if (type !== 'value') return becomes({ ...tx, writes: tx.writes.with(k, v) });
  if (tx.writes[k] !== NONE || v === GONE) return tx.writes[k] === v ? [world] : [];
  const views = tx.views.filter((view) => view[k] === v);
  return views.length > 0 ? becomes({ ...tx, reads: tx.reads.with(k, v), views }) : [];
}

function* committing(world: World): Generator<World> {
  yield world;
  for (const [t, tx] of world.threads.entries()) {
    if (tx?.phase !== 'committing' || !agree(tx.reads, world.memory)) continue;
    const memory = tx.writes.map((v, k) => (v === NONE ? world.memory[k] : v));
    const all = world.threads.map((u) =>
      u?.phase === 'live' && agree(u.reads, memory) ? { ...u, views: [...u.views, memory] } : u,
    );
    yield* committing({ memory, threads: all.with(t, { phase: 'done', reads: [], writes: [], views: [] }) });
  }
}

const isStricter = (a: World, b: World): boolean =>
  String(a.memory) === String(b.memory) &&
  b.threads.every((lax, t, _, tx = a.threads[t]) =>
    tx && lax
      ? tx.phase === lax.phase &&
        vaguer(tx.writes, lax.writes) &&
        tx.views.every((view) => lax.views.some((its) => vaguer(view, its))) &&
        lax.reads.every((v, k) => v === NONE || tx.reads[k] === v || tx.reads[k] === GONE)
      : tx === lax,
  );

/** Throws if the certificate is no proof. */
export function checkCertificate({ network, monitors, states }: Certificate): void {
  const { sorts, cells, keys, threads, clients, automata } = network;
  const listed = new Map<string, (readonly World[])[]>();
  for (const [monitor, text] of states.map((line) => line.split(' ')))
    listed.set(text, [...(listed.get(text) ?? []), monitors[+monitor]]);
  const row = (head: number[], types: Vector, ns: Vector): Row => ({
    head,
    nums: types.map((sort, i) => ({ sort, n: ns[i], plus: 0 })),
  });

  /** Renames a state, and looks for it with a monitor that is at least as strict. */
  function find([memory, ...rest]: State, worlds: readonly World[]): void {
    need(worlds.length > 0, 'a step violates TMS2');
    const swaps = threads.slice(0, clients).every((own) => own === threads[0]);
    const order = [...rest.keys()].sort((a, b) =>
      swaps && Math.max(a, b) < clients ? rest[a][0].head[0] - rest[b][0].head[0] : a - b,
    );
    const state = [memory, ...order.map((t) => rest[t])];
    const all = sorts.map(() => new Set<number>());
    for (const { sort, n, plus } of numsOf(state)) all[sort].add(n + plus);
    const names = sorts.map(({ kind, reach, modulus: m }, sort) => {
      if (kind === 'value') return new Map([...all[sort]].map((n, i) => [n, i]));
      let name = 0;
      return new Map(
        [...all[sort]]
          .sort((a, b) => a - b)
          .map((n, i, ns, gap = n - ns[i - 1]) => {
            name += i === 0 ? ((n % m) + m) % m : gap <= reach ? gap : reach + 1 + ((gap - reach - 1) % m);
            return [n, name];
          }),
      );
    });
    const renamed = worlds.map(({ memory: now, threads: txs }): World => {
      const each = (vector: Vector): Vector =>
        vector.map((v, k) => (v === NONE ? v : (names[keys[k]].get(v) ?? (v === now[k] && v !== GONE ? OLD : GONE))));
      const moved = txs.map(
        (_, t, __, tx = txs[order[t]]) =>
          tx && { ...tx, reads: each(tx.reads), writes: each(tx.writes), views: tx.views.map(each) },
      );
      return { memory: each(now).map((v) => (v === GONE ? OLD : v)), threads: moved };
    });
    const show = ({ head, nums }: Row): string =>
      `${head}:${nums.map(({ sort, n, plus }) => names[sort].get(n + plus))}`;
    const text = state.map((rows) => rows.map(show).join(';')).join('|');
    need(
      listed.get(text)?.some((known) => known.every((a) => renamed.some((b) => isStricter(a, b)))),
      `the state ${text} is reached and not listed`,
    );
  }

  /** Where a timestamp moves into a gap that is only known to be beyond reach, each width that makes a difference. */
  function widened(state: State, { sort, n: low }: Num): State[] {
    const own = numsOf(state).filter((num) => num.sort === sort);
    const gap = (times: number): number =>
      Math.min(...own.map(({ n, plus }) => (n > low ? n + times * plus : Infinity))) -
      Math.max(...own.map(({ n, plus }) => (n > low ? -Infinity : n + times * plus)));
    const { reach, modulus } = sorts[sort];
    if (gap(0) <= reach || gap(1) > reach) return [state];
    return [
      state,
      ...widened(
        mapNums(state, (x) => (x.sort === sort && x.n > low ? { ...x, n: x.n + modulus } : x)),
        { sort, n: low, plus: 0 },
      ),
    ];
  }

  function take(state: State, worlds: readonly World[], t: number, step: Step | null, held: Num[]): void {
    need(step && step.op !== 'refuse', 'a step that is reached is missing or refused');
    const [, ...buffer] = state[t + 1];
    const term = ([register, plus]: Term): Num => ({ ...held[register], plus });
    const on = (way: number, ...more: Num[]): void =>
      take(state, worlds, t, 'next' in step ? step.next[way] : null, [...held, ...more]);
    if (step.op === 'load') {
      const { head, nums } =
        buffer.findLast((store) => store.head[0] === step.cell && !step.direct) ?? state[0][step.cell];
      on(head[head.length - 1], ...nums);
    } else if (step.op === 'less' || step.op === 'equal' || step.op === 'residue') {
      const [a, b, m] = [term(step.a), term('b' in step ? step.b : step.a), step.next.length];
      const { kind, compared, reach, modulus } = sorts[a.sort];
      const fits =
        step.op === 'residue' ? modulus % m === 0 : compared && a.sort === b.sort && Math.abs(a.plus - b.plus) <= reach;
      need(
        fits && (kind === 'timestamp' || (step.op === 'equal' && a.plus === b.plus)),
        'a step looks at more than renaming keeps',
      );
      const [x, y] = [a.n + a.plus, b.n + b.plus];
      on(step.op === 'residue' ? ((x % m) + m) % m : Number(step.op === 'less' ? x < y : x === y));
    } else if (step.op === 'any') {
      const used = new Set([...numsOf(state), ...held].flatMap(({ sort, n }) => (sort === step.sort ? n : [])));
      for (const n of [Math.max(0, ...used) + 1, ...(sorts[step.sort].compared ? used : [])])
        on(0, { sort: step.sort, n, plus: 0 });
    } else if (step.op === 'choice' || (step.op === 'fence' && buffer.length === 0))
      for (const way of step.next.keys()) on(way);
    else if (step.op === 'move') {
      const stores = step.writes.map(({ cell, shape, terms }) => ({ head: [cell, shape], nums: terms.map(term) }));
      const waits = step.buffered && network.memory === 'tso';
      const own = [{ head: [step.node], nums: step.registers.map(term) }, ...buffer, ...(waits ? stores : [])];
      let [nexts, after] = [[stored(state, waits ? [] : stores).with(t + 1, own)], worlds];
      for (const note of step.notes)
        after = after
          .flatMap((w) => observed(w, t, note, held[note.register ?? -1]?.n))
          .flatMap((w) => [...committing(w)]);
      const nums = numsOf(nexts[0]);
      const lows = nums.filter(
        (x, i) =>
          nums.some((y) => y.sort === x.sort && y.plus) &&
          nums.findIndex((y) => y.sort === x.sort && y.n === x.n) === i,
      );
      for (const low of lows.sort((a, b) => b.n - a.n)) nexts = nexts.flatMap((next) => widened(next, low));
      for (const next of nexts) find(next, after);
    }
  }
  const stored = (state: State, stores: Row[]): State =>
    state.with(
      0,
      stores.reduce((rows, { head: [cell, shape], nums }) => rows.with(cell, { head: [shape], nums }), state[0]),
    );

  const first = [
    cells.map(({ shapes, initial }) => row([0], shapes[0], initial)),
    ...threads.map(() => [row([0], [], [])]),
  ];
  find(first, [{ memory: keys.map(() => 0), threads: Array(clients).fill(null) }]);
  for (const [text, known] of listed) {
    const state = text.split('|').map((group, g) =>
      (group ? group.split(';') : []).map((each, r) => {
        const [head, ns] = each.split(':').map((part) => part.split(',').map(Number));
        return row(
          head,
          g === 0
            ? cells[r].shapes[head[0]]
            : r === 0
              ? automata[threads[g - 1]][head[0]].sorts
              : cells[head[0]].shapes[head[1]],
          ns,
        );
      }),
    );
    for (const worlds of known) {
      for (const [t, [own, oldest, ...later]] of state.slice(1).entries()) {
        take(state, worlds, t, automata[threads[t]][own.head[0]].step, own.nums);
        if (oldest) find(stored(state, [oldest]).with(t + 1, [own, ...later]), worlds);
      }
    }
  }
}
