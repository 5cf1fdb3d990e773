import type { Relay } from '../../../spec/memory/program.js';
import { type Lines, SrsMachine, srsMachine } from './reference.js';

/** RelayTo keeps the cached copy, and RelayFrom does not refresh it. */
export const staleCache = srsMachine(
  'srs/stale-cache',
  class extends SrsMachine {
    override kept(cache: Lines): Lines {
      return cache;
    }

    override received(cache: Lines, lines?: Lines): Lines {
      return { ...lines, ...cache };
    }
  },
);

/** A direct relay sends the token alone. */
export const bareToken = srsMachine(
  'srs/bare-token',
  class extends SrsMachine {
    override outgoing(cache: Lines, relay: Relay): Lines {
      return relay.peer === 'memory' ? super.outgoing(cache, relay) : {};
    }
  },
);

/** RelayFrom finishes before the token has come, as the paper's Table 1 allows. */
export const noWait = srsMachine(
  'srs/no-wait',
  class extends SrsMachine {
    override arrived(): boolean {
      return true;
    }
  },
);
