// The programs that a store's clients run.
import type { Bounds } from '../../../hw/claims/query.js';
import { keysOf } from '../../../hw/machine/tm.js';
import {
  isDelete,
  isScan,
  type Op,
  opsOf,
  type Program,
  printProgram,
  renumbered,
  type Txn,
} from '../../questions/tm/clients/program.js';
import { deletion, type Offered, withScansAndDeletes } from '../../questions/tm/clients/ranges.js';
import type { Random } from '../../simulate/random.js';

export type Shape = Pick<Bounds, 'threads' | 'txns' | 'ops' | 'vars' | 'values' | 'aborts'> & Offered;

function operations({ vars, values = 1, scan, delete: deletes }: Shape): Op[] {
  const keys = keysOf(vars);
  return keys.flatMap((key): Op[] => [
    { type: 'read', key },
    ...Array.from({ length: values }, (_, value) => ({ type: 'write' as const, key, value })),
    ...(deletes ? [deletion(key)] : []),
    ...keys.flatMap((to) => (scan && key <= to ? [{ type: 'read' as const, key, to }] : [])),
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

/** The same for programs that differ only in the order of their clients, or in which of two keys is which. */
function kindOf(program: Program): string {
  const clients = printProgram(program).replace(/=\d+/g, '').split(' | ');
  const swapped = clients.map((text) =>
    text.replace(/[xy]/g, (key) => (key === 'x' ? 'y' : 'x')).replaceAll('sy-x', 'sx-y'),
  );
  return [clients, swapped].map((each) => each.sort().join('|')).sort()[0];
}

const shuffled = <A>(items: Iterable<A>, random: Random): A[] =>
  Array.from(items, (item) => ({ item, order: random.uniform() }))
    .sort((a, b) => a.order - b.order)
    .map(({ item }) => item);

/** Whether a program writes, and has one of each thing that its shape adds to two plain transactions. */
function fills(program: Program, shape: Shape): boolean {
  const [txns, ops] = [program.flat(), opsOf(program)];
  return (
    program.length === shape.threads &&
    txns.length === shape.threads + shape.txns - 1 &&
    txns.filter(({ aborts }) => aborts).length === (shape.aborts ? 1 : 0) &&
    ops.some(({ type }) => type === 'write') &&
    (!(shape.scan || shape.delete) || ops.some((op) => isScan(op) || isDelete(op))) &&
    ops.every((op) => !isScan(op) || op.key !== op.to)
  );
}

/** One of each kind among the programs that fill a small shape, in a random order. */
export function tellingPrograms(shape: Shape, random: Random): Program[] {
  const kinds = new Map<string, Program>();
  for (const program of everyProgram(shape, 1)) if (fills(program, shape)) kinds.set(kindOf(program), program);
  return shuffled(kinds.values(), random);
}

/** Programs in which the first client deletes every key, and then two transactions look for them and insert them. */
export function phantomPrograms(shape: Shape, random: Random): Program[] {
  const clearing: Txn = { ops: keysOf(shape.vars).map(deletion), readOnly: false };
  const pairs = tellingPrograms({ ...shape, txns: 1, delete: false }, random);
  return pairs.map(([first, second]) => [[clearing, ...first], second]);
}

/** Such a transaction is there to make room for inserts, and so had better run first. */
export const opensByDeleting = (program: Program): boolean =>
  program.flat().length > 2 && program[0][0]?.ops.length > 0 && program[0][0].ops.every(isDelete);

export function randomProgram(shape: Shape, random: Random): Program {
  const all = operations({ ...shape, values: 1, scan: false, delete: false });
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
  const program = some(Math.min(2, shape.threads), shape.threads, () => some(1, shape.txns, txn));
  return numbered(withScansAndDeletes(program, keysOf(shape.vars), shape, random), shape);
}
