// The programs of which a property is asked, where the most general client cannot stand for them.
import type { Bounds } from '../../../../hw/claims/query.js';
import type { IsolationProperty } from '../../../../spec/properties/isolation.js';
import { everyTxn } from './most-general.js';
import { type Program, parseProgram, renumbered, type Txn } from './program.js';

/** Lists of `length` indices below `count`, by their greatest. */
function* tuples(count: number, length: number): Generator<number[]> {
  function* below(limit: number, chosen: number[]): Generator<number[]> {
    if (chosen.length === length) return void (chosen.includes(limit) && (yield chosen));
    for (let i = 0; i <= limit; i++) yield* below(limit, [...chosen, i]);
  }
  for (let limit = 0; limit < count; limit++) yield* below(limit, []);
}

const distinctValues = (program: Program, { values }: Bounds): Program => (values ? program : renumbered(program));

function transactionsWithin(bounds: Bounds, declaresReadOnly: boolean): Txn[] {
  const kinds = declaresReadOnly ? [false, true] : [false];
  return kinds.flatMap((readOnly) => everyTxn(bounds, 1, readOnly)).sort((a, b) => a.ops.length - b.ops.length);
}

/** Every program within bounds, those with shorter transactions first. */
export function* everyProgram(bounds: Bounds, declaresReadOnly: boolean): Generator<Program> {
  const { threads, txns } = bounds;
  const all = transactionsWithin(bounds, declaresReadOnly);
  // A thread may run fewer transactions, or none. Those that it leaves out are its last.
  for (const picks of tuples(all.length + 1, threads * txns)) {
    const slots = Array.from({ length: threads }, (_, i) => picks.slice(i * txns, (i + 1) * txns));
    if (slots.some((own) => own.some((pick, at) => pick > 0 && own[at - 1] === 0)) || picks.every((pick) => pick === 0))
      continue;
    yield distinctValues(
      slots.map((own) => own.filter(Boolean).map((pick) => all[pick - 1])),
      bounds,
    );
  }
}

/** A consumer at an empty buffer; and for more than two threads also a full buffer, two sleepers, and two wakers. */
export const wakeUpPrograms = ({ threads }: Bounds): Program[] =>
  [
    'down | up',
    'take | put',
    ...(threads > 2 ? ['put ; put ; put | take', 'down | down | up ; up', 'down | up | up'] : []),
  ].map(parseProgram);

export const noEffectPrograms = (): Program[] => ['meet | rx', 'meet | up', 'take | put'].map(parseProgram);

export function* isolationPrograms(
  property: IsolationProperty,
  bounds: Bounds,
  declaresReadOnly: boolean,
): Generator<Program> {
  if (property !== 'strong-isolation') {
    const owners = property === 'privatization' ? 'privatize' : 'flag | proxy';
    for (const rival of ['update', 'inspect']) yield parseProgram(`${owners} | ${rival}`);
    return;
  }
  const plain = everyTxn({ ...bounds, aborts: false }, 1, false).slice(1);
  for (const others of everyProgram({ ...bounds, threads: Math.max(1, bounds.threads - 1) }, declaresReadOnly)) {
    for (const txn of plain) yield distinctValues([...others, [{ ...txn, plain: true }]], bounds);
  }
}
