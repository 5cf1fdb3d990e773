import type { Protocol } from '../../hw/machine/protocol.js';
import { assemble, fibonacciOn, PARTS } from './fibonacci.js';
import { RegisterMachine } from './machine.js';

const variant = (name: string, changes: Partial<typeof PARTS>): Protocol =>
  fibonacciOn(name, new RegisterMachine(assemble(changes)));

/** Fig. 14 sets t1 only once, so its second cast stores 0 in l2 and reports success. */
export const asPublished = variant('as-published', { lockCurr: PARTS.lockCurr.slice(1) });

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
