// What it takes to ask a property of a TM.

import type { Bounds } from '../../../../hw/claims/query.js';
import type { Machine } from '../../../../hw/machine/machine.js';
import type { Scope, TmModel } from '../../../../hw/machine/tm.js';
import type { Event, Value } from '../../../../spec/history/history.js';
import type { ReductionName } from '../../options.js';
import type { Oracle } from '../../question.js';
import type { Program, Routine } from '../clients/program.js';

/** What the runs of a space can mention. */
export interface Extent extends Scope {
  /** The greatest transaction id. */
  readonly transactions: number;
  /** Absent when the clients compute their keys and values. */
  values?(): readonly Value[];
}

/** The runs that a definition is applied to. */
export interface Runs {
  readonly model: TmModel;
  readonly bounds: Bounds;
  readonly machine: Machine<Event>;
  readonly extent: Extent;
}

export type Definition = (runs: Runs) => Oracle<Event>;

/** By default, clients make any reads and writes within the bounds. */
export interface Clients {
  /** They run these instead. */
  readonly routines?: readonly Routine[];
  /** A given program may have these too. */
  readonly admits?: readonly Routine[];
  /** Their programs, where those are searched one by one. */
  programs?(bounds: Bounds, model: TmModel): Iterable<Program>;
  /** Those programs are few enough to be named in a report. */
  readonly idioms?: boolean;
  /** They retry without end; or they also start their transactions over. */
  readonly forEver?: 'retried' | 'repeated';
}

export interface Property {
  readonly name: string;
  /** One line, for the help. */
  readonly meaning: string;
  readonly definition: Definition;
  readonly clients: Clients;
  readonly allows: readonly ReductionName[];
  /** Only an endless run can violate it. */
  readonly liveness?: boolean;
}
