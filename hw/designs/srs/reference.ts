// A machine for SRS, ours: the paper has only axioms. Each processor has a private cache and there is no coherence
// protocol. An access needs the token of its segment, and the cached part of a segment travels with the token.
import { showOutcome } from '../../../spec/memory/execution.js';
import { programOfWords } from '../../../spec/memory/notation.js';
import {
  type Event,
  eventsOf,
  illFormed,
  initialHolder,
  isAccess,
  isRelay,
  misuse,
  type Peer,
  type Program,
  type Relay,
  segmentOf,
  segmentUsed,
  showEvent,
} from '../../../spec/memory/program.js';
import { complete, type Finishing, sound, unreadable } from '../../litmus/conformance.js';
import type { Checks, Listing, Protocol, Rules, Size, Transition } from '../../machine/protocol.js';

export type Lines = Readonly<Record<string, number>>;

/** Where a token is, or whom it is on its way to, and from whom, with what. */
interface Token {
  readonly at: Peer;
  readonly from?: number;
  readonly lines?: Lines;
}

export interface Core {
  readonly pc: number;
  readonly cache: Lines;
  readonly loads: readonly number[];
}

export interface State extends Finishing {
  readonly memory: Lines;
  readonly tokens: Readonly<Record<string, Token>>;
  readonly cores: readonly Core[];
}

export class SrsMachine implements Rules<State> {
  readonly actors: readonly string[];
  readonly initial: State;
  private readonly threads: readonly Event[][];

  constructor(readonly program: Program) {
    const events = eventsOf(program);
    this.threads = program.threads.map((_, i) => events.filter(({ thread }) => thread === i));
    this.actors = this.threads.map((_, i) => `P${i}`);
    this.initial = this.settled({
      memory: Object.fromEntries(events.filter(isAccess).map(({ address }) => [address, 0])),
      tokens: Object.fromEntries(
        events
          .map((event) => segmentUsed(program, event) ?? '')
          .map((name) => [name, { at: initialHolder(program, name) }]),
      ),
      cores: this.threads.map(() => ({ pc: 0, cache: {}, loads: [] })),
    });
  }

  *transitions(state: State): Generator<Transition<State>> {
    for (const [i, core] of state.cores.entries()) {
      const event = this.threads[i][core.pc];
      const step = event && this.execute(state, { ...core, pc: core.pc + 1 }, event);
      if (!step) continue;
      const [action, changed, shared] = step;
      yield {
        actor: this.actors[i],
        action,
        next: this.settled({ ...state, ...shared, cores: state.cores.with(i, changed) }),
      };
    }
  }

  /** In a well-formed program only RelayFrom can find the token elsewhere, so only it waits. */
  execute({ memory, tokens }: State, core: Core, event: Event): [string, Core, Partial<State>?] | undefined {
    if (event.op === 'store') {
      return [
        `store ${event.address} := ${event.value}`,
        { ...core, cache: { ...core.cache, [event.address]: Number(event.value) } },
      ];
    }
    if (event.op === 'load') {
      const value = core.cache[event.address] ?? memory[event.address];
      return [
        `load ${event.address} = ${value}`,
        { ...core, cache: { ...core.cache, [event.address]: value }, loads: [...core.loads, value] },
      ];
    }
    if (!isRelay(event)) return undefined;
    const { segment, thread, peer } = event;
    const action = showEvent(event).replace(/^\S+ /, '');
    const placing = (token: Token): Partial<State> => ({ tokens: { ...tokens, [segment]: token } });
    if (event.op === 'relay-to') {
      const [lines, left] = [this.outgoing(core.cache, event), { ...core, cache: this.kept(core.cache, event) }];
      return [
        action,
        left,
        peer === 'memory'
          ? { ...placing({ at: peer }), memory: { ...memory, ...lines } }
          : placing({ at: peer, from: thread, lines }),
      ];
    }
    const token = tokens[segment];
    return this.arrived(token, event)
      ? [action, { ...core, cache: this.received(core.cache, token.lines) }, placing({ at: thread })]
      : undefined;
  }

  arrived({ at, from }: Token, { thread, peer }: Relay): boolean {
    return peer === 'memory' ? at === 'memory' : at === thread && from === peer;
  }

