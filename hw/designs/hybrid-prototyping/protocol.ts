// The kernel, joined to the timing of parallel cores.
import { boundedFifo, parallel, sameTiming } from '../../../spec/systems/timing.js';
import type { Protocol } from '../../machine/protocol.js';
import { type Emulation, Kernel } from './kernel.js';
import { malformed, operations, tasksOf } from './program.js';

export const hybridPrototyping: Protocol<Emulation> = {
  id: 'hybrid-prototyping',
  operations,
  malformed,
  rules: (program) => new Kernel(program),
  properties: {
    'parallel-timing': (program) => {
      const real = parallel(tasksOf(program));
      return { final: ({ timeline }) => sameTiming(real, timeline) };
    },
    'bounded-fifo': (program) => ({ final: ({ timeline }) => boundedFifo(tasksOf(program), timeline) }),
  },
  // Tasks that do not communicate have the right timing in any kernel.
  exercises: ['notify/put', 'wait/get'],
};
