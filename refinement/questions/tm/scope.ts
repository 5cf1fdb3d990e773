// The programs that a question is about, in words.
import type { Bounds } from '../../../hw/claims/query.js';
import type { TmModel } from '../../../hw/machine/tm.js';
import { counted, listed } from '../../../spec/text.js';
import type { Settings } from '../options.js';
import { printProgram } from './clients/program.js';
import { offeredBy } from './clients/ranges.js';
import type { Property } from './properties/property.js';

function programs(
  model: TmModel,
  { clients, liveness }: Property,
  { bounds, program, exhaustive, lopsided }: Settings,
): unknown[] {
  const { threads, txns, ops, vars, values, aborts } = bounds;
  const size = `${counted(threads, 'thread')} x ${counted(txns, 'transaction')}${lopsided ? ' (on the first thread, 1)' : ''}`;
  if (program !== undefined) return [`the program ${program}`];
  if (clients.idioms && clients.programs)
    return [`the programs ${listed(Array.from(clients.programs(bounds, model), (each) => `'${printProgram(each)}'`))}`];
  if (clients.routines) return [`${size} of ${listed(clients.routines, 'or')}`];
  const ranges = Object.entries(offeredBy(model)).flatMap(([name, has]) => (has ? [`${name}s`] : []));
  return [
    `${size} x ${counted(ops, 'operation')}`,
    counted(vars, 'variable'),
    values ? `${counted(values, 'value')} that repeat${values === 1 ? 's' : ''}` : 'no repeated values',
    aborts && !liveness ? 'client aborts' : 'no client aborts',
    ...ranges.map((name) => (exhaustive || clients.programs ? `no ${name}` : name)),
  ];
}

function attempts({ name, clients }: Property, { retries }: Bounds): unknown {
  if (name === 'obstruction-freedom') return `alone after up to ${counted(retries + 1, 'abort')}`;
  if (clients.forEver) return `${clients.forEver} for ever`;
  return `${retries || 'no'} ${retries === 1 ? 'retry' : 'retries'}`;
}

export const describeScope = (model: TmModel, property: Property, settings: Settings): string =>
  [...programs(model, property, settings), attempts(property, settings.bounds)].filter(Boolean).join(', ');
