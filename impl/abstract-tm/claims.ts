import { asPublished, type Entry, fails, further, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import { abstractTm } from './reference.js';
import * as variants from './variants.js';

const FUSED = 'a commit dooms every reader of what it writes, or is doomed itself, in the step that changes memory';
const EAGER = 'a read of what an active transaction has written is a conflict, in the commit window too';
const WINDOW = 'a read between the try and the end of a writer is never noticed';
const TIE = 'two transactions that start and try together have no loser';
const TABLE_III = 'El-kustaban, Moszkowski and Cau, Table III, as we repair it';

const ONE_KEY = { vars: 1 };

/** The verdict table: each detection and arbitration, under each timing. */
const table = (['lazy', 'eager', 'mixed'] as const).flatMap((detection) =>
  (['re', 'rl', 'deferred'] as const).flatMap((arbitration): Entry[] => {
    const model = (timing: variants.Timing) => variants.policyModel(detection, arbitration, timing);
    const conflictFree = [
      holds('conflict-free', TABLE_III, ONE_KEY),
      holds('conflict-free', TABLE_III, { deep: true }),
    ];
    return [
      reference(model('fused'), holds('opacity', FUSED), conflictFree),
      detection === 'eager'
        ? reference(model('split'), holds('opacity', EAGER), conflictFree)
        : asPublished(model('split'), fails('opacity', WINDOW, ONE_KEY), fails('serializable', WINDOW), conflictFree),
      ...(arbitration === 'deferred' ? [] : [asPublished(model('lock-step'), fails('serializable', TIE, ONE_KEY))]),
    ];
  }),
);

export default [
  reference(
    abstractTm,
    holds('opacity', FUSED, { aborts: true }),
    holds('opacity', FUSED, { ...SAMPLED, aborts: true }),
    further('opacity', FUSED),
    holds('opacity', FUSED, { threads: 3, deep: true }),
    ['local', 'global', 'doomed', 'fresh', 'conflict-free'].map((property) => holds(property, TABLE_III)),
    holds('fifo', 'opacity implies it', { retries: 1 }),
  ),
  asPublished(
    variants.asPublished,
    fails('opacity', WINDOW, ONE_KEY),
    ['doomed', 'fresh'].map((property) => fails(property, WINDOW, ONE_KEY)),
    ['local', 'global'].map((property) => holds(property, 'each read is of the own log or of memory', ONE_KEY)),
  ),
  ...table,
  reference(variants.guarded, holds('opacity', 'a read in the commit window now loses to the writer')),
  reference(
    variants.tiesBroken,
    holds('opacity', 'every conflict with a transaction that has tried has a loser', ONE_KEY),
  ),
  mutant(
    variants.doomedRead,
    ['opacity', 'doomed'].map((property) => fails(property, 'the example of section V-B', ONE_KEY)),
    holds('serializable', 'a doomed transaction still aborts'),
  ),
  mutant(
    variants.doomCallerOnly,
    ['serializable', 'fresh', 'conflict-free'].map((property) =>
      fails(property, 'the loser of a lazy conflict is never the caller', ONE_KEY),
    ),
    fails('fifo', 'two producers put in the same item'),
  ),
  mutant(
    variants.skipOwnLog,
    ['opacity', 'local'].map((property) => fails(property, 'a read misses the own write', ONE_KEY)),
  ),
  mutant(
    variants.abortPublishes,
    ['opacity', 'global'].map((property) => fails(property, 'a read sees an aborted write', { ops: 1, aborts: true })),
  ),
];
