import fc from 'fast-check';
import { Machine } from '../../hw/machine.js';
import type { TmModel } from '../../hw/tm.js';
import { InputError } from '../../spec/errors.js';
import { tokens, toNotation } from '../../spec/formats/notation.js';
import type { Event } from '../../spec/history.js';
import { counted } from '../../spec/text.js';
import type { Question, Space } from '../question.js';
import type { Reduction, Settings } from '../settings.js';
import { runClient, type Script } from './client.js';
import { TmMeter } from './meter.js';
import {
  keysOf,
  opsOf,
  type Program,
  parseProgram,
  printProgram,
  programs,
  programsOf,
  ROUTINES,
  routineTxn,
  simpler,
  type Txn,
} from './program.js';
import { propertyOf, type Scope } from './properties.js';
import { routineScript } from './queue.js';
import { everyValue, mostGeneral, programOf, scriptOf } from './scripts.js';

/** A later begin only adds to real-time order, and no tight property minds when a write is made. */
const deferrable = ({ type }: Event): boolean => type === 'begin' || type === 'write' || type === 'ok';

function describeScope({ bounds, program }: Settings, queue: boolean): string {
  const { threads, txns, ops, vars, retries, values, aborts } = bounds;
  const size = `${counted(threads, 'thread')} x ${counted(txns, 'transaction')}`;
  const accesses = [
    `${size} x ${counted(ops, 'operation')}`,
    counted(vars, 'variable'),
    values && counted(values, 'value'),
    aborts && 'voluntary aborts',
  ];
  const parts =
    program !== undefined ? [`the program ${program}`] : queue ? [`${size} of produce or consume`] : accesses;
  return [...parts, retries > 0 && `${retries} ${retries === 1 ? 'retry' : 'retries'}`].filter(Boolean).join(', ');
}

export function tmQuestion(model: TmModel, settings: Settings): Question<Program, Event> {
  const { bounds, memory } = settings;
  const property = propertyOf(model, settings);
  const given = settings.program === undefined ? undefined : parseProgram(settings.program);
  const [declares, irrevocable] = [model.declaresReadOnly === true, model.irrevocable === true];
  const uses = (reduction: Reduction): boolean => !settings.without.includes(reduction);
  const queue = property.name === 'fifo';
  if (irrevocable && (bounds.aborts || given?.flat().some(({ aborts }) => aborts))) {
    throw new InputError(`${model.id} is irrevocable: its clients cannot abort`);
  }
  if (queue && given?.flat().some(({ routine }) => !routine))
    throw new InputError('fifo needs a program of produce and consume');

  function space(
    clients: Script[][][],
    data: Pick<Scope, 'keys' | 'values'>,
    revisits: boolean,
    inOrder: boolean,
  ): Omit<Space<Program, Event>, 'programOf'> {
    const [threads, { retries }] = [clients.length, bounds];
    const bodies = clients.map(
      (transactions, i) => () => runClient(model, { thread: i + 1, threads, retries, transactions }),
    );
    const fused = model.eventsAreSteps === true || (property.tight && uses('fusion'));
    const system = new Machine<Event>(bodies, {
      memory,
      revisits,
      inOrder,
      merging: uses('merging'),
      fused,
      ...(fused && { deferrable }),
    });
    const transactions = threads * Math.max(1, ...clients.map((txns) => txns.length)) * (retries + 1);
    return { system, ...property.oracle(system, { ...data, threads, transactions }) };
  }

  function fix(program: Program, revisits: boolean): Space<Program, Event> {
    const script = (txn: Txn): Script =>
      txn.routine ? routineScript(txn.routine, irrevocable) : scriptOf({ ...txn, readOnly: declares && txn.readOnly });
    const ops = opsOf(program);
    const keys = [...new Set(ops.map(({ key }) => key))];
    const values = program.flat().some(({ routine }) => routine)
      ? undefined
      : () => ops.flatMap((op) => (op.type === 'write' ? [op.value] : []));
    const clients = program.map((txns) => txns.map((txn) => [script(txn)]));
    return { ...space(clients, { keys, values }, revisits, false), programOf: () => program };
  }

  function everyProgram(): Space<Program, Event> {
    const routines = Array.from({ length: bounds.txns }, () =>
      ROUTINES.map((routine) => routineScript(routine, irrevocable)),
    );
    const clients = Array.from({ length: bounds.threads }, (_, i) =>
      queue ? routines : mostGeneral(bounds, i + 1, declares),
    );
    const inOrder = model.symmetric === true && property.symmetric && uses('symmetry');
    const data = { keys: keysOf(bounds.vars), values: () => everyValue(bounds) };
    return { ...space(clients, data, true, inOrder), programOf: (events) => programOf(events, bounds) };
  }

  function* narrow(program: Program): Generator<Question<Program, Event>> {
    if (given) return;
    const [transactions, size] = [program.flat().length, opsOf(program).length];
    for (let threads = 1; threads <= Math.min(2, transactions, bounds.threads); threads++) {
      for (let ops = 1; ops <= Math.min(2, bounds.ops); ops++) {
        const smaller = threads < transactions || threads * ops < size;
        if (smaller) yield tmQuestion(model, { ...settings, bounds: { ...bounds, threads, ops, txns: 1 } });
      }
    }
  }

  return {
    property: property.name,
    scope: describeScope(settings, queue),
    *spaces() {
      yield given ? fix(given, true) : everyProgram();
    },
    fix,
    programs() {
      if (given) return fc.constant(given);
      return queue ? programsOf(bounds, fc.constantFrom(...ROUTINES.map(routineTxn))) : programs(bounds, declares);
    },
    meter: () => new TmMeter(),
    shrink: simpler,
    narrow,
    printProgram,
    parseProgram,
    printEvents: (events) => tokens({ events }),
    printHistory: (events) => toNotation({ events }),
  };
}
