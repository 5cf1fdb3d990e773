// The interpreter must give what JavaScript gives. The programs are text, so that no tool rewrites them first.
import { expect, test } from 'vitest';
import { Host } from '../../../dist/refinement/unbounded/interpreter/host.js';
import { Interpreter } from '../../../dist/refinement/unbounded/interpreter/interpreter.js';

const CLASSES = `
  class Base {
    log = [];
    #secret = 1;
    constructor(n = 2) { this.n = n; this.log.push('base'); }
    get twice() { return 2 * this.n; }
    set twice(value) { this.n = value / 2; }
    #hidden() { return this.#secret++; }
    peek() { return this.#hidden() + this.#hidden(); }
    name() { return 'base'; }
    static make() { return new this(7); }
  }
  class Derived extends Base {
    later = this.log.length;
    arrow = () => this.n;
    constructor(n) { super(n + 1); this.log.push('derived'); }
    name() { return 'derived of ' + super.name(); }
  }
  const mixin = (Parent) => class extends Parent { name() { return [1].map(() => 'mixed ' + super.name())[0]; } };
  const [Once, Twice] = [mixin(Derived), mixin(mixin(Base))];
  function Old(n) { this.n = n; }
  const bound = function (a, b) { return [this.n, a, b]; }.bind({ n: 1 }, 2);
  function* inner(log) { try { return yield* deeper(log); } finally { log.push('inner'); } }
  function* deeper(log) { log.push('deeper'); throw 5; }
`;

const PROGRAMS = [
  "return [1 + 2 * 3, 7 % -2, -7 >> 1, '1' + 1, 2 ** 3, 1 == '1', null == undefined, 0 == null, 'a' < 'b', ~5, +'3', typeof (() => 1)]",
  'let a = 1, b; const c = [a++, ++a, a--, a]; b ??= 4; b ||= 5; b &&= b + 1; b <<= 2; return [a, b, c, (a, b)]',
  'const o = { n: 1, k: [0] }; const r = [o.n++, ++o.k[0], o.n ??= 9, o.m ??= 3, o.n += 2]; delete o.m; return [o, r]',
  'const o = { f() { return this.n; }, n: 3 }, u = undefined; return [o?.f(), u?.a.b, o.g?.(), u?.[1], o.f?.(), "n" in o]',
  'const { a, b: [c, , d = 4, ...e], ...f } = { a: 1, b: [2, 3, undefined, 5, 6], g: 7 }; return [a, c, d, e, f]',
  'let a = 1, b = 2; const o = {}; [a, b] = [b, a]; ({ x: o.p, y: o.q = 3 } = { x: a }); return [a, b, o, { ...o, ["k" + a]: 1, p: 0 }]',
  'const fs = []; for (let i = 0; i < 3; i++) fs.push(() => i); return fs.map((f) => f())',
  'const r = []; outer: for (const i of [1, 2, 3]) { for (let j = 0; ; j++) { if (j === i) continue outer; if (i === 3) break outer; r.push([i, j]); } } return r',
  'let n = 0; do { if (++n < 3) continue; n += 10; } while (n < 3); while (n < 20) n++; for (const k in { a: 1, b: 2 }) n += k; return n',
  "return [0, 1, 2, 9].map((n) => { const r = []; switch (n) { case 0: r.push('a'); case 1: r.push('b'); break; default: r.push('d'); case 2: r.push('c'); } return r; })",
  'const r = []; const f = () => { try { try { throw 1; } catch (e) { r.push(e); return 2; } finally { r.push(3); } } finally { r.push(4); } }; r.push(f()); return r',
  'const r = []; for (const i of [1, 2]) { try { if (i === 1) continue; r.push(1 + (() => { throw 7; })()); } catch { r.push(0); } finally { r.push(i); } } return r',
  'const f = () => { try { return 1; } finally { return 2; } }; return [f(), hoisted(3)]; function hoisted(n) { return n ? n * hoisted(n - 1) : 1; }',
  'const d = new Derived(1); d.twice = 10; return [d.log, d.later, d.arrow(), d.twice, d.name(), d.peek(), d instanceof Base, Object.keys(d)]',
  'return [new Once(0).name(), new Twice().name(), Derived.make().n, new Old(4).n, bound(3), ((a, b) => a + b).bind(null, 1)(2)]',
  'const log = []; try { yield* inner(log); } catch (error) { log.push(error); } return log',
  'const m = new Map([[1, 1], [2, 2], [3, 3]]), r = []; for (const [k] of m) { r.push(k); m.delete(k); if (k === 1) { m.delete(2); m.set(4, 4); } } return [r, m.size]',
  'const s = new Set([1, 2, 1]), r = []; for (const k of s) { r.push(k); if (r.length === 1) { s.delete(1); s.add(1); } } s.forEach((k) => r.push(k)); return [r, s.keys().next().value]',
  'const a = [3, 1, 10, 2]; return [a.toSorted(), a.toSorted((x, y) => y - x), a.includes(10), a.indexOf(2), a.findLast((x) => x > 2), a.findLastIndex((x) => x > 99), a.at(-1), a.join("-")]',
  'const a = [1, 2, 3]; for (const x of a) if (x === 1) a.push(4); return [a.filter((_, i) => i % 2), a.flatMap((x) => [x, [x]]), a.reduce((x, y) => x + y), a.reduce((x, y) => y + x, ""), a.every((x) => x), a.splice(1, 1, 9), a]',
  'return [Array.from({ length: 2 }, (_, i) => i), Array.from(new Map([[1, 2]])), [...Array(2).keys()], new Array(2).fill(0), [..."ab"], Object.fromEntries(Object.entries({ b: 1, 2: 0 })), Math.max(...[1, 4]), /^x/.test("xy")]',
];

test.each(PROGRAMS)('%s', (text) => {
  const program = new Function(
    `'use strict'; ${CLASSES}; function* body() { ${text} }; return function* () { yield yield* body(); }`,
  )();
  const host = new Host();
  const vm = new Interpreter(host, { counted() {} }, Interpreter.started(host, host.adopt(program), []));
  vm.resume(undefined);
  expect(vm.request).toEqual(program().next().value);
});
