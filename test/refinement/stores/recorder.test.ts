import 'tmspec/vitest';
import { Recorder, verify } from 'tmspec/refinement';
import { objects, toNotation } from 'tmspec/spec';
import { describe, expect, test } from 'vitest';

const isAbort = (error) => error === 'conflict';
const types = (recorder) => recorder.history().events.map(({ type, tx }) => `${type}${tx}`);
const throwing = (error) => () => {
  throw error;
};

describe('the recorder', () => {
  test('passes on the results of sync and async actions, and records them as they end', async () => {
    const recorder = new Recorder();
    const [slow, quick] = [recorder.begin(), recorder.begin()];
    const reading = slow.read('x', async () => 1);
    expect(quick.write('x', 1, () => 'done')).toBe('done');
    quick.commit(() => {});
    expect(await reading).toBe(1);
    expect(types(recorder).slice(4)).toEqual(['read1', 'write2', 'ok2', 'tryCommit2', 'committed2', 'value1']);
    expect(recorder.history()).toBeOpaque();
  });

  test.each([
    ['conflict', 'violated'],
    ['time-out', 'holds'],
  ])('after a commit that ends in a %s, a read of its write %s', (error, verdict) => {
    const recorder = new Recorder({ isAbort });
    const writer = recorder.begin();
    writer.write('x', 1, () => {});
    expect(() => writer.commit(throwing(error))).toThrow(error);
    writer.rollback(() => {});
    recorder.begin().read('x', () => 1);
    (verdict === 'holds' ? expect(recorder.history()) : expect(recorder.history()).not).toBeOpaque();
  });

  test('keeps the reads of an attempt that the store retries', async () => {
    const recorder = new Recorder({ init: { x: 5 } });
    const seen = [6, 5];
    await recorder.transaction(async (attempt) => {
      while (seen.length > 0) await attempt(async (tx) => tx.read('x', () => seen.shift()));
    });
    expect(types(recorder).filter((type) => /^(aborted|committed)/.test(type))).toEqual(['aborted1', 'committed2']);
    expect(recorder.history()).toBeSerializable();
    expect(recorder.history()).not.toBeOpaque();
  });

  test('begins an attempt before the store can have taken its snapshot', () => {
    const recorder = new Recorder();
    recorder.transaction((attempt) => {
      recorder.transaction((other) => other((tx) => tx.write('x', 1, () => {})));
      attempt((tx) => tx.read('x', () => 0));
    });
    expect(recorder.history()).toBeOpaque();
  });

  test('leaves the outcome of a callback transaction open when the store fails', async () => {
    const recorder = new Recorder({ isAbort });
    const lost = recorder.transaction(async (attempt) => {
      attempt((tx) => tx.write('x', 1, () => {}));
      throw 'time-out';
    });
    await expect(lost).rejects.toBe('time-out');
    expect(toNotation(recorder.history())).toMatch(/try1$/);
  });

  test('refuses what no history can hold', () => {
    const recorder = new Recorder();
    expect(() => recorder.begin().read('x', () => undefined)).toThrow('a read of x returned undefined');
    const tx = recorder.begin();
    tx.commit(() => {});
    expect(() => tx.read('x', () => 0)).toThrow('transaction 2 has ended');
  });
});

describe('the matchers', () => {
  const skew = 'r1(x,0) r2(y,0) w1(y,1) w2(x,1) c1 c2';

  test('tell the criteria apart', () => {
    expect(skew).toBeSnapshotIsolated();
    expect(skew).not.toBeSerializable();
    expect('w1(x,1) c1 r2(x,0) c2').toBeSerializable();
    expect('w1(x,1) c1 r2(x,0) c2').not.toBeStrictSerializable();
    expect('w1(x,1) c1 r2(x,1) c2').toMeet('tms2');
    expect([{ x: 0 }, { x: 1 }]).toSatisfyFormula('x = 0 and skip');
    expect([{ x: 0 }, { x: 1 }]).not.toSatisfyFormula('x = 1');
  });

  test('check operations against an object', () => {
    const read = (output) => [{ id: 1, f: 'read', output, invoked: 0, returned: 1 }];
    expect(read(objects.register.initial)).toBeLinearizable(objects.register);
    expect(read(7)).not.toBeLinearizable(objects.register);
  });

  test('print the explanation', async () => {
    expect(() => expect(skew).toBeOpaque()).toThrow(/T1 before T2.*write skew/s);
    expect(() => expect('r1(x,0) c1').not.toBeOpaque()).toThrow('expected a violation');
    const result = await verify('tl2/ignore-lock-bits', { exhaustive: true });
    expect(() => expect(result).toHold()).toThrow(/violates opacity.*step \|/s);
  });

  test('fail on unknown, both ways', () => {
    expect(() => expect(skew).toBeOpaque({ steps: 0 })).toThrow('unknown');
    expect(() => expect(skew).not.toBeOpaque({ steps: 0 })).toThrow('unknown');
    expect(() => expect(Promise.resolve()).not.toHold()).toThrow('awaited');
  });
});
