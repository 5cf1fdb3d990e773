import fc from 'fast-check';
import { Machine } from '../../../hw/machine/machine.js';
import { keysOf, type TmModel } from '../../../hw/machine/tm.js';
import { InputError } from '../../../spec/errors.js';
import { tokens, toNotation } from '../../../spec/history/formats/notation.js';
import type { Event, TxId } from '../../../spec/history/history.js';
import { counted, listed } from '../../../spec/text.js';
import { restricted } from '../../search/partition.js';
import { Leaps } from '../../search/reductions/laziness.js';
import { type Permutation, ThreadSymmetry } from '../../search/reductions/symmetry.js';
import { edgesOf } from '../../search/successors.js';
import { take } from '../arbitraries.js';
import type { Reduction, Settings } from '../options.js';
import type { Question, Space } from '../question.js';
import { shareOf, WHOLE } from '../shard.js';
import { runClient } from './clients/client.js';
import { everyValue, mostGeneral, openings, programOf, renamed } from './clients/most-general.js';
import {
  opsOf,
  type Program,
  parseProgram,
  printProgram,
  programs,
  programsOf,
  routineTxn,
  simpler,
  type Txn,
} from './clients/program.js';
import { endsPlainly, PLAIN_PER_ROUTINE, ROUTINE_KEYS, routineScript } from './clients/routines.js';
import { type Begin, type Script, scriptOf } from './clients/script.js';
import { TmMeter } from './meter.js';
import { type Extent, type Property, propertyOf } from './properties/table.js';
import { WaitingMachine } from './properties/waiting.js';

/** A later begin only adds to real-time order, and only a property that sees gaps minds when a write is made. */
const deferrable = ({ type }: Event): boolean => type === 'begin' || type === 'write' || type === 'ok';

/** A later invocation only shortens its operation, which adds constraints. */
const canWait = ({ type }: Event): boolean => type !== 'value' && type !== 'committed' && type !== 'aborted';

const plainAccesses = ({ plain, ops, routine }: Txn): number =>
  plain ? ops.length : endsPlainly(routine) ? PLAIN_PER_ROUTINE : 0;

function describeScope({ bounds, program }: Settings, property: Property & { name: string }): string {
  const { threads, txns, ops, vars, retries, values, aborts } = bounds;
  const size = `${counted(threads, 'thread')} x ${counted(txns, 'transaction')}`;
  const accesses = [
    `${size} x ${counted(ops, 'operation')}`,
    counted(vars, 'variable'),
    values && counted(values, 'value'),
    aborts && 'voluntary aborts',
  ];
  const idioms = property.idioms && [...(property.programs?.() ?? [])].map((each) => `'${printProgram(each)}'`);
  const which = (): unknown[] => {
    if (program !== undefined) return [`the program ${program}`];
    if (idioms) return [`the programs ${listed(idioms)}`];
    return property.routines ? [`${size} of ${listed(property.routines, 'or')}`] : accesses;
  };
  const again = (): unknown => {
    if (property.name === 'obstruction-freedom') return `alone after up to ${counted(retries + 1, 'abort')}`;
    if (property.liveness || property.persistent)
      return property.liveness?.endless ? 'repeated for ever' : 'retried for ever';
    return retries > 0 && `${retries} ${retries === 1 ? 'retry' : 'retries'}`;
  };
  return [...which(), again()].filter(Boolean).join(', ');
}

/** Gives each attempt an id of its own, where a search for progress has used one again. */
function withFreshIds(events: readonly Event[]): Event[] {
  const current = new Map<TxId, TxId>();
  let count = 0;
  return events.map((event) => {
    if (event.type === 'begin') current.set(event.tx, ++count);
    return { ...event, tx: current.get(event.tx) ?? event.tx };
  });
}

