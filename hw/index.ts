export { ModelError } from './machine/errors.js';
export {
  atomically,
  type Cell,
  cas,
  cell,
  cells,
  choose,
  ensure,
  fence,
  load,
  repeat,
  rmw,
  type Shared,
  type Steps,
  store,
  unfenced,
  until,
  untilAll,
  when,
} from './machine/instructions.js';
export { acquire, release } from './machine/locks.js';
export type { MemoryModel } from './machine/memory.js';
export type { Checks, Fairness, Goals, Listing, Protocol, Rules, Size, Transition } from './machine/protocol.js';
export {
  abort,
  type Context,
  crash,
  type Declared,
  data,
  resumeAt,
  type TmModel,
  type Transaction,
} from './machine/tm.js';
