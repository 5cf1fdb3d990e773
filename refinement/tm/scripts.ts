// Clients for one given program, and the most general client, which stands for every program within bounds.
import { MAX_BRANCHES } from '../../hw/system.js';
import { InputError } from '../../spec/errors.js';
import type { Event, TxId } from '../../spec/history.js';
import type { Bounds } from '../settings.js';
import { attemptId, type Script } from './client.js';
import { keysOf, type Op, type Program, type Txn } from './program.js';

const COMMIT = { type: 'tryCommit' } as const;

export const scriptOf = ({ ops, readOnly }: Txn): Script => ({
  readOnly,
  next: (done) => [ops[done.length] ?? COMMIT],
  recall: (done) => ops.slice(done.length),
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

function anyScripts(bounds: Bounds, id: TxId, readOnly: boolean): Script[] {
  if (bounds.retries === 0) {
    const recall = (done: readonly Op[]): unknown => [
      done.length,
      bounds.values || done.length === bounds.ops
        ? []
        : done.flatMap((op) => (op.type === 'write' ? [op.key] : [])).sort(),
    ];
    return [{ readOnly, next: (done) => [...choices(bounds, id, readOnly, done), COMMIT], recall }];
  }
  // A retry must repeat its operations, so they are chosen before the transaction begins.
  const all: Op[][] = [[]];
  for (const ops of all) {
    all.push(...choices(bounds, id, readOnly, ops).map((op) => [...ops, op]));
    if (all.length > MAX_BRANCHES / 2)
      throw new InputError('too many programs to search with retries: lower ops or vars');
  }
  return all.map((ops) => scriptOf({ ops, readOnly }));
}

export const mostGeneral = (bounds: Bounds, thread: number, declaresReadOnly: boolean): Script[][] =>
  Array.from({ length: bounds.txns }, (_, index) =>
    (declaresReadOnly ? [false, true] : [false]).flatMap((readOnly) =>
      anyScripts(bounds, attemptId(thread, bounds.threads, index), readOnly),
    ),
  );

/** The least program that would make these calls. */
export function programOf(events: readonly Event[], { threads, retries }: Bounds): Program {
  const program = Array.from(
    { length: threads },
    (): { ops: Op[]; readOnly: boolean; aborts: number; committed: boolean }[] => [],
  );
  const done = new Map<TxId, number>();
  for (const event of events) {
    const txns = program[(event.tx - 1) % threads];
    const last = txns.at(-1);
    if (event.type === 'begin' && (!last || last.committed || last.aborts > retries)) {
      txns.push({ ops: [], readOnly: event.readOnly === true, aborts: 0, committed: false });
    } else if (last && (event.type === 'read' || event.type === 'write')) {
      const { tx, ...op } = event;
      const rank = done.get(tx) ?? 0;
      last.ops[rank] = op as Op;
      done.set(tx, rank + 1);
    } else if (last && event.type === 'aborted') last.aborts++;
    else if (last && event.type === 'committed') last.committed = true;
  }
  return program.map((txns) => txns.map(({ ops, readOnly }) => ({ ops, readOnly })));
}
