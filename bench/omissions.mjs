// Do the claims bite? Leaves one abort, validation or fence out of a family's references, and sees whether a claim fails.
// node bench/omissions.mjs [FAMILY...] [-- TEXT]. See docs/mutation.md.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { simple } from 'acorn-walk';
import { familyOf } from '../dist/hw/claims/claim.js';
import { catalogue } from '../dist/refinement/catalogue/registry.js';
import { lineReader, placeOf } from '../dist/refinement/source/positions.js';
import { reachableFrom } from '../dist/refinement/source/reachable.js';

const [names, [wanted = ''] = []] = process.argv
  .slice(2)
  .join('\0')
  .split(/\0?--\0/)
  .map((part) => part.split('\0').filter(Boolean));
const textOf = lineReader();

/** A statement that only calls one of these. A validation that answers is left out with the abort that follows it. */
const OMITTED = /^(abort|resumeAt|fence)$|valid|verify/i;

function* omissionsIn(code) {
  const { script, shift } = placeOf(code);
  const found = [];
  simple(code.syntax.root, {
    ExpressionStatement({ expression, start, end }) {
      const { callee } = expression.type === 'YieldExpression' ? (expression.argument ?? {}) : expression;
      if (OMITTED.test(callee?.name ?? callee?.property?.name ?? '')) found.push([start + shift, end + shift]);
    },
  });
  for (const [start, end] of found) {
    const place = script.original(script.locationOf(start));
    yield { url: script.url, start, end, ...place, name: `${place.file.split('/').at(-1)}: ${textOf(place)}` };
  }
}

const totals = { omissions: 0, caught: 0, explained: 0 };
const tms = catalogue.filter(({ kind, model }) => kind === 'reference' && model.transaction);
for (const family of new Set(tms.map(({ model }) => familyOf(model.id)))) {
  if (names.length > 0 && !names.includes(family)) continue;
  const omissions = new Map();
  for (const { model } of tms.filter((entry) => familyOf(entry.model.id) === family)) {
    const { code } = reachableFrom({ transaction: model.transaction, daemons: model.daemons });
    for (const omission of code.flatMap((each) => [...omissionsIn(each)])) {
      const key = `${omission.url}:${omission.start}`;
      if (!omission.url.includes(`/${family}/`) || !omission.name.includes(wanted)) continue;
      omissions.set(key, { ...omission, models: [...(omissions.get(key)?.models ?? []), model.id] });
    }
  }
  const file = new URL(`mutation/omissions/${family}.json`, import.meta.url);
  const reasons = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  const survivors = new Set();
  for (const omission of omissions.values()) {
    const runner = fileURLToPath(new URL('mutation/omit.mjs', import.meta.url));
    const { stdout, stderr, status } = spawnSync(process.execPath, [runner, family, JSON.stringify(omission)], {
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(stderr);
    const reason = reasons[omission.name];
    if (!stdout) survivors.add(omission.name);
    totals.omissions++;
    if (stdout || reason) totals[stdout ? 'caught' : 'explained']++;
    const outcome = stdout ? `caught by ${stdout.trim()}` : reason ? `survives: ${reason}` : 'SURVIVES';
    console.log(`${family} line ${omission.line} of ${omission.name}\n    ${outcome}`);
  }
  for (const name of Object.keys(reasons).filter((each) => each.includes(wanted) && !survivors.has(each))) {
    console.log(`${family}: a reason without a survivor: ${name}`);
    process.exitCode = 1;
  }
}
console.log(`${totals.omissions} omissions: ${totals.caught} caught, ${totals.explained} explained`);
if (totals.caught + totals.explained < totals.omissions) process.exitCode = 1;
