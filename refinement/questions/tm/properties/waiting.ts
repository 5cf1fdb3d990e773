// The checks on clients that wait.

import { data } from '../../../../hw/machine/tm.js';
import { InputError } from '../../../../spec/errors.js';
import type { Event } from '../../../../spec/history/history.js';
import { keysIn, lostWakeUps, withoutEffect } from '../../../../spec/properties/waiting.js';
import type { Monitor } from '../../question.js';
import { sleepers } from '../clients/sleepers.js';
import type { Definition } from './property.js';

export const byWakeUps: Definition = ({ machine, model }) => {
  if (model.indirect) throw new InputError(`${model.id} keeps no values where a condition could be tested`);
  return {
    final(state) {
      const [lost] = lostWakeUps(sleepers(machine, state), (key) => machine.peek(state, data(key)));
      return (
        lost &&
        'Required: nobody waits for ever for a condition that holds. ' +
          `Thread ${lost.thread} does, for ${keysIn(lost.condition).join(' - ')} >= ${lost.condition.atLeast}.`
      );
    },
  };
};

/** The same definition, on histories in which each attempt that waits has aborted. */
export const withWaitsAborted =
  (definition: Definition): Definition =>
  (runs) => {
    const { monitor, summary, judge } = definition(runs);
    // A monitor knows an event by its identity.
    const known = new Map<Event, Event>();
    const seen = (event: Event): Event =>
      known.get(event) ?? (known.set(event, withoutEffect(event)).get(event) as Event);
    const shown = (inner: Monitor<Event>): Monitor<Event> => ({
      next: (state, events) => inner.next(state, events.map(seen)),
    });
    return {
      monitor: monitor && (() => shown(monitor())),
      summary() {
        const inner = summary?.();
        return inner && shown(inner);
      },
      judge(events, ended) {
        const violation = judge?.(events.map(withoutEffect), ended);
        const reading = 'An attempt that waits counts as aborted.';
        return violation && { ...violation, explanation: [reading, ...violation.explanation] };
      },
    };
  };
