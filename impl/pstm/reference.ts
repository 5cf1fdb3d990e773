// PSTM (Kordic, Popovic and Ghilezan): a client fetches a snapshot, computes, and submits its read and write sets to a
// server, which answers the requests of one queue in turn.
import { atomically, cell, cells, forever, rmw, type Shared, type Steps, when } from '../../hw/machine/instructions.js';
import { abort, type Context, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';
import {
  type Call,
  type Commit,
  type Dictionary,
  type Item,
  lookUp,
  type Reply,
  type Request,
  Server,
  servesHead,
} from './server.js';

const queue = cell<readonly Request[]>('queue', []);
const replies = cells<Reply | null>('reply', null);
const serving = cell('serving', 0);
const dictionary = cell<Dictionary>('dictionary', []);

function* serve(server: Server): Steps {
  yield* when(
    'accept',
    ({ get }) => get(queue).length > 0,
    ({ get, set }) => set(serving, server.next(get(queue)).client),
  );
  yield* atomically('answer', ({ get, set }) => {
    const at = get(queue).findIndex(({ client }) => client === get(serving));
    const [reply, updated] = server.execute(get(dictionary), get(queue)[at]);
    set(dictionary, updated);
    set(replies(get(serving)), reply);
    set(queue, get(queue).toSpliced(at, 1));
    set(serving, 0);
  });
}

export class Pstm extends WriteBuffered {
  readonly client: number;
  readonly wanted: readonly Key[];
  snapshot: readonly Item[] = [];

  constructor({ thread, declared }: Context) {
    super();
    this.client = thread;
    this.wanted = declared.reads;
  }

  *begin(): Steps {
    if (this.wanted.length > 0) this.snapshot = yield* this.getVars(this.wanted);
  }

  *readShared(key: Key): Steps<Value> {
    return lookUp(this.snapshot, key).value;
  }

  *commit(): Steps {
    const reads = this.snapshot.map(({ key, version }) => ({ key, version }));
    const writes = [...this.writes].map(([key, value]) => ({ key, value }));
    yield* this.commitVars({ type: 'commit', reads, writes });
  }

  *getVars(keys: readonly Key[]): Steps<readonly Item[]> {
    return (yield* this.call({ type: 'get', keys })) as readonly Item[];
  }

  *commitVars(commit: Commit): Steps {
    if ((yield* this.call(commit)) === 'aborted') abort();
  }

  *call(call: Call): Steps<Reply> {
    const { client } = this;
    const receive = ({ get, set }: Shared): Reply => {
      const reply = get(replies(client)) as Reply;
      set(replies(client), null);
      return reply;
    };
    yield* rmw(queue, (requests) => [...requests, { ...call, client }]);
    return yield* when('receive', ({ get }) => get(replies(client)) !== null, receive);
  }
}

export const daemonsOf = (server: Server): TmModel['daemons'] => ({ server: () => forever(() => serve(server)) });

export const pstm: TmModel = {
  id: 'pstm',
  declaresKeys: true,
  indirect: true,
  transaction: (context) => new Pstm(context),
  daemons: daemonsOf(new Server()),
  invariants: { 'safety-1': (peek) => servesHead(peek(queue), peek(serving)) },
  rewind({ get, set }) {
    set(
      dictionary,
      get(dictionary).map((item) => ({ ...item, version: 0 })),
    );
  },
};
