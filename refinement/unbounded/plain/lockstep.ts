// Holds the automata against the model itself: whatever plain execution does, they must be able to do, with the same
// calls, the same answers and the same memory after every instruction.
import { show } from '../../../hw/machine/data.js';
import { actorOf, choiceOf, type System } from '../../../hw/machine/system.js';
import type { Event, Key } from '../../../spec/history/history.js';
import type { Run } from '../../search/run.js';
import type { Move, Note } from '../automaton.js';
import type { Extraction } from '../extraction/extraction.js';
import type { Machine, State } from '../search/machine.js';
import { executes } from './concretise.js';

/** A state of the automata with real numbers in it, and how many of each thread's events it has accounted for. */
interface Guess {
  readonly state: State;
  readonly places: readonly number[];
}

export class Lockstep {
  private readonly events: Event[][];
  private readonly values: number[];
  private readonly keys: readonly Key[];

  constructor(
    private readonly extraction: Extraction,
    private readonly machine: Machine,
    private readonly system: System<Event>,
    private readonly run: Run<Event>,
  ) {
    this.keys = extraction.keys;
    this.events = machine.network.threads.map((_, thread) =>
      run.steps
        .flatMap(({ move, events }) => (actorOf(move) === thread ? events : []))
        .filter(({ type }) => type !== 'ok'),
    );
    const used = this.events.flat().flatMap((event) => ('value' in event ? Number(event.value) : []));
    this.values = [...new Set([0, ...used, ...machine.network.cells.flatMap(({ initial }) => initial)])];
  }

  /** For each step of the run, the states that the automata may be in after it. It ends early where there is none. */
  follow(): State[][] {
    const { machine, run, events } = this;
    const threads = events.length;
    let guesses: Guess[] = [{ state: machine.initial, places: events.map(() => 0) }];
    const trail: State[][] = [];
    for (const [at, { move, action, state }] of run.steps.entries()) {
      const actor = actorOf(move);
      if (actor >= threads) guesses = guesses.flatMap((guess) => this.flushed(guess, actor - threads));
      else if (executes(action)) guesses = this.after(this.quietly(guesses, actor), actor, choiceOf(move));
      const memory = this.system.inspect(state);
      guesses = guesses.filter((guess) => this.agrees(guess.state, memory));
      if (at === run.steps.length - 1 && run.ended && this.system.waiting(state).length === 0)
        for (const [thread, { length }] of events.entries())
          if (!this.quietly(guesses, thread).some(({ places }) => places[thread] >= length)) guesses = [];
      if (guesses.length === 0) break;
      trail.push(guesses.map((guess) => guess.state));
    }
    return trail;
  }

  private flushed({ state, places }: Guess, thread: number): Guess[] {
    if (this.machine.buffered(state, thread) === 0) return [];
    const next = state.slice();
    this.machine.flush(state, thread, next);
    return [{ state: next, places }];
  }

  /** These, and all that follow from them by steps without an instruction. */
  private quietly(guesses: readonly Guess[], thread: number): Guess[] {
    const all = new Map(guesses.map((guess) => [`${guess.state} ${guess.places}`, guess]));
    for (const guess of all.values())
      for (const next of this.after([guess], thread, undefined))
        if (next.places[thread] <= this.events[thread].length) all.set(`${next.state} ${next.places}`, next);
    return [...all.values()];
  }

  private after(guesses: readonly Guess[], thread: number, choice: Move['choice']): Guess[] {
    const { machine } = this;
    const all = new Map<string, Guess>();
    for (const { state, places } of guesses) {
      machine.step(state, thread, {
        values: () => this.values,
        missing() {},
        leaf: (leaf, registers) => {
          if (leaf.op !== 'move' || leaf.choice !== choice) return;
          const place = this.matched(leaf.notes, registers, this.events[thread], places[thread]);
          if (place === undefined) return;
          const next = state.slice();
          machine.apply(state, thread, leaf, next, next);
          all.set(`${next} ${places} ${place}`, { state: next, places: places.with(thread, place) });
        },
      });
    }
    return [...all.values()];
  }

  /** The place after these notes, if they are the events from `place` on. A run that was cut off may lack the last. */
  private matched(
    notes: readonly Note[],
    registers: Int32Array,
    events: readonly Event[],
    from: number,
  ): number | undefined {
    let place = from;
    for (const { type, key = -1, register, readOnly } of notes) {
      const written = events.slice(0, place).findLast((each) => each.type === 'write' && each.key === this.keys[key]);
      const event = type === 'chosen' ? written : events[place++];
      if (!event && !this.run.ended) continue;
      const value =
        register === undefined ? type === 'value' && written?.type === 'write' && written.value : registers[register];
      const agrees =
        event?.type === (type === 'chosen' ? 'write' : type) &&
        (!('key' in event) || event.key === this.keys[key]) &&
        (!('value' in event) || event.value === value || (type === 'write' && register === undefined)) &&
        (event.type !== 'begin' || Boolean(event.readOnly) === readOnly);
      if (!agrees) return undefined;
    }
    return place;
  }

  private agrees(state: State, memory: ReadonlyMap<string, string>): boolean {
    const { cellAt, network } = this.machine;
    return network.cells.every(({ name }, cell) => {
      const contents = memory.get(show(name));
      return (
        contents === undefined ||
        contents === this.extraction.contents(cell, state[cellAt[cell]], state.subarray(cellAt[cell] + 1))
      );
    });
  }
}
