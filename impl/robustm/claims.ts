import { asPublished, fails, holds, mutant, queue, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import { crashing, timelessCrashing } from './crashes.js';
import * as mutants from './mutants.js';
import { budgeted, endless, timelessEndless } from './quantum.js';
import { robustm } from './reference.js';
import { anyLevel, repeating, wrapping } from './variants.js';

const section = (number: string): string => `Wamhoff, Riegel, Fetzer and Felber, section ${number}`;
const SAFE = 'an invisible reader keeps a snapshot, and a visible one keeps its locks or is killed';
const KILLED = 'a reader is killed after its check, and reads what its killer has committed';

const ONE = { vars: 1 };
const TINY = { ops: 1, vars: 1 };
const READERS = { program: 'rx | rx' };
/** It takes two retries to reach the privilege. */
const CLIMBING = { ...SAMPLED, retries: 2, runs: 150 };
const BESIDE_RUNAWAY = { program: 'wx | commit' };
/** Values have no bearing on progress, so all writes store 0. */
const ZEROS = { ...TINY, values: 1 };
const UPGRADES = { program: 'rx wx=0 | rx wx=0' };
const CROSSED = { program: 'rx wy=0 | ry wx=0' };
const OVERWRITTEN = { program: 'rx wy=0 | wx=0' };
const WRITERS = { program: 'wx=0 | wx=0' };

export default [
  reference(
    robustm,
    holds('opacity', SAFE),
    holds('opacity', SAFE, { memory: 'tso' }),
    holds('opacity', SAFE, { ...ONE, retries: 2 }),
    holds('opacity', SAFE, { retries: 2, deep: true }),
    holds('opacity', SAFE, { ...ONE, threads: 3 }),
    holds('opacity', SAFE, { ...ONE, txns: 2, deep: true }),
    holds('opacity', SAFE, { program: 'wx abort ; rx wx | rx wx' }),
    holds('opacity', SAFE, CLIMBING),
    holds('opacity', SAFE, { ...CLIMBING, memory: 'tso', threads: 4, txns: 1, values: 3 }),
    queue,
    holds('livelock-freedom', section('3.3'), TINY),
    fails('obstruction-freedom', 'the privileged thread waits for a committer that has stalled', TINY),
    fails('privatization', 'a write-back can land after the flag has been committed'),
    fails('strong-isolation', 'a plain store comes between two reads', ONE),
  ),
  reference(
    anyLevel,
    holds('opacity', SAFE),
    holds('opacity', SAFE, { ...ONE, memory: 'tso' }),
    holds('privilege-wins', section('3.3'), ONE),
  ),
  reference(wrapping, holds('starvation-freedom', section('3.3'), READERS)),
  reference(
    repeating,
    holds('starvation-freedom', section('3.3'), OVERWRITTEN),
    holds('starvation-freedom', section('3.3'), ZEROS),
    holds('starvation-freedom', section('3.3'), { ...CROSSED, deep: true }),
    holds('starvation-freedom', section('3.3'), { ...UPGRADES, deep: true }),
    holds('starvation-freedom', section('3.3'), { ...ZEROS, ops: 2, deep: true }),
  ),
  reference(
    crashing,
    holds('opacity', SAFE, ONE),
    holds('opacity', SAFE, { deep: true }),
    holds('livelock-freedom', section('3.5'), { ...TINY, deep: true }),
  ),
  reference(
    timelessCrashing,
    holds('starvation-freedom', section('3.5'), WRITERS),
    holds('starvation-freedom', section('3.5'), { ...ZEROS, deep: true }),
    holds('starvation-freedom', section('3.5'), { ...UPGRADES, deep: true }),
  ),
  reference(
    budgeted,
    holds('opacity', SAFE, ONE),
    holds('opacity', SAFE, { deep: true }),
    holds('privilege-wins', 'a thread is demoted only when it has no more credit, and steals only while it has', ONE),
  ),
  reference(
    endless,
    holds('livelock-freedom', section('3.6'), BESIDE_RUNAWAY),
    holds('opacity', SAFE, { program: 'rx | commit', retries: 2 }),
  ),
  reference(
    timelessEndless,
    holds('starvation-freedom', section('3.6'), { program: 'wx=0 | commit' }),
    holds('starvation-freedom', section('3.6'), { program: 'rx wx=0 | commit', deep: true }),
    holds('livelock-freedom', section('3.6'), { ...WRITERS, deep: true }),
    holds('livelock-freedom', section('3.6'), { program: 'rx | wx=0', deep: true }),
  ),
  asPublished(published.asPublished, fails('opacity', KILLED, ONE)),
  asPublished(published.entryCheckOnly, fails('opacity', KILLED, ONE)),
  asPublished(
    published.staleVersion,
    fails('opacity', 'a commit leaves no trace in a lock that was reserved', { program: 'rx rx | wx | rx' }),
  ),
  mutant(
    mutants.lockAba,
    fails('opacity', 'a lock is taken from the attempt after the one that aborted', { ...ONE, txns: 2, aborts: true }),
  ),
  asPublished(published.erasedKill, fails('opacity', 'lost update', ONE)),
  asPublished(
    published.endlessRestart,
    fails('starvation-freedom', 'a thread that loses every CAS never aborts, and so never climbs', READERS),
  ),
  mutant(mutants.crashInValidate, fails('deadlock-freedom', 'a stealer waits for a dead validator', TINY)),
  mutant(mutants.demotedStealer, fails('privilege-wins', 'a demoted thread kills its successor', ONE)),
  mutant(mutants.stealFromCommitter, fails('serializable', 'lost update', ONE)),
  mutant(mutants.stealWithoutKill, fails('serializable', 'lost update', ONE)),
  mutant(mutants.noAtomicOr, fails('starvation-freedom', `${section('2')}, Figure 1`, READERS)),
  mutant(mutants.crashKeepsPrivilege, fails('deadlock-freedom', 'the queue never moves again', TINY)),
  mutant(mutants.fixedQuantum, fails('livelock-freedom', 'two long transactions demote each other in turn', ONE)),
  mutant(
    mutants.noStealing,
    fails('starvation-freedom', 'nobody takes the lock from its dead owner', {
      ...WRITERS,
      against: timelessCrashing.id,
    }),
  ),
  mutant(
    mutants.invisiblePrivilege,
    fails('starvation-freedom', 'a writer commits between the read and the validation', {
      ...OVERWRITTEN,
      against: repeating.id,
    }),
  ),
  mutant(mutants.noDemotion, fails('livelock-freedom', section('3.6'), BESIDE_RUNAWAY)),
  mutant(mutants.noEscalation, fails('livelock-freedom', section('3.3'), BESIDE_RUNAWAY)),
];
