export { claims } from './catalogue.js';
export type { Claim } from './claim.js';
export { type Counterexample, parseCounterexample } from './counterexample.js';
export { type HistoryConstraints, histories, opaqueHistories } from './histories.js';
export { type Replay, replay } from './replay.js';
export { report } from './report.js';
export { assertHolds, assertViolates, type Result, type VerifyOptions, verify } from './verify.js';
