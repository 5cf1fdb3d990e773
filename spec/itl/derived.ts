import { and, di, dm, empty, more, next, not, or, sometimes, TRUE } from './combinators.js';
import type { Formula } from './syntax.js';

/** A derived operator in terms of more basic ones, so that the evaluator and the monitor need few cases. */
export function unfold(F: Formula): Formula {
  // biome-ignore format: a line for each operator
  switch (F.kind) {
    case 'finite':  return TRUE;
    case 'false': case 'inf': return not(TRUE);
    case 'empty':   return not(more);
    case 'skip':    return next(empty);
    case 'implies': return or(not(F.f), F.g);
    case 'always':  return not(sometimes(not(F.f)));
    case 'bi':      return not(di(not(F.f)));
    case 'da':      return di(sometimes(F.f));
    case 'ba':      return not(di(sometimes(not(F.f))));
    case 'dm':      return sometimes(and(more, F.f));
    case 'bm':      return not(dm(not(F.f)));
    case 'forall':  return not({ ...F, kind: 'exists', f: not(F.f) });
    default:        throw new Error(`${F.kind} is not derived`);
  }
}
