// Every family, in the order in which they are shown. Importing this loads them all: for one, see family.ts.
import { type Claim, type Entry, familyOf, type Model } from '../../hw/claims/claim.js';
import fpgaSync from '../../hw/designs/fpga-sync/claims.js';
import fusionCoherence from '../../hw/designs/fusion-coherence/claims.js';
import hybridPrototyping from '../../hw/designs/hybrid-prototyping/claims.js';
import hypercubeRouting from '../../hw/designs/hypercube-routing/claims.js';
import puppetmaster from '../../hw/designs/puppetmaster/claims.js';
import raceDetection from '../../hw/designs/race-detection/claims.js';
import srs from '../../hw/designs/srs/claims.js';
import teraflux from '../../hw/designs/teraflux/claims.js';
import tpc from '../../hw/designs/tpc/claims.js';
import tso from '../../hw/designs/tso/claims.js';
import wearLevelling from '../../hw/designs/wear-levelling/claims.js';
import abstractTm from '../../impl/abstract-tm/claims.js';
import cacheAffinity from '../../impl/cache-affinity/claims.js';
import capr from '../../impl/capr/claims.js';
import conditionSync from '../../impl/condition-sync/claims.js';
import cycleCounter from '../../impl/cycle-counter/claims.js';
import distributedTm from '../../impl/distributed-tm/claims.js';
import dstm from '../../impl/dstm/claims.js';
import globalLock from '../../impl/global-lock/claims.js';
import lazyStm from '../../impl/lazy-stm/claims.js';
import mcrt from '../../impl/mcrt/claims.js';
import norec from '../../impl/norec/claims.js';
import ownershipTable from '../../impl/ownership-table/claims.js';
import pessimistic from '../../impl/pessimistic/claims.js';
import pstm from '../../impl/pstm/claims.js';
import robustm from '../../impl/robustm/claims.js';
import stmVariants from '../../impl/stm-variants/claims.js';
import sto from '../../impl/sto/claims.js';
import swisstm from '../../impl/swisstm/claims.js';
import tl2 from '../../impl/tl2/claims.js';
import tlrw from '../../impl/tlrw/claims.js';
import tml from '../../impl/tml/claims.js';
import txCondvars from '../../impl/tx-condvars/claims.js';
import votm from '../../impl/votm/claims.js';
import { InputError } from '../../spec/errors.js';
import { excerpt } from '../../spec/text.js';
import { assertModel } from '../questions/model.js';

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
  tso,
  srs,
  fusionCoherence,
  raceDetection,
  teraflux,
  fpgaSync,
  hybridPrototyping,
  tpc,
  puppetmaster,
  wearLevelling,
  hypercubeRouting,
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
