// The store-buffer machine that the STMs run on, given x86 programs so that it can be held against the axioms.
import { showOutcome } from '../../../spec/memory/execution.js';
import { programOfWords } from '../../../spec/memory/notation.js';
import type { Instruction } from '../../../spec/memory/program.js';
import { complete, type Finishing, sound, unreadable } from '../../litmus/conformance.js';
import { cell, emit, fence, load, rmw, type Steps, store } from '../../machine/instructions.js';
import { Machine } from '../../machine/machine.js';
import type { MemoryModel } from '../../machine/memory.js';
import type { Listing, Protocol, Rules } from '../../machine/protocol.js';
import { actorOf } from '../../machine/system.js';

export class Processor {
  readonly memory: MemoryModel = 'tso';

  *run(instructions: readonly Instruction[]): Steps {
    for (const each of instructions) {
      if (each.op === 'load') yield* emit(yield* load(cell(each.address, 0)));
      if (each.op === 'store') yield* store(cell(each.address, 0), Number(each.value));
      if (each.op === 'swap') yield* emit(yield* this.swap(each.address, Number(each.value)));
      if (each.op === 'fence') yield* this.fence();
    }
  }

  swap(address: string, value: number): Steps<number> {
    return rmw(cell(address, 0), () => value);
  }

  fence(): Steps {
    return fence();
  }
}

export interface State extends Finishing {
  readonly vector: readonly number[];
  readonly loads: readonly (readonly number[])[];
}

function rules(processor: Processor, words: Listing): Rules<State> {
  const { threads } = programOfWords(words);
  const addresses = [...new Set(threads.flat().flatMap((each) => ('address' in each ? [each.address] : [])))];
  const bodies = threads.map((instructions) => () => processor.run(instructions));
  const machine = new Machine<number>(bodies, { memory: processor.memory, revisits: true, fused: true });
  const state = (vector: Int32Array, loads: State['loads']): State => {
    if (machine.moves(vector).length > 0) return { vector: [...vector], loads };
    const final = new Map(addresses.map((address) => [address, machine.peek(vector, cell(address, 0))]));
    return { vector: [...vector], loads, outcome: showOutcome({ loads: loads.flat(), final }) };
  };
  return {
    actors: machine.actors.map(({ name }) => name),
    initial: state(
      machine.initial,
      threads.map(() => []),
    ),
    *transitions({ vector, loads }) {
      const now = Int32Array.from(vector);
      for (const move of machine.moves(now)) {
        const [actor, next] = [actorOf(move), now.slice()];
        const values = machine.step(now, move, next);
        const seen = values.length > 0 ? loads.with(actor, [...loads[actor], ...values]) : loads;
        yield { actor: machine.actors[actor].name, action: machine.describe(now, move), next: state(next, seen) };
      }
    },
    waiting: ({ vector }) => machine.waiting(Int32Array.from(vector)),
    inspect: ({ vector }) => Object.fromEntries(machine.inspect(Int32Array.from(vector))),
  };
}

export const tsoMachine = (id: string, processor: Processor): Protocol<State> => ({
  id,
  operations(program, { vars }) {
    const value = program.flat().filter((word) => /^[SX]/.test(word)).length + 1;
    return [
      ...[...'xyzuvw'.slice(0, vars)].flatMap((address) => [
        `L${address}`,
        `S${address}${value}`,
        `X${address}${value}`,
      ]),
      'F',
    ];
  },
  malformed: (words) =>
    unreadable(words, ({ threads }) =>
      threads.flat().some((each) => 'peer' in each) ? 'x86 has no relays' : undefined,
    ),
  rules: (words) => rules(processor, words),
  properties: {
    'only-tso-outcomes': sound('tso'),
    'all-tso-outcomes': complete('tso', (words) => rules(processor, words)),
    'sequential-consistency': sound('sc'),
  },
  exercises: ['load'],
});

export const tso = tsoMachine('tso', new Processor());
