import { bitsOf, hamming, type Path } from '../../../spec/systems/hypercube.js';
import { variantsOf } from '../../machine/protocol.js';
import { Exchange, lengthsOf } from './lengths.js';
import { hypercubeRouting } from './protocol.js';
import { Nnfr, type Routing } from './reference.js';

const variant = variantsOf(hypercubeRouting);

// The paper's text.

/** Step 2 takes any dimension. We still ask for a destination beyond it. */
export const anyDimension = variant(
  'any-dimension',
  class extends Nnfr {
    protected override dimensions({ bits, tails }: Routing): readonly number[] {
      return bits.filter((bit) => this.beyond(tails, bit).length > 0);
    }
  },
);

/** Step 3 goes on in the source's half if the other has no destination, and so gives up a neighbour of the source. */
export const emptyHalf = variant(
  'empty-half',
  class extends Nnfr {
    protected override dimensions({ bits }: Routing): readonly number[] {
      return bits;
    }
  },
);

/** Property 2 as it is stated, for subcubes with as many faults as dimensions. */
export const fullSubcube = lengthsOf('full-subcube', { qualifies: (faults, dimension) => faults <= dimension });

// Mutants.

/** It hears only from neighbours that differ from the source in fewer bits. */
export const noDetours = lengthsOf('no-detours', {
  Variant: class extends Exchange {
    protected override heard(node: number): readonly number[] {
      return super.heard(node).filter((other) => hamming(other, this.start) < hamming(node, this.start));
    }
  },
});

export const faultsRelay = lengthsOf('faults-relay', {
  Variant: class extends Exchange {
    protected override works(): boolean {
      return true;
    }
  },
});

export const hammingOnly = variant(
  'hamming-only',
  class extends Nnfr {
    protected override length(from: number, to: number): number {
      return hamming(from, to);
    }
  },
);

export const anyTarget = variant(
  'any-target',
  class extends Nnfr {
    protected override targets(far: readonly Path[]): readonly Path[] {
      return far;
    }
  },
);

export const leavesSubcube = variant(
  'leaves-subcube',
  class extends Nnfr {
    protected override directions(): readonly number[] {
      return bitsOf(this.problem);
    }
  },
);

export const mapsAcrossPaths = variant(
  'maps-across-paths',
  class extends Nnfr {
    protected override taken(state: Routing): readonly number[] {
      return super.taken({ ...state, paths: [] });
    }
  },
);
