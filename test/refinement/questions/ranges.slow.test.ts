import { abort, atomically, data, load } from 'tmspec/hw';
import { assertHolds, assertViolates, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';

/** Validates by value at commit. Unless it `remembersGaps`, a scan notes only the keys that it returned. */
const optimistic = (remembersGaps) => ({
  id: 'optimistic',
  transaction: () => ({
    reads: [],
    writes: {},
    *read(key, noted = () => true) {
      if (key in this.writes) return this.writes[key];
      const value = yield* load(data(key));
      if (noted(value)) this.reads.push([key, value]);
      return value;
    },
    *write(key, value) {
      this.writes[key] = value;
    },
    *delete(key) {
      this.writes[key] = null;
    },
    *scan(_from, _to, keys) {
      const rows = [];
      for (const key of keys) rows.push([key, yield* this.read(key, (value) => remembersGaps || value !== null)]);
      return rows.filter(([, value]) => value !== null);
    },
    *commit() {
      const valid = yield* atomically('commit', (shared) => {
        if (this.reads.some(([key, value]) => shared.get(data(key)) !== value)) return false;
        for (const [key, value] of Object.entries(this.writes)) shared.set(data(key), value);
        return true;
      });
      if (!valid) abort();
    },
  }),
});

const property = 'serializable';

test('a sample finds the phantom in a model that validates only what a scan returned', async () => {
  const { explanation, program } = await assertViolates(optimistic(false), { property, txns: 2 });
  expect(explanation.at(-1)).toMatch(/is a phantom: a scan by T\d found it absent, and T\d inserts it/);
  expect(program).toMatch(/d[xy]/);
});

test('with the gaps validated too it holds, and a proof says that it tried no scan', async () => {
  await assertHolds(optimistic(true), { property, exhaustive: true, program: 'dx dy ; sx-y wx | sx-y wy' });
  expect((await assertHolds(optimistic(true), { property, runs: 300 })).scope).toContain('aborts, scans, deletes');
  expect((await verify(optimistic(false), { property, exhaustive: true, ops: 1 })).scope).toContain('no scans');
});

test('a model without the methods refuses them, and an empty range is an error', async () => {
  await expect(verify('tl2', { program: 'dx' })).rejects.toThrow('tl2 cannot delete');
  await expect(verify(optimistic(true), { program: 'sy-x' })).rejects.toThrow("the range of 'sy-x' is empty");
});
