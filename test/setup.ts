import fc from 'fast-check';

// SEED and RUNS turn the quick, repeatable suite into a longer hunt.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) });
