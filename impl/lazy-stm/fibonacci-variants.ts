import type { Protocol } from '../../hw/machine/protocol.js';
import { type Assertion, emp } from '../../spec/systems/permissions.js';
import { ASSERTIONS, ownsOnly } from './assertions.js';
import { assemble, fibonacciOn, PARTS } from './fibonacci.js';
import { RegisterMachine } from './machine.js';

const variant = (name: string, changes: Partial<typeof PARTS>): Protocol =>
  fibonacciOn(name, new RegisterMachine(assemble(changes)));

/** Fig. 14 sets t1 only once, so its second cast stores 0 in l2 and reports success. */
export const asPublished = variant('as-published', { lockCurr: PARTS.lockCurr.slice(1) });

const asserting = (name: string, printed: Partial<Record<keyof typeof ASSERTIONS, Assertion>>): Protocol =>
  fibonacciOn(name, new RegisterMachine(assemble()), undefined, { ...ASSERTIONS, ...printed });

/** Fig. 14 asserts that the read set is empty after validation. */
export const emptyReadSet = asserting('empty-read-set', {
  validated: (view) => ASSERTIONS.validated(view) && emp(view.reads),
});

/** At ulk1, Fig. 14 asserts that the thread has curr. */
export const currAtUlk1 = asserting('curr-at-ulk1', { ulk1: ({ owned }) => ownsOnly('curr', owned) });

export const earlyUnlock = variant('fibonacci-early-unlock', { writeBack: PARTS.unlock, unlock: PARTS.writeBack });

export const earlyWriteBack = variant('fibonacci-early-write-back', {
  validate: PARTS.writeBack,
  writeBack: PARTS.validate,
});

export const leakLock = variant('fibonacci-leak-lock', {
  giveUp: ['ulk2:', 'sw r0 l2', 'rollback', 'ulk1:', 'sw r0 l1', 'rb:', 'rollback'],
});

class Credulous extends RegisterMachine {
  override valid(): boolean {
    return true;
  }
}

export const skipValidation = fibonacciOn('fibonacci-skip-validation', new Credulous(assemble()));
