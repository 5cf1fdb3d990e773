// The two wrappers, joined to the definition of a broadcast channel.

import * as spec from '../../../spec/systems/broadcast.js';
import { type Checks, type Listing, type Protocol, variantsOf } from '../../machine/protocol.js';
import { Arbitrated } from './arbitrated.js';
import { EventDriven } from './event-driven.js';
import { malformed, operations, usesOf } from './program.js';
import type { Observed } from './wrapper.js';

type Property = (program: Listing) => Checks<Observed>;

/** Every log is part of one at which a run ends or blocks, and a program with a cyclic wait is right to block. */
const safety =
  (judge: typeof spec.exactlyOnce): Property =>
  (program) => ({ mayDeadlock: true, final: ({ log }) => judge(log, usesOf(program)) });

const finishes =
  (premise: (uses: spec.Uses) => boolean): Property =>
  (program) => ({
    mayDeadlock: true,
    final({ results }) {
      const stuck = program.findIndex((words, t) => results[t].length < words.length);
      if (stuck < 0 || !premise(usesOf(program))) return undefined;
      return `Thread ${stuck + 1} waits for ever at ${program[stuck][results[stuck].length]}, though the program has no cyclic wait.`;
    },
  });

export const fpgaSync: Protocol<Observed> = {
  id: 'fpga-sync',
  operations,
  malformed,
  rules: (program) => new Arbitrated(program),
  properties: {
    'exactly-once': safety(spec.exactlyOnce),
    'written-before-read': safety(spec.writtenBeforeRead),
    'no-overwrite': safety(spec.noOverwrite),
    'fixed-latency': safety(spec.fixedLatency),
    'punctual-latency': safety(spec.punctualLatency),
    'acyclic-completion': finishes(spec.acyclic),
    'round-completion': finishes(spec.inRounds),
  },
  exercises: ['write', 'read'],
};

export const variant = variantsOf(fpgaSync);

export const eventDriven: Protocol<Observed> = {
  ...variant('event-driven', EventDriven),
  malformed: (program) =>
    program.flat().some((word) => word.startsWith('B.')) ? 'port B follows the schedule' : malformed(program),
};
