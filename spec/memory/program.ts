// Straight-line programs on shared memory, and the events of their executions.

/** A processor, from 0, or memory. */
export type Peer = number | 'memory';
/** A constant, or the name of a register. */
export type Source = number | string;

export type Instruction =
  | { readonly op: 'load'; readonly address: string; readonly register?: string; readonly observed?: number }
  | { readonly op: 'store'; readonly address: string; readonly value: Source }
  /** An atomic exchange, which is also a fence. */
  | {
      readonly op: 'swap';
      readonly address: string;
      readonly value: Source;
      readonly register?: string;
      readonly observed?: number;
    }
  | { readonly op: 'set'; readonly register: string; readonly value: Source }
  | { readonly op: 'fence' }
  /** SRS's RelayTo and RelayFrom. No other relay comes between an `atomic` one and its processor's next. */
  | {
      readonly op: 'relay-to' | 'relay-from';
      readonly segment: string;
      readonly peer: Peer;
      readonly atomic?: boolean;
    };

export interface Segment {
  readonly addresses: readonly string[];
  /** Who has its token at first. By default the processor whose first use of it needs the token, or else memory. */
  readonly holder?: Peer;
  /** Everyone holds the token of a read-only segment, and stores to it do nothing. A private one never leaves its holder. */
  readonly kind?: 'read-only' | 'private';
}

export interface Program {
  readonly threads: readonly (readonly Instruction[])[];
  /** Initial values, of addresses and of registers such as `0:EAX`. The rest start at 0. */
  readonly init?: ReadonlyMap<string, number>;
  /** For SRS. An address that none of them has is a segment by itself, named in upper case. */
  readonly segments?: ReadonlyMap<string, Segment>;
}

/** An instruction in its place. */
export type Event = Instruction & { readonly id: number; readonly thread: number; readonly index: number };
export type Access = Extract<Event, { address: string }>;
export type Relay = Extract<Event, { segment: string }>;

export const isAccess = (event: Event): event is Access => 'address' in event;
export const isRelay = (event: Event): event is Relay => 'segment' in event;
export const reads = ({ op }: Instruction): boolean => op === 'load' || op === 'swap';
export const writes = ({ op }: Instruction): boolean => op === 'store' || op === 'swap';

export const programOrder = (a: Event, b: Event): boolean => a.thread === b.thread && a.index < b.index;

export const conflicting = (a: Event, b: Event): boolean =>
  isAccess(a) && isAccess(b) && a.address === b.address && (writes(a) || writes(b));

export function segmentOf({ segments = new Map() }: Program, address: string): string {
  for (const [name, { addresses }] of segments) if (addresses.includes(address)) return name;
  return address.toUpperCase();
}

export const segmentUsed = (program: Program, instruction: Instruction): string | undefined =>
  'segment' in instruction
    ? instruction.segment
    : 'address' in instruction
      ? segmentOf(program, instruction.address)
      : undefined;

export function initialHolder(program: Program, segment: string): Peer {
  const uses = program.threads.map((thread) => thread.filter((each) => segmentUsed(program, each) === segment));
  const gives = uses.findIndex((own) => own.find((each) => 'segment' in each)?.op === 'relay-to');
  const accesses = uses.findIndex((own) => own.length > 0 && !own.some((each) => 'segment' in each));
  return program.segments?.get(segment)?.holder ?? (gives >= 0 ? gives : accesses >= 0 ? accesses : 'memory');
}

/** TML and TMS: one access, with the token taken from memory and given back. */
export const atomicAccess = (segment: string, access: Instruction): Instruction[] => [
  { op: 'relay-from', segment, peer: 'memory', atomic: true },
  access,
  { op: 'relay-to', segment, peer: 'memory' },
];

/** Those that memory can tell from doing nothing. */
export function eventsOf(program: Program): Event[] {
  const inert = (each: Instruction): boolean =>
    each.op === 'set' ||
    (each.op === 'store' && program.segments?.get(segmentOf(program, each.address))?.kind === 'read-only');
  return program.threads
    .flatMap((thread, i) => thread.flatMap((each, index) => (inert(each) ? [] : [{ ...each, thread: i, index }])))
    .map((event, id) => ({ ...event, id }));
}

/** Why SRS cannot have this instruction on this processor, if it cannot. */
export function misuse(program: Program, thread: number, instruction: Instruction): string | undefined {
  const name = segmentUsed(program, instruction);
  const { kind, holder } = program.segments?.get(name ?? '') ?? {};
  if (kind === 'private' && holder !== thread) return `segment ${name} is private to another processor`;
  if (!('peer' in instruction)) return undefined;
  if (kind) return `the token of the ${kind} segment ${name} is never relayed`;
  const { peer } = instruction;
  return peer === 'memory' || (peer !== thread && peer < program.threads.length)
    ? undefined
    : `P${thread} cannot relay with P${peer}`;
}

/** The first access that its processor makes without the token, or relay that is out of turn, in program order. */
export function illFormed(program: Program): Event | undefined {
  const holds = new Map<string, boolean>();
  return eventsOf(program).find((event) => {
    const segment = segmentUsed(program, event) ?? '';
    if (program.segments?.get(segment)?.kind === 'read-only') return false;
    const key = `${event.thread} ${segment}`;
    const holding = holds.get(key) ?? initialHolder(program, segment) === event.thread;
    holds.set(key, event.op !== 'relay-to');
    return holding === (event.op === 'relay-from');
  });
}

export function showEvent(event: Event): string {
  const what = isRelay(event)
    ? `${event.op} ${event.peer === 'memory' ? 'memory' : `P${event.peer}`} of ${event.segment}`
    : `${event.op}${isAccess(event) ? ` ${event.address}` : ''}${'value' in event ? ` := ${event.value}` : ''}`;
  return `P${event.thread}.${event.index + 1} ${what}`;
}
