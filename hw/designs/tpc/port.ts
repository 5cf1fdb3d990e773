// A processor's side of the core: its instructions on their way, its result register, and its address cache.

import type { Key } from '../../../spec/history/history.js';
import { atomically, cell, cells, rmw, type Shared, type Steps, when } from '../../machine/instructions.js';
import { withEntry } from '../../machine/sorted.js';
import { type Answer, type Command, type Mode, modeOf, type Open, type Resolve } from './core.js';

interface Link {
  readonly queue: readonly (Command & { readonly awaited: boolean })[];
  /** The last instruction that was sent ended a transaction. Only the invariants look at it. */
  readonly ended: boolean;
}

export const link = cells<Link>('link', { queue: [], ended: true });
export const tmr = cells<Answer | null>('TMR', null);

/** Whose instructions are on the bus, oldest first. It stays empty on an interconnect that keeps no such order. */
export const bus = cell<readonly number[]>('bus', []);

export const put = <T>(record: Readonly<Record<string, T>>, key: string, value: T): Record<string, T> =>
  Object.fromEntries(withEntry(new Map(Object.entries(record)), key, value));

const ends = ({ op }: Command): boolean => op === 'OnCommit' || op === 'OnAbort';

export const sending =
  (command: Command, awaited: boolean) =>
  ({ queue }: Link): Link => ({ queue: [...queue, { ...command, awaited }], ended: ends(command) });

export class Port {
  constructor(readonly tx: number) {}

  /** Ours: it is a fence, so that OnCommit cannot pass the write-back. */
  *send(command: Command, awaited = false): Steps {
    yield* rmw(link(this.tx), sending(command, awaited));
  }

  *receive(command: Command): Steps<Answer> {
    const arrived = ({ get }: Shared): boolean => get(tmr(this.tx)) !== null;
    return yield* when('receive', arrived, (shared) => this.take(shared, command));
  }

  take({ get, set }: Shared, _command: Command): Answer {
    const answer = get(tmr(this.tx)) as Answer;
    set(tmr(this.tx), null);
    return answer;
  }

  *call(command: Command): Steps<Answer> {
    yield* this.send(command, true);
    return yield* this.receive(command);
  }
}

/** On the front-side bus of section 2, the core gets all instructions in the order in which they were sent. */
export class BusPort extends Port {
  override *send(command: Command, awaited = false): Steps {
    yield* atomically(command.op, ({ get, set }) => {
      set(link(this.tx), sending(command, awaited)(get(link(this.tx))));
      set(bus, [...get(bus), this.tx]);
    });
  }
}

type Translations = Readonly<Record<string, Answer>>;

export const tlb = cells<Translations>('TLB', {});

export const tagOf = (key: Key, mode: Mode): string => `${mode} ${key}`;

/** With the TM-TLB of section 4, which caches misses too. It never evicts. */
export class CachingPort extends Port {
  override *call(command: Command): Steps<Answer> {
    if (command.op !== 'OnRead' && command.op !== 'OnWrite') return yield* super.call(command);
    const tag = this.tag(command.key, modeOf(command));
    const hit = yield* atomically(command.op, ({ get, set }): Answer | undefined => {
      const cached = get(tlb(this.tx))[tag];
      if (!cached) set(link(this.tx), sending(command, true)(get(link(this.tx))));
      return cached;
    });
    return hit ?? (yield* this.receive(command));
  }

  override take(shared: Shared, command: Command): Answer {
    const answer = super.take(shared, command);
    if ('key' in command) this.learn(shared, command, answer);
    return answer;
  }

  learn({ get, set }: Shared, command: Resolve | Open, answer: Answer): void {
    for (const [tag, learnt] of Object.entries(this.learnt(command, answer)))
      set(tlb(this.tx), put(get(tlb(this.tx)), tag, learnt));
  }

  override *send(command: Command, awaited = false): Steps {
    if (ends(command)) yield* this.purge(command);
    if (awaited || !('address' in command)) return yield* super.send(command, awaited);
    yield* atomically(command.op, (shared) => {
      shared.set(link(this.tx), sending(command, false)(shared.get(link(this.tx))));
      this.learn(shared, command, 'SUCCESS');
    });
  }

  /** An entry is for one mode. */
  tag(key: Key, mode: Mode): string {
    return tagOf(key, mode);
  }

  /** An Open overwrites the miss that led to it. */
  learnt(command: Resolve | Open, answer: Answer): Translations {
    const { key } = command;
    if (!('address' in command)) return { [this.tag(key, modeOf(command))]: answer };
    if (answer === 'SPILLED') return {};
    return { [this.tag(key, 'read')]: command.address, [this.tag(key, modeOf(command))]: command.address };
  }

  *purge(_command: Command): Steps {
    yield* atomically('purge', ({ set }) => set(tlb(this.tx), {}));
  }
}
