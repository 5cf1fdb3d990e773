// Transactions whose operations depend on what they read.
import type { TmModel } from '../../../../hw/machine/tm.js';
import { InputError } from '../../../../spec/errors.js';
import type { Key } from '../../../../spec/history/history.js';
import { slot } from '../../../../spec/properties/fifo.js';
import type { Condition } from '../../../../spec/properties/waiting.js';
import { type Op, type Routine, routineTxn } from './program.js';
import type { Answered, Request, Script, Signal } from './script.js';

/** Yields operations, and gets the result of each read. Returns the plain accesses that follow its commit, or cannot go on. */
type Body = Generator<Op, readonly Op[] | 'abort', number>;

const read = (key: Key): Op => ({ type: 'read', key });
const write = (key: Key, value: number): Op => ({ type: 'write', key, value });

const CAPACITY = 2;
const USE_PRIVATELY = [read('x'), write('x', 7), read('x')];

function* add(amount: number): Body {
  yield write('x', amount + (yield read('x')));
  return [];
}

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

  // The same queue as a blocking buffer.
  put: () => BODIES.produce(),
  take: () => BODIES.consume(),

  // A semaphore in `x`.
  up: () => add(1),
  flood: () => add(2),
  *down() {
    const x = yield read('x');
    if (x < 1) return 'abort';
    yield write('x', x - 1);
    return [];
  },
  // A barrier for two, which writes before it waits.
  *meet() {
    const arrived = 1 + (yield read('x'));
    yield write('x', arrived);
    return arrived < 2 ? 'abort' : [];
  },
  // A gate in `f`.
  open: () => BODIES.flag(),
  *pass() {
    return (yield read('f')) < 1 ? 'abort' : [];
  },
};

const POSITIVE: Condition = { key: 'x', atLeast: 1, variable: 'changed' };
const one = (variable: string): Signal => ({ variable, all: false });

/** What a routine waits for where another would give up, and what it signals when it gets through. */
const BLOCKING: Partial<Record<Routine, { readonly condition?: Condition; readonly signal?: Signal }>> = {
  put: { condition: { key: 'head', minus: 'tail', atLeast: 1 - CAPACITY, variable: 'room' }, signal: one('items') },
  take: { condition: { key: 'tail', minus: 'head', atLeast: 1, variable: 'items' }, signal: one('room') },
  up: { signal: one('changed') },
  flood: { signal: { variable: 'changed', all: true } },
  down: { condition: POSITIVE },
  meet: { condition: POSITIVE, signal: one('changed') },
  open: { signal: one('changed') },
  pass: { condition: { ...POSITIVE, key: 'f' } },
};

export const ROUTINE_KEYS: readonly Key[] = ['f', 'x', 'head', 'tail'];
export const PLAIN_PER_ROUTINE = USE_PRIVATELY.length;
export const endsPlainly = (routine?: Routine): boolean => routine === 'privatize' || routine === 'proxy';

/** Where a TM cannot abort, a routine that gives up commits instead: it has written nothing. */
export function routineScript(routine: Routine, { id, irrevocable, declaresReadOnly, waitsBy }: TmModel): Script {
  const { condition, signal } = BLOCKING[routine] ?? {};
  if (condition && !waitsBy) throw new InputError(`${id} has no way to wait, which ${routine} needs`);
  const stuck: Request = condition
    ? { type: waitsBy === 'aborting' ? 'tryAbort' : 'tryCommit', waits: true }
    : { type: irrevocable ? 'tryCommit' : 'tryAbort' };
  const resume = (done: readonly Answered[]): ReturnType<Body['next']> => {
    const body = BODIES[routine]();
    return done.reduce((_, { result }) => body.next(Number(result)), body.next());
  };
  return {
    condition,
    readOnly: declaresReadOnly === true && (routine === 'proxy' || routine === 'inspect'),
    plan: routineTxn(routine),
    next(done) {
      const step = resume(done);
      if (!step.done) return [step.value];
      return [step.value === 'abort' ? stuck : { type: 'tryCommit', signal }];
    },
    after(done) {
      const { value } = resume(done);
      return Array.isArray(value) ? value : [];
    },
    recall: (done) => [routine, done.map(({ result }) => result)],
  };
}
