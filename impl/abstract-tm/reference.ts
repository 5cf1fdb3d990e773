// The abstract TM of El-kustaban, Moszkowski and Cau (Fig. 1): deferred update, and one atomic step for each event.
// Ours: a commit that detects and publishes in one step, and a doomed read that aborts instead of returning a value.

import { atomically, cell, cells, type Shared, type Steps } from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { abort, type Context, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, TxId, Value } from '../../spec/history/history.js';
import { arbitrations, detections, type Invocation, type Log, type Ranks } from './policies.js';

export interface Policy {
  readonly detection: keyof typeof detections;
  readonly arbitration: keyof typeof arbitrations;
}

/** The transactions that have started and are neither doomed nor finished, oldest first. */
export const active = cell<readonly TxId[]>('active', []);
/** Those of them that have tried to commit, in that order. */
export const tried = cell<readonly TxId[]>('tried', []);
const reads = cells<readonly Key[]>('reads', []);
const writes = cells<readonly Key[]>('writes', []);

export const logOf = (shared: Shared, tx: TxId): Log => ({
  reads: shared.get(reads(tx)),
  writes: shared.get(writes(tx)),
});

export class AbstractTm implements Transaction {
  readonly id: TxId;
  started = false;
  refused = false;
  buffer = new Map<Key, Value>();

  constructor(
    { id }: Context,
    readonly policy: Policy,
  ) {
    this.id = id;
  }

  *read(key: Key): Steps<Value> {
    yield* this.step(`read ${key}`, (shared) => this.invoke(shared, { tx: this.id, op: 'read', key }));
    const value = yield* this.step('respond', (shared) => this.respond(shared, key));
    return value === undefined ? this.refuse() : value;
  }

  *write(key: Key, value: Value): Steps {
    yield* this.step(`write ${key}`, (shared) => this.invoke(shared, { tx: this.id, op: 'write', key }));
    this.buffer.set(key, value);
    yield* this.step('respond', () => {});
  }

  *commit(): Steps {
    const committed = yield* this.step('try and end', (shared) => {
      this.invoke(shared, { tx: this.id, op: 'try' });
      return this.end(shared);
    });
    if (!committed) this.refuse();
  }

  *rollback(): Steps {
    // A doomed transaction has left already, so only one that its client aborts takes a step here.
    if (!this.refused) yield* this.step('leave', (shared) => this.leave(shared, this.id));
  }

  refuse(): never {
    this.refused = true;
    return abort();
  }

  *step<T>(name: string, body: (shared: Shared) => T): Steps<T> {
    const result = yield* atomically(name, body);
    this.started = true;
    return result;
  }

  invoke(shared: Shared, call: Invocation): void {
    if (!this.started) shared.set(active, [...shared.get(active), this.id]);
    if (!shared.get(active).includes(this.id)) return;
    if (call.op === 'try') shared.set(tried, [...shared.get(tried), this.id]);
    else {
      const keys = (call.op === 'read' ? reads : writes)(this.id);
      shared.set(keys, inOrder([...shared.get(keys), call.key]));
    }
    this.arbitrate(shared, [call]);
  }

  /** All the losers are found first, and only then doomed. */
  arbitrate(shared: Shared, calls: readonly Invocation[]): void {
    const pairs = calls.flatMap((call) => this.rivals(shared, call).map((other) => [call.tx, other] as const));
    for (const loser of pairs.flatMap(([caller, other]) => this.losers(shared, caller, other)))
      this.leave(shared, loser);
  }

  rivals(shared: Shared, call: Invocation): TxId[] {
    const conflicts = (other: TxId): boolean =>
      detections[this.policy.detection](call, logOf(shared, call.tx), logOf(shared, other));
    return shared.get(active).filter((other) => other !== call.tx && conflicts(other));
  }

  losers(shared: Shared, caller: TxId, other: TxId): TxId[] {
    const loses = (t: TxId, s: TxId): TxId[] =>
      arbitrations[this.policy.arbitration](this.ranks(shared, t), this.ranks(shared, s)) ? [t] : [];
    return [...loses(caller, other), ...loses(other, caller)];
  }

  ranks(shared: Shared, tx: TxId): Ranks {
    const place = shared.get(tried).indexOf(tx);
    return { start: shared.get(active).indexOf(tx), tried: place < 0 ? Infinity : place };
  }

  /** The own write, or else memory; but a doomed transaction gets nothing from memory. */
  respond(shared: Shared, key: Key): Value | undefined {
    if (this.buffer.has(key)) return this.buffer.get(key);
    return shared.get(active).includes(this.id) ? shared.get(data(key)) : undefined;
  }

  end(shared: Shared): boolean {
    const commits = shared.get(active).includes(this.id);
    if (commits) this.publish(shared);
    this.leave(shared, this.id);
    return commits;
  }

  publish(shared: Shared): void {
    for (const [key, value] of this.buffer) shared.set(data(key), value);
  }

  leave(shared: Shared, tx: TxId): void {
    for (const list of [active, tried])
      shared.set(
        list,
        shared.get(list).filter((other) => other !== tx),
      );
    for (const keys of [reads, writes]) shared.set(keys(tx), []);
  }
}

const BASE: Policy = { detection: 'lazy', arbitration: 'rl' };

export const abstractModel = (
  id: string,
  Variant: typeof AbstractTm,
  policy = BASE,
  arbitration: string = policy.arbitration,
): TmModel => ({
  id,
  eventsAreSteps: true,
  formulas: { 'conflict-free': `ConflictFree("${policy.detection}", "${arbitration}")` },
  transaction: (context) => new Variant(context, policy),
});

export const abstractTm = abstractModel('abstract-tm', AbstractTm);
