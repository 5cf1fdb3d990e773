import { asPublished, fails, holds, mutant, reference } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import * as mutants from './mutants.js';
import * as variants from './variants.js';

const GREEDY = 'a transaction holds all that it has used, and waits only for an older one';
const QUEUED = `${GREEDY}; Zhang, Theorem 12: a move ends in a commit or an abort, and a request aborts at most one`;
const CROSS = 'one quorum touches every mini-column of some band, and the other has a whole one there';
const HANDED = 'quorums intersect, and whoever joins or leaves passes the record on';
const RESTARTED = `${HANDED}; a probe or an update ends only on a quorum of the grid as it is`;
const ANNOUNCED = `${GREEDY}; whoever waits hears of each move, and asks again`;
const STRANDED = 'against Zhang, Theorem 10: a link reaches a node that has committed, and its waiter is never served';
const LOST = 'a request reaches a node that has neither the object nor a link';

const lone = (threads: number) => ({ threads, ops: 1, vars: 1 });
const SAMPLED = { exhaustive: false, threads: 4, ops: 3, vars: 3, runs: 100 };
const FEWER = { ...SAMPLED, threads: 3, ops: 2, vars: 2 };
const ratios = (source: string) =>
  [lone(3), { deep: true }, { ...lone(4), deep: true }, FEWER].map((bounds) => holds('competitive', source, bounds));
const PROMPT = variants.promptDhtc.id;
const changes = (ops: number) => ({ threads: 1, ops });

export default [
  reference(
    variants.dhtc,
    [{}, lone(3), SAMPLED].map((bounds) => holds('queued-tm', QUEUED, bounds)),
    fails('priority-order', 'a younger one can finish before the older request arrives', lone(2)),
  ),
  ...[variants.fifo, variants.travellingQueue].map((model) =>
    reference(
      model,
      [{}, lone(3), SAMPLED].map((bounds) => holds('queued-tm', QUEUED, bounds)),
    ),
  ),
  reference(
    variants.lac,
    [{}, lone(3), SAMPLED].map((bounds) => holds('greedy-tm', GREEDY, bounds)),
    fails('move-bound', 'losers ask again, so three can take 3 + 2 + 1 moves', lone(3)),
  ),
  reference(
    variants.routed,
    [{}, SAMPLED, { ...lone(3), deep: true }].map((bounds) => holds('greedy-tm', ANNOUNCED, bounds)),
  ),
  reference(variants.timedDhtc, ratios('Zhang, Theorems 12 and 13, with the homes where the objects start')),
  reference(variants.timedLac, ratios('Zhang, Theorems 7 and 8')),
  reference(
    variants.dhbc,
    [FEWER, { ...lone(2), deep: true }].map((bounds) => holds('quorum-tm', `${GREEDY}; ${CROSS}`, bounds)),
  ),
  reference(variants.dynamic, holds('quorum-tm', RESTARTED, FEWER)),
  reference(
    variants.promptNodes,
    [
      { ...lone(2), exhaustive: false, runs: 100 },
      { ...lone(2), deep: true },
    ].map((bounds) => holds('quorum-tm', RESTARTED, bounds)),
  ),
  reference(variants.promptDhtc, holds('queued-tm', QUEUED, lone(3))),
  reference(
    variants.countedHops,
    holds('hop-bound', 'Zhang, Theorem 9: the second request goes straight to the first', lone(2)),
    fails('hop-bound', 'against Zhang, Theorem 9: a request goes back by pre while the object comes forward', lone(3)),
  ),
  reference(variants.central, holds('greedy-tm', GREEDY, lone(2))),
  reference(
    variants.grid,
    holds('finds-latest', HANDED, changes(4)),
    holds('quorum-intersection', CROSS, changes(3)),
    holds('availability', 'one crash leaves the other mini-column whole, and its own alive', {
      ...changes(1),
      atMost: { threads: 1 },
    }),
    fails('availability', 'two crashes can empty a mini-column', changes(2)),
  ),
  reference(
    variants.twoBands,
    holds('finds-latest', HANDED, changes(2)),
    holds('quorum-intersection', CROSS, changes(2)),
  ),
  asPublished(published.asPublished, fails('deadlock-freedom', LOST, lone(2))),
  asPublished(published.emptyPre, fails('deadlock-freedom', LOST, lone(2))),
  asPublished(published.lateLink, fails('deadlock-freedom', STRANDED, lone(3))),
  asPublished(
    published.lateLinkFifo,
    holds('deadlock-freedom', 'with three, a late link and the object share a channel', lone(3)),
    fails('deadlock-freedom', STRANDED, lone(4)),
  ),
  asPublished(
    published.untoldWaiter,
    fails('deadlock-freedom', 'the oldest request waits at a node with no pre, while the holder waits for the oldest', {
      program: 'uy ux | ux uy | ux | ux',
      against: PROMPT,
    }),
  ),
  asPublished(
    published.stalePre,
    fails('deadlock-freedom', 'a late link turns pre back to a committed node, and the oldest request circles', {
      program: 'uy ux | ux | ux uy | ux | ux',
      against: PROMPT,
    }),
  ),
  asPublished(published.sendsToLoser, fails('deadlock-freedom', 'the winner never gets the object', lone(2))),
  asPublished(
    published.concurrentMoves,
    fails('deadlock-freedom', 'two ask the creator, which can serve one', lone(2)),
  ),
  mutant(mutants.readOnlyCopies, fails('opaque-history', 'write skew', { program: 'rx uy | ry ux' })),
  asPublished(
    published.farHome,
    fails('makespan-ratio', 'against Zhang, Theorem 13: the way to the home has no bound', lone(1)),
  ),
  asPublished(published.shortProbe, fails('quorum-intersection', 'two probes take different rows', changes(1))),
  asPublished(published.noHandOver, fails('finds-latest', 'those that had the record leave', changes(4))),
  mutant(
    mutants.homeCrashes,
    fails('deadlock-freedom', 'Zhang, section 5.3: every request goes through home', lone(1)),
  ),
  mutant(
    mutants.holderCrashes,
    fails('deadlock-freedom', 'the grid replicates the location, and not the object', lone(1)),
  ),
  mutant(
    mutants.senderKeeps,
    fails('single-copy', 'the creator still has what it sent', lone(1)),
    fails('opaque-history', 'lost update', lone(2)),
  ),
  mutant(
    mutants.shipsTentative,
    ['opaque-history', 'greedy-tm', 'queued-tm'].map((property) => fails(property, 'dirty read', lone(2))),
  ),
  mutant(mutants.requesterWins, fails('oldest-wins', 'T2 asks while T1 holds the object', lone(2))),
  mutant(mutants.forgetsLoser, fails('deadlock-freedom', 'the loser does not ask again', lone(2))),
  mutant(mutants.silentHolder, fails('deadlock-freedom', 'the second request finds the object gone', lone(2))),
  mutant(
    mutants.aggressive,
    ['competitive', 'travel-ratio'].map((property) =>
      fails(property, 'two take the object from each other for ever', lone(2)),
    ),
  ),
  mutant(mutants.keepsRoute, fails('finds-latest', 'a probe goes on to elements that have since gone', lone(2))),
  mutant(mutants.forgetfulChurn, fails('quorum-tm', 'those that had the record leave', lone(2))),
  mutant(mutants.columnsOnly, fails('quorum-intersection', 'two mini-columns are disjoint', changes(1))),
];
