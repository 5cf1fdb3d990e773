import type { Permission, Witness } from '../../../spec/systems/coherence.js';
import type { Access } from './program.js';

/** From the directory: a probe lowers the agent's permission to the one that it names, and a grant raises it. */
export interface Message {
  readonly kind: 'probe' | 'grant';
  readonly region: number;
  readonly permission: Permission;
}

export interface Acknowledgement {
  readonly region: number;
  /** The most that the agent still holds. */
  readonly keeps: Permission;
}

export interface WriteBack {
  readonly block: number;
  readonly value: number;
}

export interface Line {
  readonly value: number;
  readonly dirty: boolean;
}

/** An L2 with its region buffer, and its channels to and from the directory. */
export interface Agent {
  readonly pc: number;
  readonly stalled: Access | null;
  /** The request for the stalled access is on its way. It travels apart, so that it holds up no acknowledgement. */
  readonly asking: boolean;
  readonly permissions: readonly Permission[];
  readonly l2: readonly (Line | null)[];
  readonly inbox: readonly Message[];
  readonly outbox: readonly Acknowledgement[];
  /** Data on its way to memory, oldest first. It does not pass through the directory. */
  readonly draining: readonly WriteBack[];
}

export interface Busy {
  /** An entry that is being evicted has none. */
  readonly request: { readonly agent: number; readonly wants: Permission } | null;
  readonly awaited: readonly number[];
}

interface Entry {
  readonly holders: readonly Permission[];
  readonly busy: Busy | null;
}

export interface Chip {
  readonly agents: readonly Agent[];
  readonly directory: readonly Entry[];
  readonly l3: readonly (number | null)[];
  readonly memory: readonly number[];
  /** The specification's record. It supplies the values to write, and no decision of the protocol depends on it. */
  readonly witness: Witness;
}

export const withAgent = <A extends Agent>(chip: Chip, a: number, change: Partial<A>): Chip => ({
  ...chip,
  agents: chip.agents.with(a, { ...chip.agents[a], ...change }),
});

export const withEntry = (chip: Chip, region: number, change: Partial<Entry>): Chip => ({
  ...chip,
  directory: chip.directory.with(region, { ...chip.directory[region], ...change }),
});

export const send = (chip: Chip, a: number, message: Message): Chip =>
  withAgent(chip, a, { inbox: [...chip.agents[a].inbox, message] });

export const reply = (chip: Chip, a: number, acknowledgement: Acknowledgement): Chip =>
  withAgent(chip, a, { outbox: [...chip.agents[a].outbox, acknowledgement] });

export const writeBack = (chip: Chip, a: number, data: readonly WriteBack[]): Chip =>
  withAgent(chip, a, { draining: [...chip.agents[a].draining, ...data] });