export function tmQuestion(model: TmModel, settings: Settings): Question<Program, Event> {
  const { bounds, memory, shard } = settings;
  const property = propertyOf(model, settings);
  const { routines, admits = [], liveness } = property;
  const persistent = liveness !== undefined || property.persistent === true;
  const given = settings.program === undefined ? undefined : parseProgram(settings.program);
  const [declares, irrevocable] = [model.declaresReadOnly === true, model.irrevocable === true];
  const uses = (reduction: Reduction): boolean => !settings.without.includes(reduction);
  const asks = (test: (txn: Txn) => unknown): boolean => given?.flat().some(test) === true;
  if (irrevocable && (bounds.aborts || asks(({ aborts }) => aborts)))
    throw new InputError(`${model.id} is irrevocable: its clients cannot abort`);
  if (liveness && asks(({ aborts, routine }) => aborts || routine))
    throw new InputError('progress is asked of reads and writes that then commit');
  if (routines && asks(({ routine }) => !routine || ![...routines, ...admits].includes(routine))) {
    throw new InputError(`${property.name} needs a program of ${listed(routines)}`);
  }

  function script(txn: Txn): Script {
    if (!txn.routine) return { ...scriptOf({ ...txn, readOnly: declares && txn.readOnly }), aborts: txn.aborts };
    if (model.declaresKeys) throw new InputError(`${model.id} needs its keys at begin, and a routine computes them`);
    return routineScript(txn.routine, model);
  }
  /** The partial rollbacks of one thread, when the others run so many transactions. */
  const resumes = (rivals: number): number => (model.partialRollback ? rivals : 0);
  const shown = (events: readonly Event[]): readonly Event[] => (persistent ? withFreshIds(events) : events);

  function space(
    clients: Script[][][],
    extent: Extent,
    revisits: boolean,
    rename?: (event: Event, threads: Permutation) => Event,
  ): Omit<Space<Program, Event>, 'programOf'> {
    const { threads, keys } = extent;
    const [retries, endless] = [persistent ? Infinity : bounds.retries, liveness?.endless === true];
    const bodies = clients.map((transactions, i) => {
      const rivals = persistent ? Infinity : clients.flat().length - transactions.length;
      const orders = { thread: i + 1, threads, retries, endless, resumes: resumes(rivals), transactions };
      return () => runClient(model, orders);
    });
    const fused = model.eventsAreSteps === true || (!property.seesGaps && uses('fusion'));
    const system = new (model.waitsBy ? WaitingMachine : Machine<Event>)(bodies, {
      ...{ memory, revisits, fused, merging: uses('merging') },
      deferrable: fused ? deferrable : undefined,
      daemons: Object.fromEntries(
        Object.entries(model.daemons ?? {}).map(([name, daemon]) => [name, () => daemon({ threads, keys })]),
      ),
      whenIdle: liveness && model.rewind && ((shared) => model.rewind?.(shared, { threads, keys })),
    });
    const reduced: Space<Program, Event>['reduced'] = (without) => {
      const wanted = (reduction: Reduction): boolean => uses(reduction) && !without.includes(reduction);
      const edges = edgesOf(system);
      const symmetric = rename && threads > 1 && !property.namesThreads && wanted('symmetry');
      const symmetry = symmetric ? new ThreadSymmetry(system, edges, rename) : undefined;
      const lazy = !property.seesGaps && wanted('laziness');
      const leaps = new Leaps(system, symmetry?.edges ?? edges, lazy ? canWait : undefined);
      return {
        stepper: rename && shard.count > 1 ? restricted(leaps, shard, openings(bounds, routines)) : leaps,
        symmetry,
        subsumption: wanted('subsumption'),
      };
    };
    return { system, reduced, ...property.oracle(system, extent) };
  }

  function fix(program: Program, revisits: boolean): Space<Program, Event> {
    if (model.indirect && program.flat().some(plainAccesses))
      throw new InputError(`${model.id} keeps no values where a plain access could reach them`);
    const ops = opsOf(program);
    const computed = program.flat().some(({ routine }) => routine);
    const attempts = program.map((txns) =>
      txns.reduce(
        (sum, txn) => sum + bounds.retries + 1 + plainAccesses(txn),
        resumes(program.flat().length - txns.length),
      ),
    );
    const extent = {
      threads: program.length,
      transactions: program.length * Math.max(1, ...attempts),
      // The same keys for a program as for the bounds that it came from, since a model may look at them all.
      keys: [...new Set([...keysOf(bounds.vars), ...ops.map(({ key }) => key), ...(computed ? ROUTINE_KEYS : [])])],
      values: computed ? undefined : () => ops.flatMap((op) => (op.type === 'write' ? [op.value] : [])),
    };
    const clients = program.map((txns) => txns.map((txn) => [script(txn)]));
    return { ...space(clients, extent, revisits), programOf: () => program };
  }

  function anyProgram(): Space<Program, Event> {
    const { threads, txns, retries, vars } = bounds;
    const menu = routines && Array.from({ length: txns }, () => routines.map(routineTxn).map(script));
    const clients = Array.from({ length: threads }, (_, i) => menu ?? mostGeneral(model, bounds, i + 1));
    // Routines compute their values, which so belong to no thread.
    const rename = (event: Event, to: Permutation): Event =>
      renamed(event, to, routines ? { ...bounds, values: 1 } : bounds);
    const keys = [...new Set([...keysOf(vars), ...(routines ? ROUTINE_KEYS : [])])];
    const attempts = txns * (retries + 1) + resumes((threads - 1) * txns);
    const extent = { threads, transactions: threads * attempts, keys, values: () => everyValue(bounds) };
    return { ...space(clients, extent, true, rename), programOf: (events) => programOf(model, bounds, events) };
  }

  function* narrow(program: Program): Generator<Question<Program, Event>> {
    if (given || property.programs) return;
    const [transactions, size] = [program.flat().length, opsOf(program).length];
    for (let threads = 1; threads <= Math.min(2, transactions, bounds.threads); threads++) {
      for (let ops = 1; ops <= Math.min(2, bounds.ops); ops++) {
        const smaller = threads < transactions || threads * ops < size;
        if (smaller)
          yield tmQuestion(model, { ...settings, shard: WHOLE, bounds: { ...bounds, threads, ops, txns: 1 } });
      }
    }
  }

  const listedPrograms = (): Iterable<Program> | undefined => (given ? [given] : property.programs?.());

  return {
    property: property.name,
    liveness: liveness !== undefined,
    scope: describeScope(settings, property),
    divisible: !settings.exhaustive || (!given && property.programs !== undefined),
    *spaces() {
      const each = listedPrograms();
      if (each) for (const program of shareOf(shard, each)) yield fix(program, true);
      else yield anyProgram();
    },
    fix,
    programs() {
      const each = listedPrograms();
      if (each) return fc.constantFrom(...take(each, 20_000));
      return routines ? programsOf(bounds, fc.constantFrom(...routines.map(routineTxn))) : programs(bounds, declares);
    },
    meter: () => new TmMeter(),
    shrink: simpler,
    narrow,
    printProgram,
    parseProgram,
    printEvents: (events) =>
      tokens({ events: shown(events) }).map((token, at) => ((events[at] as Begin).plain ? `plain ${token}` : token)),
    printHistory: (events) => toNotation({ events: shown(events) }),
  };
}
