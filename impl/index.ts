export { abstractTm } from './abstract-tm/reference.js';
export { dstm } from './dstm/reference.js';
export { globalLock } from './global-lock/reference.js';
export { mcrt } from './mcrt/reference.js';
export { norec } from './norec/reference.js';
export { pessimistic } from './pessimistic/reference.js';
export { tl2 } from './tl2/reference.js';
export { tml } from './tml/reference.js';
