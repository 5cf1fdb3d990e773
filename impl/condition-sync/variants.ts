import type { TmModel } from '../../hw/machine/tm.js';
import { mcrt } from '../mcrt/reference.js';
import { norec } from '../norec/reference.js';
import { tl2 } from '../tl2/reference.js';
import { tlrw } from '../tlrw/reference.js';
import { eager } from './eager.js';
import { type Deschedule, descheduling, withAwait, withRetry, withWaitPred } from './reference.js';

const named = (name: string): string => `condition-sync/${name}`;
export const variant = (name: string, Kind: typeof Deschedule, base = eager): TmModel =>
  descheduling(Kind)(named(name), base);

export const [retryOverMcrt, retryOverTlrw, retryOverTl2, retryOverNorec] = [mcrt, tlrw, tl2, norec].map((base) =>
  withRetry(named(`retry-over-${base.id}`), base),
);
export const awaitAddresses = withAwait(named('await'), eager);
export const waitPred = withWaitPred(named('wait-pred'), eager);
