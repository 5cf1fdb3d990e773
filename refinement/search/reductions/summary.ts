// The summary: a state holds only what the property can still depend on, instead of the history so far. Each property
// says what that is.
import type { Reduction } from './reduction.js';

export const summary: Reduction = {
  search: ({ monitor }, subject) => ({ monitor: subject.summary?.() ?? monitor }),
};
