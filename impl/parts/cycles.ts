// The processor's cycle counter, for a model that decides by time. In a simulation it shows the simulated time. A search
// has no time, so there it moves only when a thread sleeps.
import { cell, type Steps, unfenced } from '../../hw/machine/instructions.js';

export const CYCLES = cell('cycle counter', 0);

export const cycles = (): Steps<number> => unfenced(CYCLES, (now) => now);

export function* sleep(duration: number): Steps {
  yield* unfenced(CYCLES, (now) => now + duration);
}
