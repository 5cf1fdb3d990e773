import { cell, fence, load, type Steps, store } from '../../machine/instructions.js';
import { Processor, tsoMachine } from './reference.js';

export const ignoreFence = tsoMachine(
  'tso/ignore-fence',
  new (class extends Processor {
    override *fence(): Steps {}
  })(),
);

export const splitSwap = tsoMachine(
  'tso/split-swap',
  new (class extends Processor {
    override *swap(address: string, value: number): Steps<number> {
      yield* fence();
      const old = yield* load(cell(address, 0));
      yield* store(cell(address, 0), value);
      yield* fence();
      return old;
    }
  })(),
);

export const noBuffers = tsoMachine(
  'tso/no-buffers',
  new (class extends Processor {
    override readonly memory = 'sc';
  })(),
);
