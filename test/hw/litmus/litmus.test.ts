import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { showProposition } from '../../../hw/litmus/condition.js';
import { readLitmus } from '../../../hw/litmus/parse.js';
import { observe } from '../../../hw/litmus/run.js';
import { memory } from '../../../spec/index.js';
import { ROOT } from '../../helpers.js';

const example = (name) => readFileSync(join(ROOT, 'examples', name), 'utf8');
const states = (text, model) => observe(readLitmus(text, model)).states;

/** For each example, the values loaded under srs, srs-token, srs-op and sc; after a slash, the final value of a. */
const EXPECTED = [
  ['12', '12', '12', '12'],
  ['all', 'all', 'none', '01 10 11'],
  ['all', 'all', 'none', '00 01 11'],
  ['all', 'all', 'none', '00 01 10'],
  ['all', 'all', 'none', '00 01 11'],
  ['11', '11', '11', '11'],
  ['all', '11', '11', '00 01 11'],
  ['0 1', '0 1', 'none', '0 1'],
  ['0 1', '0 1', 'none', '0 1'],
  ['0 1', '1', '1', '0 1'],
  ['0 1', '0 1', '1', '0 1'],
  ['all', '10 11', '11', 'all'],
  ['all', '00 10', '00', 'all'],
  ['0 1', '0 1', 'none', '0 1'],
  ['all', 'all', 'none', '00 01 11'],
  ['00 01 11', '00 01 11', '00 01 11', '00 01 11'],
  ['all', '00 11', '00 11', '00 01 11'],
  ['01 10 11', '01 10 11', '01 10 11', '01 10 11'],
  ['00 01 11', '00 01 11', '00 01 11', '00 01 11'],
  ['all but 1010', 'all but 1010', 'all but 1010', 'all but 1010'],
  ['00/1 00/2 01/2 20/1', '00/1 00/2 01/2 20/1', '00/1 00/2 01/2 20/1', '00/1 00/2 01/2 20/1'],
  ['00/1 00/2 01/2 20/1', '01/2 20/1', '01/2 20/1', '00/1 00/2 01/2 20/1'],
  ['all', 'none', 'none', '00 01 10'],
  ['all', '01 10', '01 10', '01 10 11'],
];

test.each(EXPECTED.map((row, i) => [readdirSync(join(ROOT, 'examples/srs'))[i], row]))('%s', (name, row) => {
  const { program, places } = readLitmus(example(`srs/${name}`));
  const width = places.filter((place) => place.includes(':')).length;
  const all = Array.from({ length: 2 ** width }, (_, n) => n.toString(2).padStart(width, '0'));
  const found = ['srs', 'srs-token', 'srs-op', 'sc'].map((model) => {
    const { outcomes = [] } = memory.outcomes(program, model);
    const shown = outcomes.map(
      ({ loads, final }) => loads.join('') + (places.includes('a') ? `/${final.get('a')}` : ''),
    );
    return [...new Set(shown)].sort().join(' ') || 'none';
  });
  expect(found).toEqual(
    row.map((cell) => (cell.startsWith('all') ? all.filter((each) => !cell.includes(each)).join(' ') : cell)),
  );
});

test('a test without executions is no pass', () => {
  const text = example('srs/02-store-buffering.litmus').replace('exists', '~exists');
  expect(observe(readLitmus(text, 'srs-op'))).toMatchObject({ observation: 'Racy-or-deadlocked', ok: false });
});

test('a store to a read-only segment does nothing, and a private one needs no relay', () => {
  const text =
    'SRS t\n{ segment R: k @ readonly; segment M: p @ private P1; k=3 }\nP0 | P1 ;\nS k,1 | S p,2 ;\nL r0,k | L r0,k ;\n | L r1,p ;\nexists (0:r0=3 /\\ 1:r0=3 /\\ 1:r1=2)';
  expect(states(text, 'srs-op-token')).toEqual(['0:r0=3; 1:r0=3; 1:r1=2;']);
  expect(() => readLitmus(text.replace('S k,1', 'S p,1'))).toThrow(
    "line 4: unsupported instruction 'S p,1': segment M is private",
  );
});

const SB = example('store-buffering.litmus');

