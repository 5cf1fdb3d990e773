import 'tmspec/vitest';
import { Effect, TxRef } from 'effect';
import { type StoreAdapter, verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';

let refs: Record<string, TxRef.TxRef<number>> = {};

const effect: StoreAdapter = {
  name: 'effect',
  reset(keys) {
    refs = Object.fromEntries(keys.map((key) => [key, TxRef.makeUnsafe(0)]));
  },
  connect: () => ({
    transaction(body) {
      const attempt = Effect.gen(function* () {
        // The context holds the transaction's journal, so each access runs inside this attempt.
        const run = Effect.runSyncWith(yield* Effect.context<Effect.Transaction>());
        yield* Effect.promise(() =>
          body({ read: (key) => run(TxRef.get(refs[key])), write: (key, value) => run(TxRef.set(refs[key], value)) }),
        );
      });
      return Effect.runPromise(Effect.tx(attempt));
    },
  }),
};

test('in Effect 4.2.1, an attempt that suspends between two reads can see half of a commit', async () => {
  const result = await verifyStore(effect, { criterion: 'opacity' });
  expect(result).not.toHold();
  expect(result.counterexample?.history).toMatch(/r(\d)\((.),0\) .*c\d r\1\((?!\2).,[12]\)$/);
});

test('but such an attempt never commits', async () => {
  expect(await verifyStore(effect, { criterion: 'strict-serializable', txns: 2, runs: 1000 })).toHold();
});
