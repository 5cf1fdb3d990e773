export { ModelError } from './errors.js';
export {
  atomically,
  type Cell,
  cas,
  cell,
  cells,
  choose,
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
} from './instructions.js';
export { acquire, release } from './locks.js';
export type { MemoryModel } from './memory.js';
export { abort, type Context, crash, type Declared, data, resumeAt, type TmModel, type Transaction } from './tm.js';