  outgoing(cache: Lines, { segment }: Relay): Lines {
    return Object.fromEntries(
      Object.entries(cache).filter(([address]) => segmentOf(this.program, address) === segment),
    );
  }

  kept(cache: Lines, { segment }: Relay): Lines {
    return Object.fromEntries(
      Object.entries(cache).filter(([address]) => segmentOf(this.program, address) !== segment),
    );
  }

  received(cache: Lines, lines?: Lines): Lines {
    return { ...cache, ...lines };
  }

  waiting({ cores }: State): string[] {
    return cores.flatMap(({ pc }, i) =>
      pc < this.threads[i].length ? [`${showEvent(this.threads[i][pc])} waits for ever`] : [],
    );
  }

  inspect({ memory, tokens, cores }: State): Record<string, unknown> {
    const each = [
      ...Object.entries(tokens).map(([name, token]) => [`token ${name}`, token]),
      ...cores.map(({ cache }, i) => [`cache P${i}`, cache]),
    ];
    return { memory, ...Object.fromEntries(each) };
  }

  /** At the end, the value of an address is the one that goes with its token. */
  private settled(state: State): State {
    if (this.waiting(state).length > 0) return state;
    const { memory, tokens, cores } = state;
    const value = (address: string): number => {
      const { at, lines } = tokens[segmentOf(this.program, address)];
      return (lines ?? (at === 'memory' ? memory : cores[at].cache))[address] ?? memory[address];
    };
    const final = new Map(Object.keys(memory).map((address) => [address, value(address)]));
    return { ...state, outcome: showOutcome({ loads: cores.flatMap(({ loads }) => loads), final }) };
  }
}

/** Processor 0 starts with segment A, of the addresses a and b; a third variable, c, is a segment B in memory. */
function operations(program: Listing, { threads, vars }: Size): string[] {
  const me = program.length - 1;
  const value = program.flat().filter((word) => word[0] === 'S').length + 1;
  const peers = ['m', ...[...Array(threads).keys()].filter((other) => other !== me)];
  return Object.entries({ A: [...'ab'.slice(0, vars)], ...(vars > 2 && { B: ['c'] }) }).flatMap(
    ([segment, addresses]) => {
      const last = program[me].findLast((word) => word[0] === segment);
      const holds = last ? last[1] === '<' : me === 0 && segment === 'A';
      const accesses = holds ? addresses.flatMap((address) => [`L${address}`, `S${address}${value}`]) : [];
      return [...accesses, ...peers.map((peer) => `${segment}${holds ? '>' : '<'}${peer}`)];
    },
  );
}

function malformed(program: Program): string | undefined {
  const events = eventsOf(program);
  const relays = events.filter(isRelay);
  const count = (op: Relay['op'], segment: string, thread: Peer, peer: Peer): number =>
    relays.filter((each) => each.op === op && each.segment === segment && each.thread === thread && each.peer === peer)
      .length;
  const unanswered = relays.find(
    ({ op, segment, thread, peer }) =>
      op === 'relay-from' &&
      peer !== 'memory' &&
      count(op, segment, thread, peer) > count('relay-to', segment, peer, thread),
  );
  const stray =
    events.find((event) => event.op === 'swap' || event.op === 'fence' || misuse(program, event.thread, event)) ??
    illFormed(program) ??
    unanswered;
  return stray && `${showEvent(stray)} is out of place: accesses need the token, and a RelayFrom needs a RelayTo`;
}

export function srsMachine(id: string, Machine: typeof SrsMachine): Protocol<State> {
  const rules = (words: Listing): SrsMachine => new Machine(programOfWords(words));
  // Nothing in SRS rules deadlock out, so the other properties are about the runs that finish.
  const finishing =
    (checks: (words: Listing) => Checks<State>) =>
    (words: Listing): Checks<State> => ({ ...checks(words), mayDeadlock: true });
  return {
    id,
    operations,
    malformed: (words) => unreadable(words, malformed),
    rules,
    properties: {
      'only-srs-outcomes': finishing(sound('srs-chained')),
      'all-srs-outcomes': finishing(complete('srs-chained', rules)),
      'sequential-consistency': finishing(sound('sc-token')),
    },
    exercises: ['relay-from'],
  };
}

export const srs = srsMachine('srs', SrsMachine);
