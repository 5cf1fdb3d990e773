// Programs for a swarm. Each draws its own proportions first, since faults hide in lopsided programs: one long reader beside
// a stream of short writers, or everyone on one key.

import type { Bounds } from '../../../../hw/claims/query.js';
import { keysOf, type TmModel } from '../../../../hw/machine/tm.js';
import type { Random } from '../../../simulate/random.js';
import { type Op, type Program, renumbered, type Txn } from './program.js';

export function variedProgram(random: Random, bounds: Bounds, model: TmModel, like?: Program): Program {
  const among = <A>(...options: A[]): A => options[random.below(options.length)];
  const chance = (probability: number): boolean => random.uniform() < probability;
  const upTo = (most: number): number => 1 + random.below(most);

  const keys = keysOf(Math.min(bounds.vars, among(1, 2, 2, 2, 3, 3, bounds.vars)));
  const [hot, heat] = [among(...keys), among(0, 0, 0.6)];
  const values = bounds.values && among(0, 0, 2, bounds.values);
  const aborting = bounds.aborts ? among(0, 0, 0.3) : 0;

  function transaction(length: number, writing: number): Txn {
    const ops: Op[] = [];
    // A sweep takes the keys in turn, from any of them.
    const sweep = chance(0.4) ? random.below(keys.length) : undefined;
    while (ops.length < length) {
      const last = ops.at(-1);
      const type = chance(writing) ? 'write' : 'read';
      const any =
        sweep === undefined ? (chance(heat) ? hot : among(...keys)) : keys[(sweep + ops.length) % keys.length];
      const key = last?.type === 'read' && type === 'write' && chance(0.3) ? last.key : any;
      ops.push(type === 'read' ? { type, key } : { type, key, value: values ? random.below(values) : 0 });
    }
    const readOnly = model.declaresReadOnly === true && ops.every(({ type }) => type === 'read') && chance(0.7);
    return { ops, readOnly, aborts: chance(aborting) };
  }

  function thread(): Txn[] {
    const [txns, ops] = among([1, 3], [1, 3], [1, bounds.ops], [2, 3], [4, 2], [bounds.txns, 2]);
    const writing = txns > 2 ? among(0.5, 0.8, 1) : among(0, 0.3, 0.5, 0.5, 0.8);
    const length = (): number => Math.min(bounds.ops, Math.max(upTo(ops), upTo(ops)));
    const count = Math.min(bounds.txns, Math.max(upTo(txns), upTo(txns)));
    const own = Array.from({ length: chance(0.03) ? 0 : count }, () => transaction(length(), writing));
    if (chance(0.5)) return own;
    // One transaction again and again. Where values repeat, it takes them in turn, and so undoes what it did.
    const turn = (op: Op, i: number): Op => (op.type === 'write' && values ? { ...op, value: (i + 1) % values } : op);
    return own.map((_, i) => ({ ...own[0], ops: own[0].ops.map((op) => turn(op, i)) }));
  }

  const threads = Math.min(bounds.threads, among(2, 2, 3, 3, 3, bounds.threads));
  if (!like) {
    const program = Array.from({ length: threads }, thread);
    return values ? program : renumbered(program);
  }
  if (chance(0.3)) return like;
  const changed = like.toSpliced(random.below(Math.min(like.length + 1, bounds.threads)), 1, thread());
  return values ? changed : renumbered(changed);
}
