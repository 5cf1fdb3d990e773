// A store's failure as a counterexample, and that counterexample run again.
import { type Criterion, criteria } from '../../../spec/criteria/definitions.js';
import { InputError, oneOf } from '../../../spec/errors.js';
import { tokens, toNotation } from '../../../spec/history/formats/notation.js';
import { counted } from '../../../spec/text.js';
import { type Counterexample, HEADER, type ShownStep } from '../../evidence/counterexample.js';
import type { Replay } from '../../evidence/replay.js';
import { parseProgram, printProgram } from '../../questions/tm/clients/program.js';
import { DEADLOCK, EXCEPTION, type Failure, Judge } from '../judge.js';
import { execute, messageOf, type Run, type Trial } from '../run.js';
import { following, nodeOrder } from '../schedule/strategies.js';
import { grains } from '../schedule/task.js';
import type { Subject } from '../subject.js';
import { showPlaces, Trace } from './trace.js';

async function traced(subject: Subject, trial: Trial): Promise<{ run: Run; trace: Trace }> {
  let trace: Trace | undefined;
  subject.forget();
  const run = await execute(subject, trial, { observe: (history) => (trace = new Trace(history)) });
  return { run, trace: trace as Trace };
}

function explanationOf(subject: Subject, { run, property, reasons }: Failure, trace?: Trace): string[] {
  const { thrown, waiting, halt, steps } = run;
  if (property === EXCEPTION && thrown) {
    const { error, client, call } = thrown;
    const place = subject.placeOf(error);
    return [
      'Required: the adapter classifies every error, by isAbort or isUnknown.',
      client ? `In ${client}, ${call} threw ${messageOf(error)}.` : `Nothing caught ${messageOf(error)}.`,
      ...showPlaces(place ? [place] : []),
    ];
  }
  if (property !== DEADLOCK) return [...reasons];
  return [
    'Required: whenever a client is unfinished, some operation can end.',
    ...(halt === 'stalled'
      ? [`Deadlock: timers and polling went on for ${counted(steps, 'step')}, and none ended.`]
      : ['Deadlock: nothing is left that could wake a client.']),
    ...waiting.flatMap(([client, call]) => [
      `${client} waits in ${call}.`,
      ...showPlaces(trace?.stuckAt(client) ?? []),
    ]),
  ];
}

/** A run that ends in polling has thousands of rows that say the same. */
const MAX_STEPS = 200;

function stepsOf(
  subject: Subject,
  { run, history, property }: Failure,
  trace: Trace,
): { steps: ShownStep[]; held: string[] } {
  const { steps: all, held } = trace.tell(run.history, history);
  const lastEvent = all.findLastIndex(({ events }) => events.length > 0);
  const steps = all.slice(0, Math.min(MAX_STEPS + lastEvent, run.halt ? lastEvent + 12 : Infinity));
  const step = (lane: string, action: string, at?: ShownStep['at']): ShownStep => ({
    lane,
    action,
    events: [],
    changes: [],
    ...(at && { at }),
  });
  if (property === EXCEPTION && run.thrown) {
    const { error, client = steps.at(-1)?.lane ?? 'background' } = run.thrown;
    steps.push(step(client, `throws ${messageOf(error).split(':')[0]}`, subject.placeOf(error)));
  }
  if (property === DEADLOCK)
    steps.push(...run.waiting.map(([client]) => step(client, 'waits for ever', trace.stuckAt(client)[0])));
  return { steps, held };
}

/** With only a history to go by, each of its events is a step. */
function historySteps({ history }: Failure): ShownStep[] {
  const lanes = new Map(
    history.events.flatMap((event) => (event.type === 'begin' ? [[event.tx, `client ${event.process}`]] : [])),
  );
  return tokens(history).flatMap((token, at) =>
    token ? [{ lane: lanes.get(history.events[at].tx) ?? '', action: token, events: [], changes: [] }] : [],
  );
}

export async function counterexampleOf(
  subject: Subject,
  found: Failure,
  model: string,
  criterion: Criterion,
): Promise<Counterexample> {
  const judge = new Judge(criterion);
  const { program, keys, grain, moves } = found.run;
  let [failure, trace]: [Failure, Trace?] = [found];
  // What waits for real I/O may need a few tries to do the same again.
  for (let tries = subject.controlled ? 5 : 0; tries > 0 && !trace; tries--) {
    const seen = await traced(subject, { program, keys, grain, strategy: following(moves) });
    const repeated = judge.failureOf(seen.run);
    if (repeated?.property === found.property) [failure, trace] = [repeated, seen.trace];
  }
  const { steps, held } = trace ? stepsOf(subject, failure, trace) : { steps: historySteps(failure), held: [] };
  const unaided =
    trace && judge.failureOf(await execute(subject, { program, keys, grain: 'node', strategy: nodeOrder }));
  const remarks = [
    ...held,
    ...(unaided?.property === found.property
      ? ["The program fails in Node's own order too, with nothing held back."]
      : []),
    ...(subject.controlled && !trace ? ['The store did not do the same when this run was repeated.'] : []),
  ];
  return {
    ...HEADER,
    model,
    property: failure.property,
    options: { property: criterion },
    program: printProgram(program),
    history: toNotation(failure.history),
    explanation: [...explanationOf(subject, failure, trace), ...remarks],
    schedule: steps.map(({ lane }) => ({ actor: lane, choice: 0 })),
    lanes: [...new Set([...program.map((_, i) => `client ${i + 1}`), ...steps.map(({ lane }) => lane)])],
    initial: [],
    steps,
    ...(subject.controlled && {
      store: { keys: [...keys], grain, preemptions: failure.run.preemptions, moves: [...failure.run.moves] },
    }),
  };
}

/** A line's text counts and its number does not, so that a replay survives an edit elsewhere. */
const inWords = ({ lane, action, events, at }: ShownStep): string =>
  `${lane}: ${[action, ...events].join(' ')}${at ? ` at ${at.text}` : ''}`;

export async function replayOnStore(subject: Subject, saved: Counterexample): Promise<Replay> {
  const { store, steps, property, options } = saved;
  if (!store)
    throw new InputError('only a counterexample that was found in the file of an adapter can be replayed on one');
  const trial = { program: parseProgram(saved.program), keys: store.keys, grain: oneOf('grain', store.grain, grains) };
  const { run, trace } = await traced(subject, { ...trial, strategy: following(store.moves) });
  const failure = new Judge(oneOf('criterion', options.property, criteria)).failureOf(run);
  const now = stepsOf(
    subject,
    failure ?? { run, property: '', kind: '', history: run.history, reasons: [] },
    trace,
  ).steps.map(inWords);
  const at = steps.findIndex((step, i) => inWords(step) !== now[i]);
  if (at >= 0)
    return { outcome: 'diverged', step: at + 1, expected: inWords(steps[at]), actual: now[at] ?? 'the run has ended' };
  if (failure?.property === property) return { outcome: 'reproduced' };
  return { outcome: 'diverged', step: steps.length + 1, expected: `${property} is violated`, actual: 'it is not' };
}
