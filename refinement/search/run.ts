// One run of a system, and what is wrong with it.
import type { Fault } from '../../hw/machine/errors.js';
import { actorOf, choiceOf, type Move, mayEnd, moveOf, type State, type System } from '../../hw/machine/system.js';
import type { Site } from '../../hw/machine/tracer.js';
import { DEADLOCK_FREEDOM, type Space } from '../questions/question.js';

interface Step<E> {
  /** Without its branch, so that it also fits a system that runs this program alone. */
  readonly move: Move;
  readonly action: string;
  readonly site?: Site;
  readonly events: readonly E[];
  /** The state after it. */
  readonly state: State;
}

export interface Run<E> {
  readonly steps: readonly Step<E>[];
  /** Nothing had to move after the last step. */
  readonly ended: boolean;
}

/** Picks one of the enabled moves, or stops the run. `events` are those of the step before. */
export type Scheduler<E = unknown> = (moves: readonly Move[], step: number, events: readonly E[]) => Move | undefined;

/** A system with cycles could run for ever. */
const MAX_RUN = 20_000;

export function execute<E>(system: System<E>, scheduler: Scheduler<E>): Run<E> {
  const steps: Step<E>[] = [];
  for (let state = system.initial; ; ) {
    const moves = system.moves(state);
    const move =
      moves.length > 0 && steps.length < MAX_RUN
        ? scheduler(moves, steps.length, steps.at(-1)?.events ?? [])
        : undefined;
    if (move === undefined)
      return { steps, ended: moves.length === 0 || (steps.length > 0 && mayEnd(system, state, moves)) };
    const action = system.describe(state, move);
    const site = system.site?.(state, move);
    const next = new Int32Array(state.length);
    const events = system.step(state, move, next);
    steps.push({ move: moveOf(actorOf(move), choiceOf(move)), action, site, events, state: next });
    state = next;
  }
}

/** Follows a schedule for as long as its moves are enabled. */
export const following =
  (schedule: readonly Move[]): Scheduler =>
  (moves, step) =>
    moves.includes(schedule[step]) ? schedule[step] : undefined;

export function eventsOf<E>({ steps }: Run<E>): E[] {
  // Several times faster than flatMap, and asked of every run.
  const events: E[] = [];
  for (const step of steps) for (const event of step.events) events.push(event);
  return events;
}

export const scheduleOf = <E>({ steps }: Run<E>): Move[] => steps.map((step) => step.move);

export interface Finding {
  /** The property asked about, or else `deadlock-freedom`, or that of a fault. */
  readonly property: string;
  /** How many steps it takes to show. */
  readonly steps: number;
  readonly explanation: readonly string[];
  readonly fault?: Fault;
}

const explained = ({ property, message }: Fault): string[] =>
  property === 'ensure'
    ? ['Required: the condition of every ensure() is true.', `It is false in ${message}`]
    : [message];

/** A deadlock leaves the property open, so a search goes on after one. Any other failure is its answer. */
export const isDecisive = (property: string, failure?: { readonly property: string }): boolean =>
  failure !== undefined && (failure.property === property || failure.property !== DEADLOCK_FREEDOM);

/** The first violation of the property in a run, or else its deadlock. */
export function examine<P, E>(property: string, space: Space<P, E>, run: Run<E>): Finding | undefined {
  const violation = space.judge?.(eventsOf(run), run.ended);
  const states = [space.system.initial, ...run.steps.map((step) => step.state)];
  let events = 0;
  for (const [steps, state] of states.entries()) {
    events += run.steps[steps - 1]?.events.length ?? 0;
    const shown = violation?.events === undefined ? steps === run.steps.length : events >= violation.events;
    if (violation && shown) return { property, steps, explanation: violation.explanation };
    const fault = space.system.fault?.(state);
    if (fault) return { property: fault.property, steps, explanation: explained(fault), fault };
    const flaw =
      space.invariant?.(state) ?? (run.ended && steps === run.steps.length ? space.final?.(state) : undefined);
    if (flaw) return { property, steps, explanation: [flaw] };
  }
  const waiting = run.ended ? space.system.waiting(states[states.length - 1]) : [];
  if (waiting.length === 0) return undefined;
  const explanation = [
    'Required: whenever something is unfinished, something can move.',
    ...waiting.map((line) => `${line}.`),
  ];
  return { property: DEADLOCK_FREEDOM, steps: run.steps.length, explanation };
}

/** A run that shows something wrong, as plain data. */
export interface Failure<P> {
  readonly property: string;
  readonly program: P;
  readonly schedule: readonly Move[];
  /** For a progress property: the schedule repeats for ever from this index on. At its end, nothing more happens. */
  readonly loop?: number;
  /** What the model threw. */
  readonly cause?: unknown;
}

export function failureOf<P, E>(property: string, space: Space<P, E>, run: Run<E>): Failure<P> | undefined {
  const finding = examine(property, space, run);
  if (!finding) return undefined;
  const shown = { ...run, steps: run.steps.slice(0, finding.steps) };
  return {
    property: finding.property,
    program: space.programOf(eventsOf(shown)),
    schedule: scheduleOf(shown),
    cause: finding.fault?.cause,
  };
}

/** What a search has done so far. It is kept outside the search, to outlive a limit that ends it. */
export interface Tally<P> {
  /** States, or runs. */
  count: number;
  /** Random runs that were stopped before their end. */
  cutOff?: number;
  /** The system that an exhaustive search is in. */
  system?: System<unknown>;
  /** The first violation; until there is one, the first deadlock. */
  failure?: Failure<P>;
}
