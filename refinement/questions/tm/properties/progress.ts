// Progress as a property of a model.
import { neverAborts, type ProgressCondition } from '../../../../spec/properties/progress.js';
import { keepingHistory } from '../../monitors.js';
import type { Definition } from './property.js';

export const byNeverAborting: Definition = () => ({
  monitor: () =>
    keepingHistory({
      holds: (events) => neverAborts({ events }),
      key: (events) => String(events.flatMap(({ type, tx }) => (type === 'tryAbort' ? [tx] : [])).sort()),
    }),
  judge(events) {
    const at = events.findIndex(
      ({ type }, i) => type === 'aborted' && !neverAborts({ events: events.slice(0, i + 1) }),
    );
    if (at < 0) return undefined;
    return {
      events: at + 1,
      explanation: ['Required: no transaction aborts unless its client asks it to.', `T${events[at].tx} did.`],
    };
  },
});

export const byProgress =
  (condition: ProgressCondition): Definition =>
  ({ machine, model, bounds }) => ({
    liveness: {
      condition,
      unfinished: (state) => machine.unfinished(state),
      commits: ({ type }) => type === 'committed',
      aborts: ({ type }) => type === 'aborted',
      ambient: (actor) => machine.isBuffer(actor),
      stemAborts: bounds.retries + 1,
      rewinds: model.rewind !== undefined,
    },
  });
