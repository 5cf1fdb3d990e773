import { asPublished, fails, holds, mutant, reference } from '../../claims/claim.js';
import { curling, startGap, wearLevelling } from './protocol.js';
import * as variants from './variants.js';

const FLAT = 'flat-memory';
const SPREAD = 'visits-everywhere';
const AGREE = 'a move takes each line from where the old registers put it to where the new ones do';

/** Every shape of up to so many regions, and every set of so many written lines. */
const upTo = (regions: number, written: number) => ({ threads: 1, vars: regions, ops: written + 1 });

const WRITTEN = { program: '3x2x1 w0 w3' };

export default [
  reference(
    wearLevelling,
    [upTo(3, 0), WRITTEN, { ...upTo(8, 0), deep: true }, { ...upTo(3, 2), deep: true }].map((bounds) =>
      holds(FLAT, AGREE, bounds),
    ),
    ['3x4x1', '5x2x2', '4x3x1'].map((program) =>
      holds(SPREAD, 'its region and its turn count moves by moduli with no common factor', { program }),
    ),
    holds('livelock-freedom', 'a move has a fixed number of steps, whatever is written meanwhile', WRITTEN),
    fails(SPREAD, 'with a common factor the hot region always comes back turned the same way', { program: '4x4x1' }),
  ),
  reference(
    curling,
    holds(FLAT, AGREE, WRITTEN),
    fails(SPREAD, 'a line keeps its place in its region', { program: '3x4x1' }),
  ),
  reference(
    startGap,
    holds(FLAT, AGREE, WRITTEN),
    holds(FLAT, AGREE, { ...upTo(3, 1), deep: true }),
    holds(SPREAD, 'each round of the gap moves every line on by one', upTo(3, 0)),
  ),
  asPublished(
    variants.countsAtBottom,
    fails(FLAT, 'the second circulation is counted one move late', { program: '3x2x1' }),
  ),
  mutant(variants.coldUnturned, fails(FLAT, 'the map turns a cold region, and the mover does not', upTo(2, 0))),
  mutant(variants.startStays, fails(FLAT, 'after one round every line is a cell further on', upTo(2, 0))),
  mutant(variants.ignoresCursor, fails(FLAT, 'a line is looked for in the cell that it has left', upTo(2, 0))),
  mutant(variants.writesPastBuffer, fails(FLAT, 'the write is lost, and spoils another line', upTo(2, 1))),
];
