// A scheduler alone. Each agent of a program is one descriptor, such as `rx wy`, and one client submits them in order.

import { exclusion, heldBack } from '../../../spec/systems/scheduling.js';
import { misfit } from '../../machine/listings.js';
import type { Listing, Protocol, Rules, Size, Transition } from '../../machine/protocol.js';
import { keysOf } from '../../machine/tm.js';
import type { Descriptor, Queues, Scheduler } from './scheduler.js';

export interface Run<S> {
  readonly submitted: number;
  readonly finished: readonly number[];
  readonly scheduler: S;
}

/** A descriptor is a pair of sets, so its objects come once each and in order. */
function operations(program: Listing, { vars }: Size): string[] {
  const keys = keysOf(vars);
  const last = program[program.length - 1].at(-1)?.slice(1) ?? '';
  return keys.slice(keys.indexOf(last) + 1).flatMap((key) => [`w${key}`, `r${key}`]);
}

/** An idle agent submits nothing. */
const workloadOf = (program: Listing): Descriptor[] =>
  program
    .filter((words) => words.length > 0)
    .map((words, i) => {
      const keys = (kind: string): string[] => words.filter((word) => word[0] === kind).map((word) => word.slice(1));
      return { id: i + 1, reads: keys('r'), writes: keys('w') };
    });

function rulesOf<S extends Queues>(scheduler: Scheduler<S>, workload: readonly Descriptor[]): Rules<Run<S>> {
  const rules = Object.entries(scheduler.rules());
  return {
    actors: ['client', ...rules.map(([name]) => name), 'puppets'],
    initial: { submitted: 0, finished: [], scheduler: scheduler.initial() },
    *transitions(run): Generator<Transition<Run<S>>> {
      const descriptor = workload[run.submitted];
      const queued = descriptor && scheduler.submit(run.scheduler, descriptor);
      if (queued)
        yield {
          actor: 'client',
          action: `submit T${descriptor.id}`,
          next: { ...run, submitted: descriptor.id, scheduler: queued },
        };
      for (const [name, rule] of rules) {
        const next = rule(run.scheduler);
        if (!next) continue;
        const started = next.work.filter((message) => !run.scheduler.work.includes(message));
        const action = [name, ...started.map(({ id }) => `start T${id}`)].join(': ');
        yield { actor: name, action, next: { ...run, scheduler: next } };
      }
      for (const { id } of scheduler.runnable(run.scheduler)) {
        const finished = [...run.finished, id].sort((a, b) => a - b);
        yield {
          actor: 'puppets',
          action: `finish T${id}`,
          next: { ...run, finished, scheduler: scheduler.finish(run.scheduler, id) },
        };
      }
    },
    waiting: ({ finished }) => workload.flatMap(({ id }) => (finished.includes(id) ? [] : [`T${id} never finishes`])),
    inspect: ({ scheduler, finished }) => ({ ...(scheduler as object), finished }),
  };
}

const liveIn = ({ scheduler }: Run<Queues>): number[] => scheduler.work.map(({ id }) => id);

export const alone = <S extends Queues>(name: string, make: () => Scheduler<S>): Protocol<Run<S>> => ({
  id: `puppetmaster/${name}`,
  operations,
  malformed: (program) => misfit(program, /^[rw][a-z]\d*$/, 'rx or wx'),
  rules: (program) => rulesOf(make(), workloadOf(program)),
  properties: {
    exclusion(program) {
      const workload = workloadOf(program);
      return {
        invariant: (run) => exclusion(workload, liveIn(run), run.finished),
      };
    },
  },
  progress: {
    /** A live transaction may run for ever, and must then hold back only those that it conflicts with. */
    'no-needless-wait'(program) {
      const workload = workloadOf(program);
      return {
        pending: (run) =>
          heldBack(workload.slice(0, run.submitted), liveIn(run), run.finished).map((id) => `T${id} starts`),
        fairness: (actor) => (actor === 'puppets' ? 'none' : 'weak'),
      };
    },
  },
  exercises: ['finish'],
});
