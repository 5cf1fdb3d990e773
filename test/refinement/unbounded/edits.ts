// Models edited at random, and the search without bounds held against the bounded one.
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import * as hw from 'tmspec/hw';
import { verify } from 'tmspec/refinement';

const IN_PLACE = `
  start = 0; undo = [];
  *begin() { this.start = yield* until(clock, (now) => now % 2 === 0); }
  *read(key) {
    const value = yield* load(data(key));
    if (this.undo.length === 0 && (yield* load(clock)) !== this.start) abort();
    return value;
  }
  *write(key, value) {
    if (this.undo.length === 0 && !(yield* cas(clock, this.start, this.start + 1))) abort();
    this.undo.unshift([key, yield* load(data(key))]);
    yield* store(data(key), value);
  }
  *commit() { if (this.undo.length > 0) yield* store(clock, this.start + 2); }
  *rollback() {
    for (const [key, old] of this.undo) yield* store(data(key), old);
    if (this.undo.length > 0) yield* store(clock, this.start + 2);
  }`;

const BY_VALUE = `
  start = 0; reads = []; writes = new Map();
  *begin() { this.start = yield* until(clock, (now) => now % 2 === 0); }
  *read(key) {
    if (this.writes.has(key)) return this.writes.get(key);
    let value = yield* load(data(key));
    while ((yield* load(clock)) !== this.start) { yield* this.validate(); value = yield* load(data(key)); }
    this.reads.push([key, value]);
    return value;
  }
  *validate() {
    this.start = yield* until(clock, (now) => now % 2 === 0);
    for (const [key, value] of this.reads) if ((yield* load(data(key))) !== value) abort();
  }
  *write(key, value) { this.writes.set(key, value); }
  *commit() {
    if (this.writes.size === 0) return;
    while (!(yield* cas(clock, this.start, this.start + 1))) yield* this.validate();
    for (const [key, value] of this.writes) yield* store(data(key), value);
    yield* store(clock, this.start + 2);
  }`;

const BY_VERSION = `
  start = 0; reads = new Set(); writes = new Map(); held = new Map();
  *begin() { this.start = yield* load(clock); }
  *read(key) {
    if (this.writes.has(key)) return this.writes.get(key);
    const before = yield* load(lock(key));
    const value = yield* load(data(key));
    const after = yield* load(lock(key));
    if (before.locked || after.locked || after.v !== before.v || after.v > this.start) abort();
    this.reads.add(key);
    return value;
  }
  *write(key, value) { this.writes.set(key, value); }
  *commit() {
    for (const key of this.writes.keys()) {
      const { v, locked } = yield* rmw(lock(key), (word) => ({ ...word, locked: true }));
      if (locked) abort();
      this.held.set(key, v);
    }
    const end = 1 + (yield* rmw(clock, (now) => now + 1));
    if (end !== this.start + 1) for (const key of this.reads) {
      const { v, locked } = yield* load(lock(key));
      if ((locked && !this.held.has(key)) || v > this.start) abort();
    }
    for (const [key, value] of this.writes) yield* store(data(key), value);
    for (const key of this.held.keys()) yield* store(lock(key), { v: end, locked: false });
  }
  *rollback() { for (const [key, v] of this.held) yield* store(lock(key), { v, locked: false }); }`;

export const SOURCES = [IN_PLACE, BY_VALUE, BY_VERSION].map((body) => `(class {${body}})`);

const OPERATORS = {
  '===': ['!==', '>=', '<='],
  '!==': ['===', '<', '>'],
  '>': ['>=', '<'],
  '+': ['-'],
  '&&': ['||'],
  '||': ['&&'],
};

/** Every text that is one small edit away. */
export function editsOf(source) {
  const edits = [];
  const text = ({ start, end }) => source.slice(start, end);
  const edit = ({ start, end }, ...others) =>
    edits.push(...others.map((other) => source.slice(0, start) + other + source.slice(end)));
  full(parse(source, { ecmaVersion: 'latest' }), (node) => {
    if (node.start === 0) return;
    if (OPERATORS[node.operator])
      edit(node, ...OPERATORS[node.operator].map((other) => `((${text(node.left)}) ${other} (${text(node.right)}))`));
    if (node.type === 'LogicalExpression') edit(node, `(${text(node.left)})`, `(${text(node.right)})`);
    if (typeof node.value === 'number') edit(node, node.value + 1, node.value + 2);
    if (node.operator === '+') edit(node, `((${text(node)}) % 4)`, `((${text(node)}) % 6)`);
    if (node.operator === '!==') edit(node, `((${text(node.left)}) % 4 !== (${text(node.right)}) % 4)`);
    if (node.type === 'ExpressionStatement' || node.type === 'IfStatement')
      edit(node, ';', `{ ${text(node)} ${text(node)} }`);
    if (node.property?.name === 'unshift' || node.property?.name === 'push')
      edit(node.property, node.property.name === 'push' ? 'unshift' : 'push');
    if (node.type === 'BlockStatement')
      for (const [i, next] of node.body.slice(1).entries())
        edit({ start: node.body[i].start, end: next.end }, `${text(next)} ${text(node.body[i])}`);
  });
  return edits;
}

const [clock, lock] = [hw.cell('clock', 0), hw.cells('lock', { v: 0, locked: false })];

async function verdictOf(source, options) {
  const scope = { ...hw, clock, lock };
  const Class = new Function(...Object.keys(scope), `'use strict'; return ${source}`)(...Object.values(scope));
  try {
    return (await verify({ id: 'edited', clocks: [clock], transaction: () => new Class() }, options)).verdict;
  } catch (error) {
    // A loop that never ends breaks no safety property. Only a bounded search cannot follow it.
    if (error.name === 'ModelError' || error.counterexample)
      return / spins: /.test(error.message) ? 'unknown' : 'broken';
    throw error;
  }
}

/** The verdict without bounds; and if that is a proof, those of bounded searches. */
export async function verdictsOf(source, options) {
  const verdicts = [await verdictOf(source, { ...options, unbounded: true, timeout: 60 })];
  const within = [
    { exhaustive: true, values: 2, ops: 2 },
    { txns: 5, ops: 4, values: 3, runs: 100 },
  ];
  for (const bounds of verdicts[0] === 'holds' ? within : [])
    verdicts.push(await verdictOf(source, { ...options, threads: 2, aborts: true, ...bounds }));
  return verdicts;
}
