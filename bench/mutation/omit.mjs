// Runs a family's claims with one statement left out, and prints the first that fails. For bench/omissions.mjs.
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

let omission;

export function initialize(data) {
  omission = data;
}

export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (url !== omission.url) return loaded;
  const source = String(loaded.source);
  return { ...loaded, source: `${source.slice(0, omission.start)};${source.slice(omission.end)}` };
}

/** A mutant that has lost its only way out of a loop may have no end of states. That shows nothing. */
const SECONDS = 20;

if (isMainThread) {
  const [family, json] = process.argv.slice(2);
  const data = JSON.parse(json);
  register(import.meta.url, { data });
  const { loadFamily } = await import('../../dist/refinement/catalogue/family.js');
  const { answer } = await import('../../dist/refinement/answer.js');
  const { ModelError } = await import('../../dist/hw/index.js');
  const entries = (await loadFamily(family)).filter(({ model }) => data.models.includes(model.id));
  const claims = entries.flatMap(({ model, claims }) =>
    claims.filter(({ expected }) => expected === 'holds').map((claim) => ({ model, claim })),
  );
  // Proofs first, since they are small and miss nothing within their bounds.
  for (const { model, claim } of claims.sort((a, b) => b.claim.exhaustive - a.claim.exhaustive)) {
    const { verdict } = await answer(model, { ...claim, timeout: SECONDS }, { unwatched: true }).catch((error) =>
      error instanceof ModelError ? { verdict: 'violated' } : Promise.reject(error),
    );
    if (verdict !== 'violated') continue;
    console.log(`${claim.model}: ${claim.property}${claim.memory === 'tso' ? ' under TSO' : ''}`);
    break;
  }
}
