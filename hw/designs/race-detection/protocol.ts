// The detector's forms, joined to the definition of a race.

import { exactRaces, noFalseAlarms, transport } from '../../../spec/systems/races.js';
import { type Protocol, variantsOf } from '../../machine/protocol.js';
import { type Detection, Hashed, Sequential } from './detector.js';
import { Batched, DataParallel, Pipelined } from './pipeline.js';
import { malformed, operations } from './program.js';

export const raceDetection: Protocol<Detection> = {
  id: 'race-detection',
  operations,
  malformed,
  rules: (program) => new DataParallel(program),
  properties: {
    'exact-races': () => ({ final: ({ trace, report }) => exactRaces(trace, report) }),
    // The report only grows, and is handed over at the end.
    'no-false-alarms': () => ({ final: ({ trace, report }) => noFalseAlarms(trace, report) }),
    transport: () => ({
      invariant: ({ trace, arrived }) => transport(trace, arrived, false),
      final: ({ trace, arrived }) => transport(trace, arrived, true),
    }),
  },
  exercises: ['record'],
};

export const variant = variantsOf(raceDetection);

export const sequential = variant('sequential', Sequential);
export const hashed = variant('hashed', Hashed);
export const batched = variant('batched', Batched);
export const pipelined = variant('pipelined', Pipelined);
