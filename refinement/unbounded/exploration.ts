// Extraction and search, in turn. The automata provide only for what a search has found in the cells, so each search that
// finds more is followed by another, until one gets through with nothing missing.
import { keysOf, type TmModel } from '../../hw/machine/tm.js';
import type { Program } from '../questions/tm/clients/program.js';
import type { Search } from '../search/control.js';
import type { Call, Orders } from './extraction/client.js';
import type { Extraction } from './extraction/extraction.js';
import { Graph } from './search/graph.js';
import { Safety, type Suspect, type Watcher } from './search/safety.js';

/** The most general client. One that `retries` never asks to abort, as in every search for progress. */
export function everyCall(model: TmModel, threads: number, vars: number, retries: boolean): Orders[] {
  const keys = keysOf(vars);
  const calls = keys.flatMap((_, key): Call[] => [
    { type: 'read', key },
    { type: 'write', key },
  ]);
  calls.push({ type: 'tryCommit' });
  if (!model.irrevocable && !retries) calls.push({ type: 'tryAbort' });
  return Array(threads).fill({
    keys,
    threads,
    calls,
    retries,
    modes: model.declaresReadOnly ? [false, true] : [false],
  });
}

/** Each client retries its one transaction until it commits; and then stops, or starts over. */
export const callsOf = (program: Program, vars: number, once: boolean): Orders[] =>
  program.map(([txn]) => {
    const keys = keysOf(vars);
    const script = [
      ...(txn?.ops ?? []).map((op): Call => ({ ...op, key: keys.indexOf(op.key) })),
      { type: 'tryCommit' } as const,
    ];
    return { keys, threads: program.length, calls: [], script, retries: true, once, modes: txn ? [txn.readOnly] : [] };
  });

export const UNWATCHED: Watcher = { next: () => 0, covers: () => true };

export interface Plan {
  readonly symmetry: boolean;
  watcher(graph: Graph): Watcher;
  /** Returns whether to go on. */
  examine(suspect: Suspect, graph: Graph): Search<boolean>;
  /** How many states the search has so far. */
  count?(states: number): void;
}

/** The search that got through, unless `examine` has ended it. */
export function* explored(extraction: Extraction, plan: Plan): Search<Safety | undefined> {
  const { traits } = extraction.facts;
  for (;;) {
    const graph = new Graph(yield* extraction.network(), plan.symmetry);
    const safety = new Safety(graph, plan.watcher(graph));
    const isBlurred = (): boolean => graph.guessed && !traits.has('needs its gaps');
    let patience = Infinity;
    for (const item of safety.run()) {
      plan.count?.(graph.size);
      if (isBlurred()) break;
      if (!('labels' in item)) yield item;
      else if (!(yield* plan.examine(item, graph))) return undefined;
      // One missing shape seldom comes alone.
      if (graph.lacking.size > 0) patience = Math.min(patience, 2 * safety.size + 1000);
      if (safety.size > patience) break;
    }
    plan.count?.(graph.size);
    if (isBlurred()) traits.add('needs its gaps');
    else if (graph.refusal !== undefined) throw extraction.reasons.error(graph.refusal);
    else if (graph.lacking.size === 0) return safety;
    extraction.provideFor(graph.lacking.values(), graph.size);
  }
}
