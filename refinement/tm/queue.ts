// The producer and consumer of El-kustaban, Moszkowski and Cau (section VI), and the check that they form a queue.
// Memory starts at 0 here, so `head` and `tail` count items, and slot 0 is the paper's counter.
import { fifo, queueOp, slot } from '../../spec/fifo.js';
import { printJson } from '../../spec/formats/json.js';
import { showValue } from '../../spec/formats/value.js';
import { type Event, type Key, precedes, transactions } from '../../spec/history.js';
import { keepingHistory } from '../monitors.js';
import type { Oracle } from '../question.js';
import type { Request, Script } from './client.js';
import { type Routine, routineTxn } from './program.js';
import { canViolate } from './summary.js';

const CAPACITY = 2;

/** Yields requests, and gets the result of each read. Returns whether it could do its job. */
type Body = Generator<Request, boolean, number>;

const read = (key: Key): Request => ({ type: 'read', key });
const write = (key: Key, value: number): Request => ({ type: 'write', key, value });

const BODIES: Readonly<Record<Routine, () => Body>> = {
  *produce() {
    const head = yield read('head');
    const tail = yield read('tail');
    if (tail - head === CAPACITY) return false;
    const last = yield read(slot(tail));
    yield write(slot(tail + 1), last + 1);
    yield write('tail', tail + 1);
    return true;
  },
  *consume() {
    const head = yield read('head');
    const tail = yield read('tail');
    if (head === tail) return false;
    yield read(slot(head + 1));
    yield write('head', head + 1);
    return true;
  },
};

/** On a full or empty queue it aborts. Where it cannot, it commits, having written nothing. */
export const routineScript = (routine: Routine, irrevocable: boolean): Script => ({
  readOnly: false,
  plan: routineTxn(routine),
  next(done) {
    const body = BODIES[routine]();
    let step = body.next();
    for (const { result } of done) step = body.next(Number(result));
    return [step.done ? { type: step.value || irrevocable ? 'tryCommit' : 'tryAbort' } : step.value];
  },
  recall: (done) => [routine, done.map(({ result }) => result)],
});

function firstViolation(events: readonly Event[]): number {
  return events.findIndex((event, at) => canViolate(event) && !fifo({ events: events.slice(0, at + 1) }));
}

/** What `fifo` depends on, now or later. */
function summary(events: readonly Event[]): string {
  const all = transactions({ events }).filter((t) => t.status === 'live' || (t.status !== 'aborted' && queueOp(t)));
  const calls = new Map(events.map((event) => [event.tx, 'key' in event ? event : null]));
  const entries = all.map((t) => [
    t.id,
    t.status,
    queueOp(t),
    calls.get(t.id),
    all
      .filter((u) => precedes(u, t))
      .map(({ id }) => id)
      .sort(),
  ]);
  return entries.map(printJson).sort().join();
}

export const fifoOracle = (summarize: boolean): Oracle<Event> => ({
  monitor: () =>
    keepingHistory({
      holds: (events) => !canViolate(events[events.length - 1]) || fifo({ events }),
      key: summarize ? summary : undefined,
    }),
  judge(events) {
    const count = firstViolation(events) + 1;
    if (count === 0) return undefined;
    const done = transactions({ events: events.slice(0, count) }).flatMap((t) => {
      const op = t.status === 'committed' || t.status === 'commit-pending' ? queueOp(t) : undefined;
      return op ? [`T${t.id} ${op.type}d ${showValue(op.item)}`] : [];
    });
    const required =
      'Required: in an order that respects real time, producers put in 1, 2, 3 and so on, and consumers get them so.';
    return { events: count, explanation: [required, `But ${done.join(', ')}.`] };
  },
});
