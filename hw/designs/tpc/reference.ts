// The core, the processors and the library, put together.

import type { Key } from '../../../spec/history/history.js';
import { atomically, choose, repeat, type Shared, type Steps, when } from '../../machine/instructions.js';
import { type Invariant, type Scope, type TmModel, threadsUpTo } from '../../machine/tm.js';
import { Core, columns, occupied, overflows, rows, software, useBy } from './core.js';
import { Library } from './library.js';
import { bus, link, Port, tagOf, tlb, tmr } from './port.js';

/** A daemon that serves those who wait in any order. One who waits alone is served without a choice. */
export abstract class Arbiter<T> {
  abstract readonly name: string;

  constructor(readonly processors: readonly number[]) {}

  abstract waiting(shared: Shared): T[];
  abstract serve(shared: Shared, one: T): void;

  run(): Steps {
    return repeat(this, () => this.round());
  }

  *round(): Steps<boolean> {
    const rivals = yield* when(
      this.name,
      (shared) => this.waiting(shared).length > 0,
      (shared) => {
        const all = this.waiting(shared);
        if (all.length === 1) this.serve(shared, all[0]);
        return all.length === 1 ? null : all;
      },
    );
    if (rivals) {
      const one = yield* choose(rivals);
      yield* atomically(this.name, (shared) => this.serve(shared, one));
    }
    return false;
  }
}

export const processors = ({ threads }: Scope): number[] => threadsUpTo(threads);

/** One processor's instructions arrive in order. Only a bus orders those of two processors. */
class Executor extends Arbiter<number> {
  readonly name = 'execute';

  constructor(
    readonly core: Core,
    scope: Scope,
  ) {
    super(processors(scope));
  }

  waiting({ get }: Shared): number[] {
    return get(bus).length > 0 ? [get(bus)[0]] : this.processors.filter((tx) => get(link(tx)).queue.length > 0);
  }

  serve(shared: Shared, tx: number): void {
    const { queue, ended } = shared.get(link(tx));
    const answer = this.core.execute(shared, tx, queue[0]);
    shared.set(link(tx), { queue: queue.slice(1), ended });
    if (shared.get(bus).length > 0) shared.set(bus, shared.get(bus).slice(1));
    if (queue[0].awaited) shared.set(tmr(tx), answer);
  }
}

class Collector extends Arbiter<Key> {
  readonly name = 'collect';

  waiting({ get }: Shared): Key[] {
    return get(rows).flatMap(({ key, garbage }) => (garbage ? [key] : []));
  }

  serve({ get, set }: Shared, key: Key): void {
    const swept = get(rows).map((row) => (row.key === key ? { ...row, garbage: false } : row));
    set(rows, swept.filter(occupied));
  }
}

function* collector({ size }: Core, scope: Scope): Steps {
  // With a column for everyone there are no lists.
  if (scope.threads > size.columns) yield* new Collector(processors(scope)).run();
}

const disjointTracking: Invariant = (peek) => peek(rows).every(({ key }) => peek(software(key)).length === 0);

const noLeak: Invariant = (peek, scope) =>
  processors(scope)
    .filter((tx) => peek(link(tx)).ended && peek(link(tx)).queue.length === 0)
    .every((tx) => !useBy([...peek(columns), ...peek(overflows), ...peek(rows).flatMap(({ uses }) => uses)], tx));

/** It is asked of processors that have nothing under way, since only they can look in their caches. */
const tlbAgrees =
  (core: Core): Invariant =>
  (peek, scope) =>
    processors(scope)
      .filter((tx) => peek(link(tx)).queue.length === 0 && peek(tmr(tx)) === null)
      .every((tx) =>
        scope.keys.every((key) =>
          (['read', 'write'] as const).every((mode) =>
            [undefined, core.resolve(peek(rows), tx, key, mode)].includes(peek(tlb(tx))[tagOf(key, mode)]),
          ),
        ),
      );

export interface Parts {
  readonly core?: Core;
  readonly port?: typeof Port;
  readonly library?: typeof Library;
  readonly daemons?: TmModel['daemons'];
}

function assemble(id: string, { core, port = Port, library = Library, daemons }: Parts): TmModel {
  const device = (): Core => core ?? new Core();
  return {
    id,
    transaction: (context) => new library(new port(context.thread), context),
    daemons: {
      core: (scope) => new Executor(device(), scope).run(),
      collector: (scope) => collector(device(), scope),
      ...daemons,
    },
    invariants: { 'disjoint-tracking': disjointTracking, 'no-leak': noLeak, 'tlb-agrees': tlbAgrees(device()) },
  };
}

export const tpc = assemble('tpc', {});

export const variant = (name: string, parts: Parts): TmModel => assemble(`${tpc.id}/${name}`, parts);
