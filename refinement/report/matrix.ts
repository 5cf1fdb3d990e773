// The model x property matrix, a table for each family.

import { type Claim, familyOf } from '../../hw/claims/claim.js';
import { aligned } from '../../spec/text.js';
import type { Result } from '../evidence/result.js';

export interface Outcome {
  readonly claim: Claim;
  readonly result: Pick<Result, 'verdict' | 'search' | 'reason'> & {
    readonly counterexample?: { readonly property: string };
  };
}

/** A deadlock does not count as the violation that a claim expects of another property. */
export const asExpected = ({ claim, result }: Outcome): boolean =>
  result.verdict === claim.expected && (result.counterexample?.property ?? claim.property) === claim.property;

export const columnOf = ({ property, memory }: Pick<Claim, 'property' | 'memory'>): string =>
  memory === 'tso' ? `${property} (TSO)` : property;

function cell(outcomes: readonly Outcome[]): string {
  const some = (test: (result: Outcome['result']) => boolean): boolean => outcomes.some(({ result }) => test(result));
  if (outcomes.length === 0) return '';
  const surprise = outcomes.find((outcome) => !asExpected(outcome) && outcome.result.verdict !== 'unknown');
  if (surprise) return `UNEXPECTED: ${surprise.result.verdict}`;
  if (some(({ verdict }) => verdict === 'unknown')) return 'unknown';
  if (some(({ verdict }) => verdict === 'violated')) return 'violated';
  const kinds = [
    some(({ search }) => search === 'unbounded') && 'unbounded',
    some(({ search }) => search === 'exhaustive') && 'proved',
    some(({ search }) => search === 'random') && 'sampled',
  ];
  return kinds.filter(Boolean).join(', ');
}

const WIDTH = 118;

export function matrix(outcomes: readonly Outcome[]): string[] {
  const distinct = (name: (claim: Claim) => string, among: readonly Outcome[]): string[] => [
    ...new Set(among.map(({ claim }) => name(claim))),
  ];
  return distinct(({ model }) => familyOf(model), outcomes).flatMap((family) => {
    const own = outcomes.filter(({ claim }) => familyOf(claim.model) === family);
    const draw = (columns: readonly string[]): string[] => {
      const shown = own.filter(({ claim }) => columns.includes(columnOf(claim)));
      const row = (model: string): string[] => [
        model,
        ...columns.map((column) =>
          cell(shown.filter(({ claim }) => claim.model === model && columnOf(claim) === column)),
        ),
      ];
      return aligned([[' '.repeat(28), ...columns], ...distinct(({ model }) => model, shown).map(row)]);
    };
    const groups: string[][] = [];
    for (const column of distinct(columnOf, own)) {
      const last = groups.at(-1);
      if (last && draw([...last, column]).every((line) => line.length <= WIDTH)) last.push(column);
      else groups.push([column]);
    }
    return groups.flatMap((columns) => [...draw(columns), '']);
  });
}
