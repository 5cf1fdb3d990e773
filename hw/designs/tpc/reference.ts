// The core, the processors and the library, put together.

import { atomically, choose, forever, type Shared, type Steps, when } from '../../machine/instructions.js';
import { type Invariant, type Scope, type TmModel, threadsUpTo } from '../../machine/tm.js';
import { Core, columns, occupied, overflows, rows, software, useBy } from './core.js';
import { Library } from './library.js';
import { bus, link, Port, tagOf, tlb, tmr } from './port.js';

export const processors = ({ threads }: Scope): number[] => threadsUpTo(threads);

/** A daemon that serves those who wait in any order. One who waits alone is served without a choice. */
export const arbiter = <T>(
  name: string,
  waiting: (shared: Shared) => T[],
  serve: (shared: Shared, one: T) => void,
): Steps =>
  forever(function* () {
    const rivals = yield* when(
      name,
      (shared) => waiting(shared).length > 0,
      (shared) => {
        const all = waiting(shared);
        if (all.length === 1) serve(shared, all[0]);
        return all.length === 1 ? null : all;
      },
    );
    if (rivals) {
      const one = yield* choose(rivals);
      yield* atomically(name, (shared) => serve(shared, one));
    }
  });

/** One processor's instructions arrive in order. Only a bus orders those of two processors. */
const executor = (core: Core, scope: Scope): Steps =>
  arbiter(
    'execute',
    ({ get }) =>
      get(bus).length > 0 ? [get(bus)[0]] : processors(scope).filter((tx) => get(link(tx)).queue.length > 0),
    (shared, tx) => {
      const { queue, ended } = shared.get(link(tx));
      const answer = core.execute(shared, tx, queue[0]);
      shared.set(link(tx), { queue: queue.slice(1), ended });
      if (shared.get(bus).length > 0) shared.set(bus, shared.get(bus).slice(1));
      if (queue[0].awaited) shared.set(tmr(tx), answer);
    },
  );

function* collector({ size }: Core, { threads }: Scope): Steps {
  // With a column for everyone there are no lists.
  if (threads <= size.columns) return;
  yield* arbiter(
    'collect',
    ({ get }) => get(rows).flatMap(({ key, garbage }) => (garbage ? [key] : [])),
    ({ get, set }, key) => {
      const swept = get(rows).map((row) => (row.key === key ? { ...row, garbage: false } : row));
      set(rows, swept.filter(occupied));
    },
  );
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

function assemble(id: string, { core = new Core(), port = Port, library = Library, daemons }: Parts): TmModel {
  return {
    id,
    transaction: (context) => new library(new port(context.thread), context),
    daemons: { core: (scope) => executor(core, scope), collector: (scope) => collector(core, scope), ...daemons },
    invariants: { 'disjoint-tracking': disjointTracking, 'no-leak': noLeak, 'tlb-agrees': tlbAgrees(core) },
  };
}

export const tpc = assemble('tpc', {});

export const variant = (name: string, parts: Parts): TmModel => assemble(`${tpc.id}/${name}`, parts);
