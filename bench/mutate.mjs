// Do the tests bite? Makes one small change at a time, and sees whether anything notices. See docs/mutation.md.
// node bench/mutate.mjs TARGET [TEXT...]
import { execFileSync, fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { mutantsOf, placeOf, probed } from './mutation/mutants.mjs';

const ROOT = new URL('..', import.meta.url);
const read = (file) => readFileSync(new URL(file, ROOT), 'utf8');

const spec = (...names) => [
  'test/spec/criteria/criteria.test.ts',
  ...names.map((name) => `test/spec/deciders/${name}.test.ts`),
];
const reference = (family, tests, ...others) => ({
  paths: ['reference', ...others].map((name) => `impl/${family}/${name}.ts`),
  files: ['bench/mutation/claims.mjs', `test/impl/${tests}.test.ts`, 'test/impl/protocols.test.ts'],
});

/** What is mutated, and the tests that should notice. */
const TARGETS = {
  criteria: { paths: ['spec/criteria'], files: spec('deciders', 'scale') },
  deciders: { paths: ['spec/deciders'], files: spec('deciders', 'scale', 'solver', 'violations') },
  tl2: reference('tl2', 'classic'),
  norec: reference('norec', 'classic'),
  tlrw: reference('tlrw', 'tlrw', 'locks', 'irrevocable'),
};

/** The searches get only the swaps. The validator gets everything, since it stands between them and a wrong "holds". */
const thorough = (file) => !file.startsWith('spec/deciders/') || file.endsWith('/validate.ts');

const [target, ...texts] = process.argv.slice(2);
if (!Object.hasOwn(TARGETS, target)) throw new Error(`name one of ${Object.keys(TARGETS).join(', ')}`);
const { paths, files } = TARGETS[target];

/** Linux counts it in hundredths of a second. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

let worker;
process.on('exit', () => worker?.kill('SIGKILL'));
process.on('SIGTERM', () => process.exit(1));

/** Runs tests until one fails, or has used more CPU time than `limit` gives it. */
function trial(sources, order, limit = () => Infinity) {
  worker ??= fork(new URL('mutation/worker.mjs', import.meta.url));
  return new Promise((resolve, reject) => {
    let [test, deadline] = [undefined, Infinity];
    const finish = (result) => {
      clearInterval(watch);
      worker.removeAllListeners();
      if (result.outcome === 'timeout') {
        worker.kill('SIGKILL');
        worker = undefined;
      }
      resolve({ ...result, test });
    };
    const watch = setInterval(() => cpuSeconds(worker.pid) > deadline && finish({ outcome: 'timeout' }), 100);
    worker.on('exit', (code, signal) =>
      // V8 aborts when a loop has filled the heap.
      /SIG(ABRT|TRAP)/.test(signal)
        ? finish({ outcome: 'timeout' })
        : reject(new Error(`the worker died: ${signal ?? code}`)),
    );
    worker.on('message', (message) => {
      if (message.outcome) finish(message);
      else [test, deadline] = [message.started, cpuSeconds(worker.pid) + limit(message.started)];
    });
    worker.send({ files, sources, family: target, order });
  });
}

const mutated = execFileSync('git', ['ls-files', ...paths], { cwd: ROOT, encoding: 'utf8' })
  .trim()
  .split('\n');
const sources = new Map(mutated.map((file) => [file, read(file)]));
const all = mutated.flatMap((file) => mutantsOf(file, sources.get(file), thorough(file)));
const title = ({ file, name }) => `${file}: ${name}`;
const wanted = (mutant) => texts.length === 0 || texts.some((text) => title(mutant).includes(text));
const mutants = all.filter(wanted);
if (mutants.length === 0) throw new Error('no mutant has such a name');

const probes = mutated.map((file) => [file, probed(file, sources.get(file), mutants)]);
const { profile, error } = await trial(Object.fromEntries(probes));
if (!profile) throw new Error(`the tests fail without any mutant: ${error}`);

const reasons = JSON.parse(read('bench/mutation/survivors.json'));
const unused = new Set(
  mutated
    .flatMap((file) => Object.keys(reasons[file] ?? {}).map((name) => ({ file, name })))
    .filter(wanted)
    .map(title),
);
const tally = { mutants: mutants.length, failed: 0, timeout: 0 };
const killers = [];
for (const mutant of mutants) {
  const { file, line, name, source } = mutant;
  // Cheap tests go first, and those that have killed lately, since neighbours tend to die alike.
  const rank = ({ index, seconds }) => seconds / (1 + 10 * killers.slice(-20).filter((each) => each === index).length);
  const tests = profile.filter(({ places }) => places.includes(placeOf(mutant))).sort((a, b) => rank(a) - rank(b));
  const order = tests.map(({ index }) => index);
  const { outcome, test } = await trial({ [file]: source }, order, (index) => 2 + 5 * profile[index].seconds);
  const kind = outcome === 'survived' ? (reasons[file]?.[name]?.split(':')[0] ?? 'unexplained') : outcome;
  tally[kind] = (tally[kind] ?? 0) + 1;
  if (outcome === 'failed') killers.push(test);
  if (outcome === 'survived') unused.delete(title(mutant));
  const detail = outcome === 'survived' ? `${order.length} tests` : (profile[test]?.title ?? 'on loading');
  console.log([kind, `${file}:${line}`, name, detail].join('\t'));
}
for (const each of unused) console.log(`a reason without a survivor\t${each}`);
console.log(target, JSON.stringify(tally));
process.exit(tally.unexplained || unused.size > 0 ? 1 : 0);
