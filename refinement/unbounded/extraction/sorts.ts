// How much a search must keep of the numbers of each sort, read off the steps that look at them.
import { type Automaton, type CellType, partsOf, type Sort } from '../automaton.js';
import { kindOf } from './facts.js';
import { Unprovable } from './reasons.js';
import { MAX_REACH } from './registers.js';

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** If `exact`, the reach also covers how far timestamps are moved. That is never needed for soundness. */
export function sortsOf(
  names: readonly string[],
  automata: readonly Automaton[],
  cells: readonly CellType[],
  exact: boolean,
): Sort[] {
  const sorts = names.map((name) => ({ name, kind: kindOf(name), compared: false, reach: 0, modulus: 1 }));
  const reaches = (sort: number, offset: number): void => {
    sorts[sort].reach = Math.max(sorts[sort].reach, Math.abs(offset));
  };
  for (const nodes of automata) {
    for (const part of nodes.flatMap(({ step }) => [...partsOf(step)])) {
      if (part.op === 'less' || part.op === 'equal') {
        sorts[part.sort].compared = true;
        reaches(part.sort, part.a[1] - part.b[1]);
      } else if (part.op === 'residue') {
        sorts[part.sort].modulus *= part.next.length / gcd(sorts[part.sort].modulus, part.next.length);
      } else if (part.op === 'move' && exact) {
        for (const [i, [, offset]] of part.registers.entries()) reaches(nodes[part.node].sorts[i], offset);
        for (const { cell, shape, terms } of part.writes)
          for (const [i, [, offset]] of terms.entries()) reaches(cells[cell].shapes[shape][i], offset);
      }
    }
  }
  if (sorts.some(({ modulus }) => modulus > MAX_REACH))
    throw new Unprovable(`the model takes timestamps modulo numbers whose least common multiple is above ${MAX_REACH}`);
  return sorts;
}