test.each([
  ['CRLF and a byte-order mark', `\uFEFF${SB.replaceAll('\n', '\r\n')}`],
  [
    'comments',
    SB.replace('{', '"a { in quotes" (* a (* nested *) { *)\n{').replace('exists', '<< exists ; >>\nexists'),
  ],
  ['lower case and bare constants', SB.replaceAll('MOV', 'mov').replaceAll('$', ' ').replace('EAX,[y]', 'eax , [ y ]')],
  [
    'the old final form',
    `${SB.replace('exists', 'final').replaceAll(/(\d):EAX=/g, 'P$1:EAX = ')};\nwith\ntso: exists;`,
  ],
])('reads a file with %s', (_, text) => {
  expect(states(text)).toEqual(states(SB));
  expect(states(SB)).toHaveLength(4);
});

test('values flow through registers, and both x86 dialects agree', () => {
  const intel =
    'X86 t\n{ x=5; 0:EBX=-2 }\nP0 ;\nMOV EAX,[x] ;\nXCHG [y],EAX ;\nMOV ECX,EBX ;\nMOV [z],ECX ;\nlocations [y;z;0:EAX]\nforall true';
  const att =
    'X86_64 t\n{ uint64_t x=5; 0:rbx=-2 }\nP0 ;\nmovl (x),%eax ;\nxchgq %rax,(y) ;\nmovq %rbx,%rcx ;\nmovq %rcx,(z) ;\nlocations [y;z;0:rax]\nforall true';
  expect([states(intel), states(att)]).toEqual([['0:EAX=0; [y]=5; [z]=-2;'], ['0:rax=0; [y]=5; [z]=-2;']]);
});

test.each([
  [SB.replace('X86', 'AArch64'), 1, "unsupported architecture 'AArch64'"],
  [SB.replace('MOV EAX,[x]', 'ADD EAX,[x]'), 5, "unsupported instruction 'ADD EAX,[x]'"],
  [SB.replace('MOV [x],$1', 'LOCK INC [x]'), 4, 'unsupported instruction'],
  [SB.replace('EAX,[y]', 'EAX,[EBX]'), 5, 'unsupported instruction'],
  [SB.replace('MOV [x],$1', 'MOV [x],$99999999999999999999'), 4, 'unsupported instruction'],
  [SB.replace('{', '{ 0:EAX=x;'), 2, 'unsupported initial value'],
  [SB.replace('| MOV [y],$1', ''), 4, 'this row has 1 columns'],
  [SB.replace('1:EAX', '2:EAX'), 6, 'there is no thread 2'],
  [SB.replace('exists', 'filter (x=1)\nexists'), 6, 'is no row'],
  [SB.replace('exists', '(* exists'), 6, 'no closing *)'],
  [SB.slice(0, SB.indexOf('exists')), 5, 'the final condition is missing'],
  [SB.trim().slice(0, -1), 6, "expected ')'"],
  [SB.replace('exists', `exists ${'('.repeat(9999)}`), 6, 'nested deeper'],
  ['', 1, 'empty'],
])('refuses, with the line (%#)', (text, line, reason) => {
  expect(() => readLitmus(text)).toThrow(expect.objectContaining({ line, reason: expect.stringContaining(reason) }));
});

test('conditions round-trip', () => {
  const { proposition } = fc.letrec((tie) => ({
    proposition: fc.oneof(
      { maxDepth: 3 },
      fc.record({ kind: fc.constant('equals'), place: fc.constantFrom('x', '0:EAX', 'größe'), value: fc.integer() }),
      fc.record({ kind: fc.constant('not'), parts: fc.tuple(tie('proposition')) }),
      fc.record({ kind: fc.constantFrom('and', 'or'), parts: fc.tuple(tie('proposition'), tie('proposition')) }),
    ),
  }));
  const reread = (text) => showProposition(readLitmus(`X86 t\n{}\nP0;\nexists ${text}`).proposition);
  fc.assert(fc.property(proposition.map(showProposition), (text) => reread(text) === text));
});

test('a damaged file gives a result or a located error', () => {
  const sources = fc.constantFrom(SB, example('srs/16-flag-relayed-data.litmus'));
  fc.assert(
    fc.property(sources, fc.nat(400), fc.nat(6), fc.string({ maxLength: 2 }), (text, at, cut, paste) => {
      try {
        expect(
          observe(readLitmus(text.slice(0, at % text.length) + paste + text.slice((at % text.length) + cut)))
            .observation,
        ).toBeTruthy();
      } catch (error) {
        expect(error).toMatchObject({ name: 'InputError', line: expect.any(Number) });
      }
    }),
    { numRuns: 2000 },
  );
});
