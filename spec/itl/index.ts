// biome-ignore format: the names are grouped as in the manual
export {always, and, atom,ba, bi, bm, 
  chop, da, di, div, dm, empty, 
  eq, exists, FALSE, fin, finite, finValue, forall, ge, gt, halt,implies, inf,le, lt, minus, more, ne, next, nextValue, 
  not, or, plus, range,rem,skip, sometimes, star, 
  TRUE, times, 
  variable, 
} from './combinators.js';
export { type Evaluation, evaluate, explain, parse } from './evaluate.js';
export { printFormula as print } from './print.js';
export type { Reason } from './reason.js';
export type { Formula, Term } from './syntax.js';
export type { Trace } from './trace.js';
