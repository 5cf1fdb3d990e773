// Probe-ZM: a further daemon swaps threads between two zones, so that those that conflict share a cache.
import { type Cell, cell, choose, load, repeat, type Steps, store, untilAll } from '../../hw/machine/instructions.js';
import type { Context, Scope, TmModel, Transaction } from '../../hw/machine/tm.js';
import type { GatedModel } from '../parts/admission/audit.js';
import { aged, pickPair, type Row } from './controller.js';
import { firstZone, type Options, Probe, probeOver, type Word } from './reference.js';

const ZONES = 2;

/** The zone in which the daemon wants a thread to run. */
export const zoneOf = (thread: number): Cell<number> => cell(`zone[${thread}]`, firstZone(thread, ZONES));
const rowOf = (thread: number, threads: number): Cell<Row> => cell(`conflicts[${thread}]`, Array(threads).fill(0));

export class Migrating extends Probe {
  readonly thread: number;
  readonly threads: number;

  constructor(
    inner: Transaction,
    readonly gates: readonly Cell<Word>[],
    context: Context,
    sampled: boolean,
  ) {
    super(inner, gates, context, sampled);
    this.thread = context.thread;
    this.threads = context.threads;
  }

  /** Ours: a thread moves only between attempts, and so leaves by the gate that it entered. */
  override *enter(): Steps {
    yield* this.move();
    yield* super.enter();
  }

  *move(): Steps {
    this.gate = this.gates[yield* load(zoneOf(this.thread))];
  }

  override *leave(outcome: 'commits' | 'aborts'): Steps {
    yield* super.leave(outcome);
    const row = rowOf(this.thread, this.threads);
    const others = [...row.initial.keys()].filter((y) => y !== this.thread - 1);
    // A base does not say who obstructed it, so it may have been anyone.
    const rival = outcome === 'aborts' && others.length > 0 ? yield* choose(others) : undefined;
    yield* store(row, aged(yield* load(row), rival));
  }
}

/** Names two threads of different zones, from 0, or none. */
export type Picker = (zones: readonly number[]) => Steps<readonly [number, number] | undefined>;

function* mostBeneficial(zones: readonly number[]): ReturnType<Picker> {
  const matrix = zones.map((_, x) => rowOf(x + 1, zones.length));
  yield* untilAll(matrix, (...now: Row[]) => pickPair(now, zones) !== undefined);
  const rows: Row[] = [];
  for (const row of matrix) rows.push(yield* load(row));
  return pickPair(rows, zones);
}

export function migratingOver(base: TmModel, options: Options, pick: Picker = mostBeneficial): GatedModel {
  const zoned = probeOver(base, { Variant: Migrating, ...options, zones: ZONES });
  function migrator({ threads }: Scope): Steps {
    const zones = Array.from({ length: threads }, (_, x) => zoneOf(x + 1).initial);
    return repeat(zones, function* () {
      for (const x of (yield* pick(zones)) ?? []) {
        zones[x] = 1 - zones[x];
        yield* store(zoneOf(x + 1), zones[x]);
      }
      return false;
    });
  }
  return { ...zoned, daemons: { ...zoned.daemons, migrator } };
}
