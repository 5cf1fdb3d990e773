import { asPublished, fails, holds, mutant, queue, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as adding from './add-vars.js';
import { pstm } from './reference.js';
import * as timed from './timed-variants.js';
import * as variants from './variants.js';

const SNAPSHOT = 'all reads are of one instant, and a commit takes effect only if they are still current';
const VALIDATED = 'a commit takes effect at one instant, at which all its reads are current';
const SAFETY = 'Kordic, Popovic and Ghilezan, section 5.2';
const PROGRESS = 'Kordic, Popovic and Ghilezan, section 5.3';
const FORMULA = 'Kordic, Popovic and Ghilezan, formula (1)';
const BLAME = 'each abort needs a commit of another client';
const MIXED = 'a commit comes between two requests for variables';
const PENDING = 'the second of three commits is at 9, and the formula gives 8';
const LONE = 'a lone client commits at 3 (Lemma 1), and the formula gives 2';

const ONE = { ops: 1, vars: 1 };
const THREE = { threads: 3 };

// Clients and server share nothing but messages, so there is no claim under TSO.
export default [
  reference(
    pstm,
    holds('opacity', SNAPSHOT),
    holds('opacity', SNAPSHOT, { txns: 2, ops: 1, deep: true }),
    holds('opacity', SNAPSHOT, { threads: 3, vars: 1, deep: true }),
    holds('opacity', SNAPSHOT, { ...SAMPLED, runs: 100 }),
    holds('opacity', SNAPSHOT, { ...SAMPLED, runs: 100, threads: 4, txns: 1, values: 3 }),
    holds('safety-1', SAFETY, { vars: 1 }),
    holds('deadlock-freedom', 'Kordic, Popovic and Ghilezan, section 5.1', { vars: 1 }),
    holds('livelock-freedom', BLAME, { vars: 1 }),
    fails('obstruction-freedom', 'nothing commits while the server stalls', ONE),
    fails('starvation-freedom', 'a stream of writers aborts a reader every time', ONE),
  ),
  reference(variants.incremental, holds('strict-serializable', VALIDATED), queue, fails('opacity', MIXED)),
  reference(
    adding.addVars,
    holds('opacity', SNAPSHOT, { vars: 1 }),
    holds('opacity', SNAPSHOT, { deep: true }),
    holds('opacity', SNAPSHOT, { ...SAMPLED, runs: 100, deep: true }),
    holds('livelock-freedom', BLAME, { program: 'rx wy | ry wx' }),
  ),
  reference(
    timed.alignedCyclic,
    holds('commit-times', FORMULA, { threads: 4 }),
    holds('liveness-2', PROGRESS, { threads: 4 }),
    holds('all-commit', BLAME, THREE),
  ),
  reference(
    timed.alignedLinear,
    holds('safety-2', SAFETY, { threads: 4 }),
    fails('all-commit', 'a linear client gives up'),
    fails('liveness-2', `${PROGRESS} asks it of cyclic clients only`),
  ),
  reference(
    timed.driftedCyclic,
    holds('safety-1', SAFETY, THREE),
    holds('counter', VALIDATED, THREE),
    holds('all-commit', BLAME, THREE),
    holds('liveness-2', PROGRESS, THREE),
  ),
  reference(
    timed.driftedLinear,
    holds('counter', VALIDATED, THREE),
    fails('safety-2', 'two clients that run one after the other both commit'),
  ),
  asPublished(timed.asPublished, fails('commit-times', PENDING, THREE)),
  asPublished(timed.pendingOffByOne, fails('commit-times', PENDING, THREE)),
  mutant(timed.loneClient, fails('commit-times', LONE, { threads: 1 })),
  asPublished(timed.slowClients, fails('commit-times', 'the server idles while the first client computes')),
  mutant(timed.shortQueue, fails('liveness-2', 'the third request is lost', THREE)),
  mutant(adding.skipAdd, fails('livelock-freedom', 'every commit names a key that does not exist', ONE)),
  mutant(adding.addOverwrites, fails('strict-serializable', 'a second AddVars erases a commit', ONE)),
  mutant(
    adding.addResetsVersion,
    fails('serializable', 'a second AddVars hides a commit: lost update', { program: 'rx wx | rx wx ; rx' }),
  ),
  mutant(variants.uncheckedReaders, fails('serializable', MIXED)),
  mutant(variants.putVars, fails('serializable', 'write skew')),
  mutant(
    variants.compareThenPut,
    fails('serializable', 'write skew between the two requests', { program: 'rx wy | ry wx' }),
  ),
  mutant(variants.skipCheck, fails('serializable', 'lost update', { vars: 1 })),
  mutant(
    timed.timedSkipCheck,
    fails('safety-2', 'both increments commit'),
    fails('counter', 'two increments end at 1'),
  ),
  mutant(variants.keepVersion, fails('serializable', 'lost update', { vars: 1 })),
  mutant(variants.checkWrittenOnly, fails('serializable', 'write skew')),
  mutant(
    variants.clientVersion,
    fails('strict-serializable', 'a blind write uses a version again, and hides itself from a reader', {
      program: 'wx ; ry wx | rx wy',
    }),
  ),
  mutant(
    variants.newestFirst,
    holds('opacity', 'each request still takes effect between its call and its reply', { vars: 1 }),
    fails('safety-1', 'the second of two waiting requests is served', ONE),
  ),
];
