import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../helpers.js';
import { CORPUS, expectations } from './corpus.js';

const { tmspec } = workspace();
const rows = expectations('histories');

/** Knossos calls these valid. No operation in them succeeds, which for us is no pass. */
const VACUOUS = /mongodb-v0-ack-rollback-(9|11)\.edn/;

test.each([...new Set(rows.map(({ criterion }) => criterion))])(
  'every known verdict on %s, with the workload inferred',
  (criterion) => {
    const own = rows.filter((row) => row.criterion === criterion);
    const { json } = tmspec([
      'check',
      '--json',
      '--criterion',
      criterion,
      ...own.map(({ file }) => join(CORPUS, 'histories', file)),
    ]);
    expect(json.map(({ verdict, error }, i) => `${own[i].file} ${verdict ?? error}`)).toEqual(
      own.map(({ file, expected }) => `${file} ${VACUOUS.test(file) ? 'unknown' : expected}`),
    );
    // Each violation of a criterion on transactions is argued, not just asserted.
    expect(
      json.filter(({ refutation }) => refutation?.kind === 'search' && !refutation.details).map(({ file }) => file),
    ).toEqual([]);
  },
);

// dbcop's levels keep session order. Its repeatable read lies between read committed and read atomic.
test.each([
  ['below-committed-read', 'read-uncommitted', 'read-committed'],
  ['boundary-committed-read-to-repeatable-read', 'read-committed', 'read-atomic'],
  ['boundary-repeatable-read-to-atomic-read', 'read-committed', 'strong-session-read-atomic'],
  ['cc-violation-ww-conflict', 'strong-session-read-atomic', 'strong-session-causal'],
  ['boundary-causal-to-prefix', 'strong-session-causal', 'strong-session-prefix'],
  ['boundary-prefix-to-snapshot-isolation', 'strong-session-prefix', 'strong-session-snapshot-isolation'],
])("dbcop's %s meets %s and not %s", (name, met, broken) => {
  const [{ levels }] = tmspec([
    'check',
    '--json',
    '--criterion',
    'all',
    join(CORPUS, `histories/dbcop/${name}.json`),
  ]).json;
  expect([levels[met], levels[broken]]).toEqual(['holds', 'violated']);
});
