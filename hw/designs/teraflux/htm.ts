// The scalable lazy HTM (D6.4, section 3.1.3), as a core sees it. Writes stay in its private caches until it commits.

import type { Key, Value } from '../../../spec/history/history.js';
import { atomically, cells, type Shared, type Steps, when } from '../../machine/instructions.js';
import { inOrder, withEntry } from '../../machine/sorted.js';
import { abort, type Context, data, type TmModel, type Transaction } from '../../machine/tm.js';
import {
  Directory,
  fabric,
  homeOf,
  inbox,
  l3,
  marks,
  nodeOf,
  occupant,
  readSet,
  shares,
  vacate,
  violated,
} from './directory.js';

const l3Locked = cells('l3-locked', false);

export class Htm implements Transaction {
  readonly core: number;
  readonly node: number;
  reads: Key[] = [];
  writes: [Key, Value][] = [];
  occupied: number[] = [];

  constructor(context: Context, nodes: number) {
    this.core = context.thread;
    this.node = nodeOf(context.thread, nodes);
  }

  /** A step that blocks until it is `possible`, unless an invalidation aborts the transaction first. */
  *attempt<T>(name: string, possible: (shared: Shared) => boolean, body: (shared: Shared) => T): Steps<T> {
    const doomed = ({ get }: Shared): boolean => get(violated(this.core));
    const outcome = yield* when(
      name,
      (shared) => doomed(shared) || possible(shared),
      (shared) => (doomed(shared) ? null : [body(shared)]),
    );
    return outcome ? outcome[0] : abort();
  }

  /** Ours: a miss is one step, which stalls on a marked line. */
  *read(line: Key): Steps<Value> {
    const own = this.writes.find(([key]) => key === line);
    if (own) return own[1];
    const cached = l3(line, this.node);
    const reads = inOrder([...this.reads, line]);
    const value = yield* this.attempt(
      `read ${line}`,
      ({ get }) => !get(l3Locked(this.node)) && (get(cached) !== null || !get(marks(homeOf(line))).includes(line)),
      ({ get, set }) => {
        if (get(cached) === null) {
          set(cached, get(data(line)));
          set(shares(line, this.node), true);
        }
        set(readSet(this.core), reads);
        return get(cached) as Value;
      },
    );
    this.reads = reads;
    return value;
  }

  *write(line: Key, value: Value): Steps {
    this.writes = [...withEntry(new Map(this.writes), line, value)];
  }

  *commit(): Steps {
    for (const home of yield* this.route()) yield* this.occupy(home);
    yield* this.lockL3();
    for (const [line, value] of this.writes)
      yield* atomically(`write back ${line}`, (shared) => this.writeBack(shared, line, value));
    yield* this.publish();
  }

  /** Ours: directories are occupied in ascending order. */
  *route(): Steps<number[]> {
    return inOrder([...this.reads, ...this.writes.map(([line]) => line)].map(homeOf));
  }

  *occupy(home: number): Steps {
    const lines = this.writesTo(home).map(([line]) => line);
    yield* this.attempt(
      `occupy home ${home}`,
      ({ get }) => get(occupant(home)) === 0,
      ({ set }) => {
        set(occupant(home), this.core);
        set(marks(home), lines);
      },
    );
    this.occupied.push(home);
  }

  /** Ours: from here on the transaction cannot abort. */
  *lockL3(): Steps {
    yield* this.attempt(
      'lock L3',
      ({ get }) => !get(l3Locked(this.node)),
      ({ set }) => {
        set(l3Locked(this.node), true);
        set(readSet(this.core), []);
      },
    );
  }

  writeBack({ set }: Shared, line: Key, value: Value): void {
    set(l3(line, this.node), value);
  }

  /** Ours: the L3 and every directory are held until all invalidations are acknowledged, so no new value shows before. */
  *publish(): Steps {
    yield* this.send();
    yield* this.unlockWhen(({ get }) => this.written().every((home) => get(inbox(home)) === null));
    yield* this.free(this.occupied);
  }

  *send(): Steps {
    for (const home of this.written()) {
      const message = { core: this.core, node: this.node, writes: this.writesTo(home) };
      yield* atomically(`send commit to home ${home}`, ({ set }) => {
        set(inbox(home), message);
      });
    }
  }

  *unlockWhen(due: (shared: Shared) => boolean): Steps {
    yield* when('unlock L3', due, ({ set }) => {
      set(l3Locked(this.node), false);
    });
  }

  *free(homes: readonly number[]): Steps {
    for (const home of homes) yield* atomically(`free home ${home}`, (shared) => vacate(shared, home));
  }

  *rollback(): Steps {
    yield* atomically('squash', ({ set }) => {
      set(readSet(this.core), []);
      set(violated(this.core), false);
    });
    yield* this.free(this.occupied);
  }

  writesTo(home: number): [Key, Value][] {
    return this.writes.filter(([line]) => homeOf(line) === home);
  }

  written(): number[] {
    return this.occupied.filter((home) => this.writesTo(home).length > 0);
  }
}

export const machine = (name: string, Core: typeof Htm, { nodes = 2, Home = Directory } = {}): TmModel => ({
  id: `teraflux/${name}`,
  // A plain access to the home's word would pass by the caches, as none does on this machine.
  indirect: true,
  transaction: (context) => new Core(context, nodes),
  daemons: fabric(nodes, Home),
});

export const htm = machine('htm', Htm);
export const htmOneNode = machine('htm-one-node', Htm, { nodes: 1 });
