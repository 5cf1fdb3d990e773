// A scheduler as a TM. A thread submits its transaction, runs it in place when a puppet would, and reports it done.
import type { Key, Value } from '../../../spec/history/history.js';
import { atomically, cell, load, repeat, type Shared, type Steps, store, when } from '../../machine/instructions.js';
import { data, type TmModel, type Transaction } from '../../machine/tm.js';
import type { Descriptor, Queues, Rule, Scheduler } from './scheduler.js';

export function asTm<S extends Queues>(id: string, scheduler: Scheduler<S>): TmModel {
  // A cell for each field, so that a trace shows only what a step changes.
  const fields = Object.entries(scheduler.initial()).map(([name, value]) => cell<unknown>(`scheduler.${name}`, value));
  const names = Object.keys(scheduler.initial()) as (keyof S)[];
  // A field is read only when a rule looks at it, since the search tells steps apart by what they have read.
  const view = ({ get }: Shared): S =>
    Object.defineProperties(
      {} as S,
      Object.fromEntries(names.map((name, i) => [name, { enumerable: true, get: () => get(fields[i]) }])),
    );

  const apply = (shared: Shared, rule: Rule<S>): void => {
    const state = view(shared);
    const next = rule(state) as S;
    for (const [i, name] of names.entries()) if (next[name] !== state[name]) shared.set(fields[i], next[name]);
  };

  const fire = (name: string, rule: Rule<S>): Steps =>
    when(
      name,
      (shared) => rule(view(shared)) !== undefined,
      (shared) => apply(shared, rule),
    );

  class Puppet implements Transaction {
    constructor(readonly descriptor: Descriptor) {}

    *begin(): Steps {
      const { descriptor } = this;
      const own = (message: { readonly id: number }): boolean => message.id === descriptor.id;
      // The thread's number is its id, so the scheduler must have forgotten its last transaction.
      yield* fire('submit', (state) => (state.done.some(own) ? undefined : scheduler.submit(state, descriptor)));
      yield* when(
        'take',
        (shared) => scheduler.runnable(view(shared)).some(own),
        () => {},
      );
    }

    *read(key: Key): Steps<Value> {
      return yield* load(data(key));
    }

    *write(key: Key, value: Value): Steps {
      yield* store(data(key), value);
    }

    *commit(): Steps {
      yield* atomically('finish', (shared) => apply(shared, (state) => scheduler.finish(state, this.descriptor.id)));
    }
  }

  const rules = scheduler.rules();

  class Daemon {
    constructor(readonly name: string) {}

    run(): Steps {
      return repeat(this, () => this.round());
    }

    *round(): Steps<boolean> {
      yield* fire(this.name, rules[this.name]);
      return false;
    }
  }

  return {
    id,
    declaresKeys: true,
    irrevocable: true,
    transaction: ({ thread, declared: { reads, writes } }) =>
      new Puppet({ id: thread, reads: reads.filter((key) => !writes.includes(key)), writes }),
    daemons: Object.fromEntries(Object.keys(rules).map((name) => [name, () => new Daemon(name).run()])),
  };
}
