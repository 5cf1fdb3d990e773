import { defineConfig } from 'vitest/config';

const CATALOGUE = 'test/refinement/catalogue/claims*.test.ts';
const SLOW = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    maxWorkers: '100%',
    // Files that share a process also share the catalogue, loaded and compiled; and a search allocates fast.
    isolate: false,
    // With FAMILY set, one half of the catalogue is empty.
    passWithNoTests: process.env.FAMILY !== undefined,
    execArgv: ['--max-semi-space-size=64'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    setupFiles: ['test/setup.ts'],
    // The searches spend their time in hot loops, which the import getters of Vite's module runner slow down.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      // The longest files by far. Projects start in the order of their names, so these start first.
      { extends: true, test: { name: 'catalogue', include: [CATALOGUE] } },
      {
        extends: true,
        test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/system/**', SLOW, CATALOGUE] },
      },
      // Searching the catalogue again without its reductions takes minutes.
      { extends: true, test: { name: 'reductions', include: [SLOW] } },
      // These need more than Node: a package registry, the corpus, Chromium or PostgreSQL.
      { extends: true, test: { name: 'system', include: ['test/system/**/*.test.ts'] } },
      { extends: true, test: { name: 'stores', include: ['examples/stores/*.test.ts'] } },
    ],
  },
});
