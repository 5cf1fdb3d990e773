import { InputError } from '../spec/errors.js';
import { excerpt } from '../spec/text.js';
import { type Claim, type Entry, familyOf } from './claim.js';
import abstractTm from './claims/abstract-tm.js';
import cacheAffinity from './claims/cache-affinity.js';
import capr from './claims/capr.js';
import conditionSync from './claims/condition-sync.js';
import cycleCounter from './claims/cycle-counter.js';
import distributedTm from './claims/distributed-tm.js';
import dstm from './claims/dstm.js';
import fpgaSync from './claims/fpga-sync.js';
import fusionCoherence from './claims/fusion-coherence.js';
import globalLock from './claims/global-lock.js';
import hybridPrototyping from './claims/hybrid-prototyping.js';
import lazyStm from './claims/lazy-stm.js';
import mcrt from './claims/mcrt.js';
import memory from './claims/memory.js';
import norec from './claims/norec.js';
import ownershipTable from './claims/ownership-table.js';
import pessimistic from './claims/pessimistic.js';
import pstm from './claims/pstm.js';
import puppetmaster from './claims/puppetmaster.js';
import raceDetection from './claims/race-detection.js';
import robustm from './claims/robustm.js';
import stmVariants from './claims/stm-variants.js';
import sto from './claims/sto.js';
import swisstm from './claims/swisstm.js';
import teraflux from './claims/teraflux.js';
import tl2 from './claims/tl2.js';
import tlrw from './claims/tlrw.js';
import tml from './claims/tml.js';
import tpc from './claims/tpc.js';
import txCondvars from './claims/tx-condvars.js';
import votm from './claims/votm.js';
import { assertModel, type Model } from './model.js';

export const catalogue: readonly Entry[] = [
  globalLock,
  tml,
  norec,
  tl2,
  dstm,
  mcrt,
  pessimistic,
  abstractTm,
  capr,
  sto,
  pstm,
  lazyStm,
  tlrw,
  cycleCounter,
  robustm,
  stmVariants,
  ownershipTable,
  swisstm,
  conditionSync,
  txCondvars,
  votm,
  cacheAffinity,
  distributedTm,
  memory,
  fusionCoherence,
  raceDetection,
  teraflux,
  fpgaSync,
  hybridPrototyping,
  tpc,
  puppetmaster,
].flat();

export const claims: readonly Claim[] = catalogue.flatMap((entry) => entry.claims);

export function resolveModel(model: Model | string): Model {
  if (typeof model !== 'string') {
    assertModel(model);
    return model;
  }
  const ids = catalogue.map((entry) => entry.model.id);
  if (ids.includes(model)) return catalogue[ids.indexOf(model)].model;
  const relatives = ids.filter((id) => familyOf(id) === familyOf(model));
  const known =
    relatives.length > 0
      ? `that family has ${relatives.join(', ')}`
      : `the families are ${[...new Set(ids.map(familyOf))].join(', ')}`;
  throw new InputError(`unknown model '${excerpt(model)}'; ${known}`);
}
