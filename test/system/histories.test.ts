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
