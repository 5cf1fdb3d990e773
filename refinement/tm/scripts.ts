// Clients for one given program, and the most general client, which stands for every program within bounds.
import { MAX_BRANCHES } from '../../hw/system.js';
import type { TmModel } from '../../hw/tm.js';
import { InputError } from '../../spec/errors.js';
import type { Event, TxId } from '../../spec/history.js';
import type { Bounds } from '../settings.js';
import { attemptId, type Begin, type Script } from './client.js';
import { keysOf, type Op, type Program, type Txn } from './program.js';

const COMMIT = { type: 'tryCommit' } as const;

const ABORT = { type: 'tryAbort' } as const;

export const scriptOf = ({ ops, readOnly, aborts, plain }: Txn): Script => ({
  readOnly,
  ops,
  ...(plain && { plain, after: () => ops }),
  next: (done) => [ops[done.length] ?? (aborts ? ABORT : COMMIT)],
  recall: (done) => [ops.slice(done.length), aborts],
});

/** What transaction `id` may do after `done`. */
function choices({ ops, vars, values }: Bounds, id: TxId, readOnly: boolean, done: readonly Op[]): Op[] {
  if (done.length === ops) return [];
  return keysOf(vars).flatMap((key, k): Op[] => {
    // A value depends on nothing but the writer, the key and its rank, so the order of two writes leaves no trace.
    const own = ((id - 1) * vars + k) * ops + done.filter((op) => op.type === 'write' && op.key === key).length + 1;
    const written = readOnly ? [] : values ? [...Array(values).keys()] : [own];
    return [{ type: 'read', key }, ...written.map((value) => ({ type: 'write' as const, key, value }))];
  });
}

/** Operations that may have to be repeated, or declared, are chosen before the transaction begins. */
const plansAhead = (model: TmModel, { retries }: Bounds): boolean =>
  retries > 0 || model.partialRollback === true || model.declaresKeys === true;

function anyScripts(model: TmModel, bounds: Bounds, id: TxId, readOnly: boolean): Script[] {
  if (!plansAhead(model, bounds)) {
    const recall = (done: readonly Op[]): unknown => [
      done.length,
      bounds.values || done.length === bounds.ops
        ? []
        : done.flatMap((op) => (op.type === 'write' ? [op.key] : [])).sort(),
    ];
    return [
      {
        readOnly,
        next: (done) => [...choices(bounds, id, readOnly, done), COMMIT, ...(bounds.aborts ? [ABORT] : [])],
        recall,
      },
    ];
  }
  return everyTxn(bounds, id, readOnly).map((plan) => ({ ...scriptOf(plan), plan }));
}

/** Every transaction within bounds, the shorter ones first. */
export function everyTxn(bounds: Bounds, id: TxId, readOnly: boolean): Txn[] {
  const all: Op[][] = [[]];
  for (const ops of all) {
    all.push(...choices(bounds, id, readOnly, ops).map((op) => [...ops, op]));
    if (all.length > MAX_BRANCHES / 4)
      throw new InputError('too many programs to search one by one: lower ops or vars');
  }
  return all.flatMap((ops) => (bounds.aborts ? [false, true] : [false]).map((aborts) => ({ ops, readOnly, aborts })));
}

export const mostGeneral = (model: TmModel, bounds: Bounds, thread: number): Script[][] =>
  Array.from({ length: bounds.txns }, (_, index) =>
    (model.declaresReadOnly ? [false, true] : [false]).flatMap((readOnly) =>
      anyScripts(model, bounds, attemptId(thread, bounds.threads, index), readOnly),
    ),
  );

/** A program that would make these calls. */
export function programOf(model: TmModel, bounds: Bounds, events: readonly Event[]): Program {
  const { threads, retries } = bounds;
  const program = Array.from({ length: threads }, (): Txn[] => []);
  const attemptsLeft = program.map(() => 0);
  for (const event of events) {
    const thread = (event.tx - 1) % threads;
    const txns = program[thread];
    const last = txns[txns.length - 1];
    // The abort that ended the incarnation before this one used up no attempt.
    if ((event as Begin).resumed) attemptsLeft[thread]++;
    else if (event.type === 'begin' && attemptsLeft[thread] === 0) {
      txns.push((event as Begin).plan ?? { ops: [], readOnly: event.readOnly === true });
      attemptsLeft[thread] = retries + 1;
    } else if (event.type === 'committed') attemptsLeft[thread] = 0;
    else if (event.type === 'aborted') attemptsLeft[thread]--;
    else if (plansAhead(model, bounds) || last.routine) continue;
    else if (event.type === 'tryAbort') txns[txns.length - 1] = { ...last, aborts: true };
    else if (event.type === 'read' || event.type === 'write') {
      const { tx: _, ...op } = event;
      txns[txns.length - 1] = { ...last, ops: [...last.ops, op as Op] };
    }
  }
  return program;
}

/** Every value that the most general client can write. */
export const everyValue = ({ threads, txns, ops, vars, values }: Bounds): number[] =>
  Array.from({ length: values ?? threads * txns * vars * ops + 1 }, (_, value) => value);
