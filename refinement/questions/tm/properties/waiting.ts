// The checks on clients that wait.
import { type Cell, cells } from '../../../../hw/machine/instructions.js';
import { Machine } from '../../../../hw/machine/machine.js';
import type { State } from '../../../../hw/machine/system.js';
import { data } from '../../../../hw/machine/tm.js';
import type { Event } from '../../../../spec/history/history.js';
import {
  type Condition,
  keysIn,
  lostWakeUps,
  type Sleeper,
  withoutEffect,
} from '../../../../spec/properties/waiting.js';
import type { Oracle } from '../../question.js';

/** The harness's own note of what a thread is waiting for. No model looks at it. */
export const awaited: (thread: number) => Cell<Condition | null> = cells<Condition | null>('client waits', null);

const sleepers = (machine: Machine<Event>, state: State): Sleeper[] =>
  machine.unfinished(state).flatMap((actor) => {
    const condition = machine.peek(state, awaited(actor + 1));
    return condition ? [{ thread: actor + 1, condition }] : [];
  });

/** A run may end with clients that wait. Whether they should have been woken is for `no-lost-wakeup` to say. */
export class WaitingMachine extends Machine<Event> {
  override waiting(state: State): string[] {
    return sleepers(this, state).length === this.unfinished(state).length ? [] : super.waiting(state);
  }
}

export const wakeUpOracle = (machine: Machine<Event>): Oracle<Event> => ({
  final(state) {
    const [lost] = lostWakeUps(sleepers(machine, state), (key) => machine.peek(state, data(key)));
    return (
      lost &&
      'Required: nobody waits for ever for a condition that holds. ' +
        `Thread ${lost.thread} does, for ${keysIn(lost.condition).join(' - ')} >= ${lost.condition.atLeast}.`
    );
  },
});

export function noEffectOracle({ monitor, judge }: Oracle<Event>): Oracle<Event> {
  // A monitor knows an event by its identity.
  const known = new Map<Event, Event>();
  const seen = (event: Event): Event =>
    known.get(event) ?? (known.set(event, withoutEffect(event)).get(event) as Event);
  return {
    monitor:
      monitor &&
      (() => {
        const opacity = monitor();
        return { next: (state, events) => opacity.next(state, events.map(seen)) };
      }),
    judge(events, ended) {
      const violation = judge?.(events.map(withoutEffect), ended);
      const reading = 'An attempt that waits counts as aborted.';
      return violation && { ...violation, explanation: [reading, ...violation.explanation] };
    },
  };
}
