// Runs a protocol's rules directly, for tests of particular programs.
import { Numbering } from '../../../dist/hw/machine/numbering.js';

export const listing = (text) => text.split('|').map((part) => part.trim().split(/\s+/));

/** Every state in which a program can end. */
export function endings(protocol, text) {
  const rules = protocol.rules(listing(text));
  const numbering = new Numbering();
  const seen = new Set([numbering.of(rules.initial)]);
  const ends = [];
  for (const number of seen) {
    const transitions = [...rules.transitions(numbering.values[number])];
    if (transitions.length === 0) ends.push(numbering.values[number]);
    for (const { next } of transitions) seen.add(numbering.of(next));
  }
  return ends;
}
