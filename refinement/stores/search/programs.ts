// The programs that a store's clients run.
import type { Bounds } from '../../../hw/claims/query.js';
import { keysOf } from '../../../hw/machine/tm.js';
import { type Op, opsOf, type Program, renumbered, type Txn } from '../../questions/tm/clients/program.js';
import type { Random } from '../../simulate/random.js';

export type Shape = Pick<Bounds, 'threads' | 'txns' | 'ops' | 'vars' | 'values' | 'aborts'>;

function operations({ vars, values = 1 }: Shape): Op[] {
  return keysOf(vars).flatMap((key): Op[] => [
    { type: 'read', key },
    ...Array.from({ length: values }, (_, value) => ({ type: 'write' as const, key, value })),
  ]);
}

const numbered = (program: Program, { values }: Shape): Program => (values ? program : renumbered(program));

/** Lists of `least` to `most` items, the shortest first. */
function* lists<A>(items: () => Iterable<A>, least: number, most: number): Generator<A[]> {
  function* exactly(length: number): Generator<A[]> {
    if (length === 0) return yield [];
    for (const rest of exactly(length - 1)) for (const item of items()) yield [...rest, item];
  }
  for (let length = least; length <= most; length++) yield* exactly(length);
}

/** Every program within the bounds whose transactions have at least `least` operations. */
export function* everyProgram(shape: Shape, least = 0): Generator<Program> {
  const all = operations(shape);
  function* txns(): Generator<Txn> {
    for (const ops of lists(() => all, least, shape.ops))
      for (const aborts of shape.aborts ? [false, true] : [false]) yield { ops, readOnly: false, aborts };
  }
  for (const program of lists(() => lists(txns, 1, shape.txns), 1, shape.threads)) yield numbered(program, shape);
}

/** The same for programs that differ only in the order of their clients, or in which key is which. */
function kindOf(program: Program, keys: readonly string[]): string {
  const text = (names: readonly string[]): string =>
    program
      .map((txns) =>
        txns.map(({ ops, aborts }) => [ops.map(({ type, key }) => type + names.indexOf(key)), aborts]).join(';'),
      )
      .sort()
      .join('|');
  return [text(keys), text(keys.toReversed())].sort()[0];
}

/** One of each kind among the programs that use all of a small shape, and that write, in a random order. */
export function tellingPrograms(shape: Shape, random: Random): Program[] {
  const kinds = new Map<string, Program>();
  for (const program of everyProgram(shape, 1)) {
    const full = program.length === shape.threads && program.flat().length === shape.threads + shape.txns - 1;
    const aborted = program.flat().filter(({ aborts }) => aborts).length;
    if (!full || aborted !== (shape.aborts ? 1 : 0) || !opsOf(program).some(({ type }) => type === 'write')) continue;
    const kind = kindOf(program, keysOf(shape.vars));
    if (!kinds.has(kind)) kinds.set(kind, program);
  }
  return [...kinds.values()]
    .map((program) => ({ program, order: random.uniform() }))
    .sort((a, b) => a.order - b.order)
    .map(({ program }) => program);
}

export function randomProgram(shape: Shape, random: Random): Program {
  const all = operations({ ...shape, values: 1 });
  // The larger of two draws, since small programs seldom meet.
  const some = <A>(least: number, most: number, item: () => A): A[] =>
    Array.from({ length: least + Math.max(random.below(most - least + 1), random.below(most - least + 1)) }, item);
  const op = (): Op => {
    const drawn = all[random.below(all.length)];
    return drawn.type === 'write' ? { ...drawn, value: random.below(shape.values ?? 1) } : drawn;
  };
  const txn = (): Txn => ({
    ops: some(0, shape.ops, op),
    readOnly: false,
    aborts: shape.aborts && random.below(5) === 0,
  });
  return numbered(
    some(Math.min(2, shape.threads), shape.threads, () => some(1, shape.txns, txn)),
    shape,
  );
}
