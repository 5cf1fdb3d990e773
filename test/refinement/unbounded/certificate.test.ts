import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { partsOf } from '../../../dist/refinement/unbounded/automaton.js';
import { refusalOf } from '../../../dist/refinement/unbounded/certificate/audit.js';
import { decodeCertificate, digestOf, HEADER } from '../../../dist/refinement/unbounded/certificate/format.js';
import { certificateOf } from '../../../dist/refinement/unbounded/certificate/save.js';
import { ROOT } from '../../helpers.js';
import { finished, modelOf, SeqLock, searched } from './models.js';

const proof = (options) =>
  JSON.stringify(finished(certificateOf('mine', 'opacity', searched(modelOf(SeqLock), options).search)));
const [SC, TSO] = [proof({}), proof({ memory: 'tso' })];

/** With its digest made good, so that only the checker can refuse it. */
function forged(text, damage) {
  const certificate = JSON.parse(text);
  const parts = certificate.network.automata[0].flatMap(({ step }) => [...partsOf(step)]);
  damage(certificate, parts);
  return refusalOf({ ...certificate, digest: digestOf(certificate) });
}

test('a proof is accepted, under either memory model', () => {
  expect([SC, TSO].map((text) => refusalOf(JSON.parse(text)))).toEqual([undefined, undefined]);
});

test('one of version 1 is still accepted', () => {
  expect(
    refusalOf(decodeCertificate(readFileSync(`${ROOT}/test/fixtures/certificate-v1.json`, 'utf8'))),
  ).toBeUndefined();
});

test('a file that is cut short, or of a later version, is bad input', () => {
  const text = JSON.stringify({ ...HEADER, ...JSON.parse(SC) });
  expect(() => decodeCertificate(text.slice(0, -20))).toThrow('no JSON');
  expect(() => decodeCertificate(text.replace('"version":1', '"version":2'))).toThrow('needs a newer tmspec');
});

test('it needs each of its states', () => {
  for (const at of JSON.parse(SC).states.keys())
    expect(forged(SC, ({ states }) => states.splice(at, 1))).toMatch(/not listed/);
});

const lastTest = (parts) => parts.findLast(({ op }) => op === 'equal');

test.each([
  ['no states', /not listed/, (own) => own.states.splice(0)],
  ['a monitor that knows less than is needed', /not listed|violates/, (own) => own.monitors.reverse()],
  ['a monitor with no world', /violates TMS2/, (own) => own.monitors.at(-1).splice(0)],
  ['a monitor that is missing', /malformed/, (own) => own.monitors.pop()],
  [
    'a test that always passes',
    /not listed|violates/,
    (_, parts) => parts.filter(({ op }) => op === 'equal').map(({ next }) => next.fill(next[1])),
  ],
  ['a way that is missing', /missing or refused/, (_, parts) => lastTest(parts).next.fill(null)],
  ['a test of gaps that the renaming loses', /sees too much/, (_, parts) => lastTest(parts).a.fill(9, 1)],
  [
    'a modulus that the renaming loses',
    /sees too much|not listed/,
    (own) => own.network.sorts.map((sort) => Object.assign(sort, { modulus: 1 })),
  ],
  ['another memory model', /not listed/, (own) => Object.assign(own.network, { memory: 'tso' })],
  ['another thread', /not listed/, (own) => own.network.threads.push(0)],
  [
    'a property that TMS2 does not imply',
    /does not imply/,
    (own) => Object.assign(own, { property: 'conflict-opacity' }),
  ],
])('%s is refused', (_, reason, damage) => expect(forged(SC, damage)).toMatch(reason));

test('a change that leaves it a proof, but of something else, is caught by the digest', () => {
  expect(refusalOf({ ...JSON.parse(SC), model: 'other' })).toMatch(/changed since it was saved/);
});
