import type { Criterion } from './definitions.js';

/** Other names for a criterion, as far as histories of transactions go. */
export const SYNONYMS: Readonly<Partial<Record<Criterion, Criterion>>> = {
  linearizable: 'strict-serializable',
  sequential: 'strong-session-serializable',
  'repeatable-read': 'serializable',
};

/** What each criterion implies directly. */
const WEAKER: Readonly<Record<Criterion, readonly Criterion[]>> = {
  tms2: ['opacity'],
  'conflict-opacity': ['opacity'],
  opacity: ['final-state-opacity'],
  'final-state-opacity': ['strict-serializable'],
  'strict-serializable': ['linearizable', 'strong-session-serializable', 'strong-snapshot-isolation'],
  linearizable: ['strict-serializable'],
  'strong-session-serializable': ['sequential', 'serializable', 'strong-session-snapshot-isolation'],
  sequential: ['strong-session-serializable'],
  serializable: ['repeatable-read', 'snapshot-isolation'],
  'repeatable-read': ['serializable'],
  'strong-snapshot-isolation': ['strong-session-snapshot-isolation'],
  'strong-session-snapshot-isolation': [
    'snapshot-isolation',
    'strong-session-parallel-snapshot-isolation',
    'strong-session-prefix',
  ],
  'snapshot-isolation': ['parallel-snapshot-isolation', 'prefix'],
  'strong-session-parallel-snapshot-isolation': ['parallel-snapshot-isolation', 'strong-session-causal'],
  'parallel-snapshot-isolation': ['causal'],
  'strong-session-prefix': ['prefix', 'strong-session-causal'],
  prefix: ['causal'],
  'strong-session-causal': ['causal', 'strong-session-read-atomic'],
  causal: ['read-atomic'],
  'strong-session-read-atomic': ['read-atomic'],
  'read-atomic': ['read-committed'],
  'read-committed': ['read-uncommitted'],
  'read-uncommitted': [],
};

/** Does every history that meets the first meet the second? */
export function implies(strong: Criterion, weak: Criterion): boolean {
  const implied = new Set([strong]);
  for (const each of implied) for (const next of WEAKER[each]) implied.add(next);
  return implied.has(weak);
}
