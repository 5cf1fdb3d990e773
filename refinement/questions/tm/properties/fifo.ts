// The check that producers and consumers form a queue.

import { printJson } from '../../../../spec/history/formats/json.js';
import { showValue } from '../../../../spec/history/formats/value.js';
import { type Event, precedes, transactions } from '../../../../spec/history/history.js';
import { fifo, queueOp } from '../../../../spec/properties/fifo.js';
import { keepingHistory } from '../../monitors.js';
import { canViolate } from './order-monitor.js';
import type { Definition } from './property.js';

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
  // The ids in use too: the history that stands for a key must not have one that is still to begin.
  return printJson([entries.map(printJson).sort(), [...calls.keys()].sort()]);
}

const holds = (events: readonly Event[]): boolean => !canViolate(events[events.length - 1]) || fifo({ events });

export const byFifo: Definition = () => ({
  monitor: () => keepingHistory({ holds }),
  summary: () => keepingHistory({ holds, key: summary }),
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
