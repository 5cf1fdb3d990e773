import fc from 'fast-check';
import { modelCode } from '../../hw/errors.js';
import { Machine } from '../../hw/machine.js';
import type { State } from '../../hw/system.js';
import type { TmModel } from '../../hw/tm.js';
import { criteria } from '../../spec/criteria/definitions.js';
import { oneOf } from '../../spec/errors.js';
import { tokens, toNotation } from '../../spec/formats/notation.js';
import type { Event, Key } from '../../spec/history.js';
import { DEADLOCK_FREEDOM, type Oracle, type Question, type Space } from '../question.js';
import type { Reduction, Settings } from '../settings.js';
import { runClient, type Script } from './client.js';
import { criterionOracle } from './criteria.js';
import { TmMeter } from './meter.js';
import { keysOf, opsOf, type Program, parseProgram, printProgram, programs, simpler } from './program.js';
import { mostGeneral, programOf, scriptOf } from './scripts.js';

export const tmProperties = (model: TmModel): string[] => [
  ...criteria,
  DEADLOCK_FREEDOM,
  ...Object.keys(model.invariants ?? {}),
];

/** A later begin only adds to real-time order, and no criterion minds when a write is made. */
const deferrable = ({ type }: Event): boolean => type === 'begin' || type === 'write' || type === 'ok';

export function tmQuestion(model: TmModel, settings: Settings): Question<Program, Event> {
  const { bounds, memory } = settings;
  const property = oneOf('property', settings.property ?? 'opacity', tmProperties(model));
  const given = settings.program === undefined ? undefined : parseProgram(settings.program);
  const declares = model.declaresReadOnly === true;
  const uses = (reduction: Reduction): boolean => !settings.without.includes(reduction);

  function oracle(machine: Machine<Event>, clients: Script[][][], keys: readonly Key[]): Oracle<Event> {
    const threads = clients.length;
    const holds = model.invariants && Object.hasOwn(model.invariants, property) && model.invariants[property];
    if (holds) {
      const invariant = (state: State): string | undefined =>
        modelCode(`the invariant ${property}`, () => holds((cell) => machine.peek(state, cell), { keys, threads }))
          ? undefined
          : `Required: the invariant ${property} holds in every state. It is false after the last step.`;
      return { invariant };
    }
    const criterion = criteria.find((each) => each === property);
    const attempts = Math.max(1, ...clients.map((txns) => txns.length)) * (bounds.retries + 1);
    return criterion ? criterionOracle(criterion, threads * attempts, uses('summary')) : {};
  }

  function space(
    clients: Script[][][],
    keys: readonly Key[],
    revisits: boolean,
    inOrder: boolean,
  ): Omit<Space<Program, Event>, 'programOf'> {
    const common = { threads: clients.length, retries: bounds.retries };
    const bodies = clients.map((transactions, i) => () => runClient(model, { ...common, thread: i + 1, transactions }));
    const system = new Machine<Event>(bodies, {
      memory,
      revisits,
      inOrder,
      merging: uses('merging'),
      fused: uses('fusion'),
      deferrable,
    });
    return { system, ...oracle(system, clients, keys) };
  }

  function fix(program: Program, revisits: boolean): Space<Program, Event> {
    const clients = program.map((txns) =>
      txns.map((txn) => [scriptOf({ ...txn, readOnly: declares && txn.readOnly })]),
    );
    const keys = [...new Set(opsOf(program).map(({ key }) => key))];
    return { ...space(clients, keys, revisits, false), programOf: () => program };
  }

  function everyProgram(): Space<Program, Event> {
    const clients = Array.from({ length: bounds.threads }, (_, i) => mostGeneral(bounds, i + 1, declares));
    const inOrder = model.symmetric === true && uses('symmetry') && !(model.invariants && property in model.invariants);
    return { ...space(clients, keysOf(bounds.vars), true, inOrder), programOf: (events) => programOf(events, bounds) };
  }

  function* narrow(program: Program): Generator<Question<Program, Event>> {
    if (given) return;
    const [transactions, size] = [program.flat().length, opsOf(program).length];
    for (let threads = 1; threads <= Math.min(2, transactions); threads++) {
      for (let ops = 1; ops <= Math.min(2, bounds.ops); ops++) {
        const smaller = threads < transactions || threads * ops < size;
        if (smaller && threads <= bounds.threads)
          yield tmQuestion(model, { ...settings, bounds: { ...bounds, threads, ops, txns: 1 } });
      }
    }
  }

  return {
    property,
    *spaces() {
      yield given ? fix(given, true) : everyProgram();
    },
    fix,
    programs: () => (given ? fc.constant(given) : programs(bounds, declares)),
    meter: () => new TmMeter(),
    shrink: simpler,
    narrow,
    printProgram,
    parseProgram,
    printEvents: (events) => tokens({ events }),
    printHistory: (events) => toNotation({ events }),
  };
}
