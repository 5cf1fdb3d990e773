// The software scheduler (section 3.5.2), with exact sets and one source of transactions.
import { conflict } from '../../../spec/systems/scheduling.js';
import { type Descriptor, EMPTY, type Queues, type Rule, Scheduler } from './scheduler.js';

export interface Exact extends Queues {
  readonly lookahead: readonly Descriptor[];
  /** For each puppet, oldest first. */
  readonly active: readonly (readonly Descriptor[])[];
}

export class Greedy extends Scheduler<Exact> {
  constructor(readonly size = { lookahead: 2, puppets: 2, perPuppet: 2 }) {
    super();
  }

  initial(): Exact {
    return { ...EMPTY, lookahead: [], active: Array.from({ length: this.size.puppets }, () => []) };
  }

  rules(): Record<string, Rule<Exact>> {
    const rules: Record<string, Rule<Exact>> = { fetch: (state) => this.fetch(state) };
    for (let puppet = 0; puppet < this.size.puppets; puppet++) {
      rules[`schedule ${puppet}`] = (state) => this.schedule(state, puppet);
      rules[`cleanup ${puppet}`] = (state) => this.cleanup(state, puppet);
    }
    return rules;
  }

  fetch(state: Exact): Exact | undefined {
    const { input, lookahead } = state;
    if (input.length === 0 || lookahead.length === this.size.lookahead) return undefined;
    return { ...state, input: input.slice(1), lookahead: [...lookahead, input[0]] };
  }

  schedule(state: Exact, puppet: number): Exact | undefined {
    const { lookahead, active } = state;
    if (active[puppet].length === this.size.perPuppet) return undefined;
    const at = lookahead.findIndex((waiting) => !active.flat().some((running) => this.clash(waiting, running)));
    if (at < 0) return undefined;
    const assigned = active.with(puppet, [...active[puppet], lookahead[at]]);
    return this.start({ ...state, lookahead: lookahead.toSpliced(at, 1), active: assigned }, lookahead[at].id, puppet);
  }

  clash(waiting: Descriptor, running: Descriptor): boolean {
    return conflict(waiting, running);
  }

  /** It trusts that the message is about the puppet's oldest transaction. */
  cleanup(state: Exact, puppet: number): Exact | undefined {
    const { done, active } = state;
    const at = done.findIndex((message) => message.puppet === puppet);
    if (at < 0) return undefined;
    return { ...state, done: done.toSpliced(at, 1), active: active.with(puppet, active[puppet].slice(1)) };
  }
}
