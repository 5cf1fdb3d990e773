// Each kind of construct hides a race from Node's own order, or needs the scheduler's help to end.
import { join } from 'node:path';
import { replayStore, report, verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { workspace } from '../../helpers.js';
import { AWAIT, MUTEX, optimistic, UNGUARDED } from './sources.js';

const { folder, write } = workspace();
let files = 0;
const file = (text, extension = 'mjs') => join(folder, write(`store-${++files}.${extension}`, text));
const search = (adapter, options) =>
  verifyStore(adapter, { criterion: 'serializable', program: 'rx wx | rx wx', runs: 400, ...options });

async function expectHolds(adapter, options) {
  const result = await search(adapter, options);
  expect(result.verdict, report(result)).toBe('holds');
  return result;
}

/** The fault is found, names this line, and replays. */
async function expectFound(adapter, text, property = 'serializable', options = {}) {
  const result = await search(adapter, options);
  expect(result.counterexample?.property, report(result)).toBe(property);
  expect(result.counterexample.steps.map(({ at }) => at?.text).join('\n'), report(result)).toContain(text);
  return result.counterexample;
}

const promised = (schedule) => `const pause = (then) => new Promise((done) =>\n${schedule}(() => done(then())));`;

test.each([
  ['await null', AWAIT],
  ['.then(then)', 'const pause = (then) => Promise.resolve()\n.then(then);'],
  ['for await', 'async function pause(then) { for await (const _ of [1]) then(); }'],
  ['Promise.race', 'async function pause(then) { await Promise.race([1, Promise.all([2])]); then(); }'],
  ['queueMicrotask', promised('queueMicrotask')],
  ['nextTick', `import { nextTick } from 'node:process';\n${promised('nextTick')}`],
  ['globalThis.setImmediate', promised('globalThis.setImmediate')],
  [
    'await sleep',
    "import { setTimeout as sleep } from 'timers/promises';\nasync function pause(then) { await sleep(5); then(); }",
  ],
  [
    'yield 1',
    `const __awaiter = (body) => new Promise((done) => { const steps = body();
      const step = (next) => next.done ? done() : Promise.resolve(next.value).then(() => step(steps.next())); step(steps.next()); });
    const pause = (then) => __awaiter(function* () {\nyield 1; then(); });`,
  ],
])('a gap at %s is found', async (text, pause) => {
  const { store } = await expectFound(file(optimistic(`${pause}\n${UNGUARDED}`)), text);
  expect(store.preemptions).toBe(1);
});

test('a store may be CommonJS in several files, with TypeScript and a package among them', async () => {
  write('node_modules/latency/index.js', `exports.pause = ${AWAIT}`);
  write('guard.ts', "export { pause } from 'latency';\nexport const exclusive = <T>(work: () => T): T => work();");
  const adapter = file(
    optimistic("const { pause, exclusive } = require('./guard');", { exporting: 'module.exports =' }),
    'cjs',
  );
  const counterexample = await expectFound(adapter, 'await null');
  expect(counterexample.explanation.join('\n')).toContain('node_modules/latency/index.js:1');
  expect(await replayStore(counterexample, adapter)).toEqual({ outcome: 'reproduced' });
});

const polling = (taken, wait, release = 'finally { until = 0; }') => `${AWAIT}
  let until = 0;
  const fresh = () => { until = 0; };
  async function exclusive(work) {
    while (${taken}) ${wait};
    until = Date.now() + 30_000;
    try { await work(); until = 0; } ${release}
  }`;

test.each(['await null', 'await new Promise((wake) => setTimeout(wake, 10 * Math.random()))'])(
  'a lock that polls with %s starves nobody',
  (wait) => expectHolds(file(optimistic(polling('until', wait)))),
);

test('a lease by Date.now expires while its holder stalls', async () => {
  const adapter = file(optimistic(polling('Date.now() < until', 'await new Promise((wake) => setTimeout(wake, 10))')));
  expect((await expectFound(adapter, 'await null', 'serializable', { runs: 2000 })).explanation.join()).toContain(
    'the clock leaps',
  );
});

test('a lock that is never released is a deadlock, though its waiter polls and a timer repeats', async () => {
  const leaky = polling('until', 'await new Promise(setImmediate)', 'catch (error) { throw error; }');
  const adapter = file(optimistic(`setInterval(() => {}, 1000);\n${leaky}`));
  const found = await expectFound(adapter, 'while (until)', 'deadlock-freedom', { program: 'rx wx | rx wx ; wy' });
  expect(found.explanation.join('\n')).toMatch(/client \d waits in commit\.\n {2}at .*:6: while \(until\)/);
});

test('a call that awaits nothing, and is never answered, waits where it made its promise', async () => {
  const forgetful = `${AWAIT}\nlet busy;\nconst fresh = () => { busy = false; };
    const exclusive = (work) => new Promise((done, fail) => {
      if (!busy) [busy] = [true, Promise.resolve().then(work).then(done, fail).finally(fresh)];
    });`;
  await expectFound(file(optimistic(forgetful)), 'new Promise((done, fail)', 'deadlock-freedom');
});

test('a module that keeps a background loop, or state that reset forgets, is loaded afresh', async () => {
  const flusher = `const jobs = [];
    (async () => { for (;;) { await new Promise((wake) => setTimeout(wake, 200)); for (const job of jobs.splice(0)) job(); } })();
    const pause = (then) => new Promise((done) => jobs.push(() => done(then())));`;
  await expectHolds(file(optimistic(`${flusher}\n${MUTEX}`)));
  const ageing = `${AWAIT}\nlet runs = 0;\nconst fresh = () => { if (++runs > 20) cells.set('x', { value: 7 }); };`;
  await expectHolds(file(optimistic(`${ageing}\n${MUTEX}`)));
});

test('what nobody catches is a violation', async () => {
  const careless = `${MUTEX}\nasync function pause(then) { then(); (async () => { await null;\nthrow new RangeError('lost'); })(); }`;
  const { explanation, program } = await expectFound(file(optimistic(careless)), "RangeError('lost')", 'exception');
  expect([explanation[1], program]).toEqual(['Nothing caught RangeError: lost.', 'commit']);
});

const futex = (acquire) => `let words;
  const fresh = () => { words = new Int32Array(new SharedArrayBuffer(8)); };
  const pause = (then) => [then].forEach((each) => { Atomics.add(words, 1, 1); each(); });
  class Lock { static acquire() { ${acquire} } }
  async function exclusive(work) {
    Lock.acquire();
    try { work(); } finally { Atomics.store(words, 0, 0); Atomics.notify(words, 0, 1); }
  }`;

test('threads switch at each call of Atomics, and sleep and spin as on real cores', async () => {
  const exact = 'while (Atomics.compareExchange(words, 0, 0, 1) !== 0)';
  for (const acquire of [`${exact};`, `${exact} Atomics.wait(words, 0, 1);`])
    expect((await expectHolds(file(optimistic(futex(acquire))))).uncontrolled).toEqual([]);
  const adapter = file(optimistic(futex('Atomics.wait(words, 0, 1); Atomics.store(words, 0, 1);')));
  expect(await replayStore(await expectFound(adapter, 'Atomics.wait'), adapter)).toEqual({ outcome: 'reproduced' });
});

test('real I/O is waited for and named, and the race around it is still found', async () => {
  const io = "import { stat } from 'node:fs/promises';\nasync function pause(then) { await stat('.'); then(); }";
  const result = await expectHolds(file(optimistic(`${io}\n${MUTEX}`)), { runs: 100 });
  expect(report(result)).toContain('Not controlled: files.');
  await expectFound(file(optimistic(`${io}\n${UNGUARDED}`)), "stat('.')");
  const proof = await search(file(optimistic(`${io}\n${MUTEX}`)), {
    program: 'wx | rx',
    runs: undefined,
    exhaustive: true,
    timeout: 2,
  });
  expect(proof.verdict).toBe('unknown');
});

test('only a search of every schedule proves', async () => {
  const result = await expectHolds(file(optimistic(`${AWAIT}\n${MUTEX}`)), {
    program: 'rx | wx',
    runs: undefined,
    exhaustive: true,
  });
  expect(report(result)).toMatch(/is proved .*\n.*all schedules;/);
});
