// Transactions whose operations depend on what they read.
import { slot } from '../../spec/fifo.js';
import type { Key } from '../../spec/history.js';
import type { Answered, Script } from './client.js';
import { type Op, type Routine, routineTxn } from './program.js';

/** Yields operations, and gets the result of each read. Returns the plain accesses that follow its commit, or gives up. */
type Body = Generator<Op, readonly Op[] | 'abort', number>;

const read = (key: Key): Op => ({ type: 'read', key });
const write = (key: Key, value: number): Op => ({ type: 'write', key, value });

const CAPACITY = 2;
const USE_PRIVATELY = [read('x'), write('x', 7), read('x')];

const BODIES: Readonly<Record<Routine, () => Body>> = {
  // The queue of El-kustaban, Moszkowski and Cau (section VI). Memory starts at 0 here, so `head` and `tail` count
  // items, and slot 0 is the paper's counter.
  *produce() {
    const head = yield read('head');
    const tail = yield read('tail');
    if (tail - head === CAPACITY) return 'abort';
    const last = yield read(slot(tail));
    yield write(slot(tail + 1), last + 1);
    yield write('tail', tail + 1);
    return [];
  },
  *consume() {
    const head = yield read('head');
    const tail = yield read('tail');
    if (head === tail) return 'abort';
    yield read(slot(head + 1));
    yield write('head', head + 1);
    return [];
  },

  // Privatization: once `f` is set, transactions leave `x` alone.
  *privatize() {
    yield write('f', 1);
    return USE_PRIVATELY;
  },
  *flag() {
    yield write('f', 1);
    return [];
  },
  *proxy() {
    return (yield read('f')) === 1 ? USE_PRIVATELY : [];
  },
  *update() {
    if ((yield read('f')) === 0) yield write('x', 1);
    return [];
  },
  *inspect() {
    if ((yield read('f')) === 0) yield read('x');
    return [];
  },
};

export const ROUTINE_KEYS: readonly Key[] = ['f', 'x', 'head', 'tail'];
export const PLAIN_PER_ROUTINE = USE_PRIVATELY.length;
export const endsPlainly = (routine?: Routine): boolean => routine === 'privatize' || routine === 'proxy';

/** Where a TM cannot abort, a routine that gives up commits instead: it has written nothing. */
export function routineScript(routine: Routine, irrevocable: boolean, declaresReadOnly: boolean): Script {
  const resume = (done: readonly Answered[]): ReturnType<Body['next']> => {
    const body = BODIES[routine]();
    return done.reduce((_, { result }) => body.next(Number(result)), body.next());
  };
  return {
    readOnly: declaresReadOnly && (routine === 'proxy' || routine === 'inspect'),
    plan: routineTxn(routine),
    next(done) {
      const step = resume(done);
      return [step.done ? { type: step.value === 'abort' && !irrevocable ? 'tryAbort' : 'tryCommit' } : step.value];
    },
    after(done) {
      const { value } = resume(done);
      return Array.isArray(value) ? value : [];
    },
    recall: (done) => [routine, done.map(({ result }) => result)],
  };
}
