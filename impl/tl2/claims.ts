import { everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { tl2 } from './reference.js';
import * as variants from './variants.js';

const SNAPSHOT = 'reads are of the snapshot at the read version; a writer is ordered at its tick';
const TORN = 'two reads of one variable differ';

export default [
  reference(
    tl2,
    everywhere('opacity', SNAPSHOT),
    holds('opacity', SNAPSHOT, { unbounded: true, deep: true }),
    holds('opacity', SNAPSHOT, { unbounded: true, memory: 'tso', deep: true }),
    holds(
      'livelock-freedom',
      'of two threads, one that has lost cannot read what the other has locked, and so cannot make it lose in turn',
      { unbounded: true, deep: true },
    ),
    further('opacity', SNAPSHOT),
    holds('opacity', SNAPSHOT, { threads: 3, deep: true }),
    holds('opacity', SNAPSHOT, { txns: 2, deep: true }),
    holds('tms2', SNAPSHOT),
    holds('strict-serializable', 'opacity implies it'),
    queue,
    fails('obstruction-freedom', 'a committer may stall while it holds a lock', { ops: 1 }),
    fails('starvation-freedom', 'a stream of writers aborts a reader every time', { ops: 1 }),
    fails('privatization', 'a write-back can land after the flag has been committed'),
    fails('proxy-privatization', 'a write-back can land after the flag has been committed'),
    holds('deadlock-freedom', 'nothing waits'),
  ),
  reference(
    variants.lockThenVersion,
    holds('opacity', 'Guerraoui, Henzinger and Singh: this order of the two loads is safe'),
  ),
  mutant(
    variants.skipValidation,
    ['opacity', 'final-state-opacity', 'tms2', 'conflict-opacity', 'strict-serializable', 'serializable'].map(
      (property) => fails(property, 'lost update'),
    ),
  ),
  mutant(
    variants.validateBeforeLock,
    fails('opacity', 'lost update'),
    fails('fifo', 'two producers put in the same item'),
  ),
  mutant(variants.ignoreLockBits, fails('opacity', 'write skew')),
  mutant(
    variants.skipPreCheck,
    fails('opacity', 'a reader that begins after the tick loads the old value, then the new lock word'),
  ),
  mutant(variants.skipPostCheck, fails('opacity', TORN)),
  mutant(variants.tickBeforeLock, fails('opacity', TORN)),
  mutant(variants.unlockBeforeWriteBack, fails('opacity', TORN)),
  mutant(variants.versionThenLock, fails('opacity', 'Guerraoui, Henzinger and Singh: write skew')),
];
