import { asPublished, everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import * as mutants from './mutants.js';
import { cycleCounter } from './reference.js';
import * as variants from './variants.js';

const section = (number: string): string => `Ruan, Liu and Spear, section ${number}`;
const LATE_WRITE_BACK = 'a write-back can land after the flag has been committed';
const TORN = 'two reads of one variable differ';
const AHEAD = 'a reader whose core runs ahead accepts a commit that came after its start';
const PROXY = 'a reader sees the flag and returns, while its writer still waits for a write-back';
const LINGERING = 'a committer waits for a thread that has aborted and given up';

const ONE = { vars: 1 };
const TINY = { ops: 1, vars: 1 };
const TSO = { memory: 'tso' } as const;
const quiescent = [holds('opacity', section('4.2')), holds('privatization', section('4.2'), TSO)];

export default [
  reference(
    cycleCounter,
    everywhere('opacity', section('3.3')),
    holds('opacity', section('3.3'), { unbounded: true, deep: true }),
    further('opacity', section('3.3')),
    holds('opacity', section('3.3'), { threads: 3, deep: true }),
    queue,
    fails('privatization', LATE_WRITE_BACK),
    fails('strong-isolation', 'a plain store comes between two reads', ONE),
    fails('livelock-freedom', 'both lock, and both fail validation', { program: 'rx wy | ry wx' }),
  ),
  reference(variants.checkOnce, holds('opacity', section('3.2'), TSO)),
  reference(variants.extend, holds('opacity', section('3.4'))),
  reference(variants.patient, holds('opacity', section('3.4'))),
  reference(
    variants.counter,
    holds('opacity', section('3.3')),
    fails('obstruction-freedom', 'a committer may stall while it holds a lock', TINY),
  ),
  reference(variants.counterCheckOnce, holds('opacity', section('3.2'))),
  reference(variants.counterExtend, holds('opacity', section('3.4'))),
  reference(variants.counterPatient, holds('opacity', section('3.4'))),
  reference(variants.ties, holds('opacity', 'a strictly smaller tick was read earlier')),
  reference(variants.ela1, quiescent, holds('proxy-privatization', 'a reader waits for all that its writer waits for')),
  reference(
    variants.ela2,
    quiescent,
    fails('obstruction-freedom', 'a committer waits for any older transaction', TINY),
  ),
  asPublished(published.asPublished, quiescent, fails('proxy-privatization', PROXY)),
  asPublished(
    published.offByOne,
    fails('livelock-freedom', 'a lone writer rejects the orec that it has read, for ever', { threads: 1 }),
  ),
  asPublished(published.hastyReader, fails('proxy-privatization', PROXY)),
  mutant(mutants.equalTicks, fails('opacity', 'a reader accepts a later commit with its own tick', ONE)),
  mutant(mutants.skew, fails('opacity', AHEAD, ONE)),
  mutant(mutants.staleExtension, fails('opacity', 'a value from before a commit joins a start after it', ONE)),
  mutant(mutants.lingeringStart, fails('deadlock-freedom', LINGERING, TINY)),
  mutant(mutants.tickShortcut, fails('opacity', 'write skew: with a tie, both skip validation')),
  mutant(
    mutants.noCommitFence,
    holds('opacity', 'SC keeps the tick behind the write-back', ONE),
    fails('opacity', `${section('3.2')}, first schedule`, { ...ONE, ...TSO }),
  ),
  mutant(mutants.noBeginFence, fails('privatization', 'the committer misses a start that is still buffered', TSO)),
  mutant(mutants.lateBeginTick, fails('opacity', section('3.3'), ONE)),
  mutant(mutants.lateBeginTickOnce, fails('opacity', `${section('3.2')}, second schedule`, ONE)),
  mutant(mutants.tickBeforeAcquire, fails('opacity', section('3.3'), ONE)),
  mutant(mutants.mismatchedRead, fails('opacity', TORN, ONE)),
  mutant(mutants.idleBeforeWriteBack, fails('privatization', LATE_WRITE_BACK)),
  mutant(mutants.blindExtension, fails('opacity', TORN, ONE)),
];
