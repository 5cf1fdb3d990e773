// Runs tests on changed sources, in a process that outlives each mutant. Nothing is written to disk: the tests and
// sources are bundled in memory, and evaluated with vitest's own `expect` but none of its start-up.
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';
import { expect } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const require = createRequire(import.meta.url);

// The first quarter of the runs that test/setup.ts asks for, and no shrinking.
require('fast-check').configureGlobal({ seed: 1, numRuns: 100, endOnFailure: true });

async function bundle(files, sources) {
  const entry = files.map((file) => `import ${JSON.stringify(join(ROOT, file))};`).join('');
  const plugin = {
    resolveId: {
      filter: { id: /^entry$|^tmspec\/|\/dist\// },
      handler: (id) =>
        id === 'entry'
          ? id
          : join(ROOT, id.replace(/^tmspec\/(.*)/, '$1/index.ts').replace(/.*\/dist\/(.*)js$/, '$1ts')),
    },
    load: {
      filter: { id: [/^entry$/, ...Object.keys(sources).map((file) => join(ROOT, file))] },
      handler: (id) => (id === 'entry' ? entry : sources[relative(ROOT, id)]),
    },
  };
  const external = /^(?!entry$|tmspec\/)[^./]/;
  const build = await rolldown({ input: 'entry', external, plugins: [plugin], treeshake: false, logLevel: 'silent' });
  const { output } = await build.generate({ format: 'cjs', codeSplitting: false, strict: true });
  await build.close();
  return output[0].code;
}

function collect(code, family, reached) {
  const tests = [];
  const withEach = (define) =>
    Object.assign(define, {
      each: (rows) => (title, body) => {
        for (const [i, row] of rows.entries()) define(`${title} [${i}]`, () => body(...[row].flat()));
      },
    });
  const vitest = {
    expect,
    describe: withEach((_, body) => body()),
    test: withEach((title, body) => tests.push({ title, body })),
  };
  const load = (id) => (id === 'vitest' ? vitest : require(id));
  new Function('require', 'family', '__reached', code)(load, family, reached);
  return tests;
}

/** Says which test it starts, so that the parent can time it. Without `order`, runs all and says what each reaches. */
async function run({ code, family, order }) {
  const places = new Set();
  const tests = collect(code, family, (place) => places.add(place));
  const loaded = [...places];
  const profile = [];
  for (const index of order ?? tests.keys()) {
    await new Promise((sent) => process.send({ started: index }, sent));
    places.clear();
    const before = process.cpuUsage();
    await tests[index].body();
    const { user, system } = process.cpuUsage(before);
    profile.push({ index, title: tests[index].title, seconds: (user + system) / 1e6, places: [...loaded, ...places] });
  }
  return profile;
}

process.on('message', async ({ files, sources, family, order }) => {
  // A mutant that does not build is a fault of this script, so that error ends the run and is no kill.
  const code = await bundle(files, sources);
  run({ code, family, order }).then(
    (profile) => process.send({ outcome: 'survived', profile }),
    (error) => process.send({ outcome: 'failed', error: String(error) }),
  );
});
