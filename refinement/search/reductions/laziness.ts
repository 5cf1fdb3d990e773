// Laziness, a partial-order reduction. A step is invisible if it leaves memory as it is and answers no client. It commutes
// with every step of another actor after which it would go the same way. So it is put off, until its thread takes a
// visible step or its outcome is about to change.

import type { Machine } from '../../../hw/machine/machine.js';
import { joined, type Move, type State } from '../../../hw/machine/system.js';
import type { Stepper } from '../../questions/question.js';
import { apply, byPair, type Successor, type Successors, sameItems } from '../successors.js';
import { type Reduction, Unsuited } from './reduction.js';

/** Consecutive moves of one actor, of which all but perhaps the last are invisible. */
interface Sequence<E> {
  readonly before?: Sequence<E>;
  readonly last: Successor<E>;
  /** Of all its moves. */
  readonly events: readonly E[];
}

/** A sequence that ends visibly, after the invisible ones of other threads that cannot wait any longer. */
interface MacroStep<E> {
  readonly sequence: Sequence<E>;
  /** The rest of the step, if `sequence` is one of those invisible ones. */
  readonly rest?: MacroStep<E>;
}

/** What one actor can do from one pair of a memory and a node. */
interface Local<E> {
  readonly node: number;
  readonly steps: MacroStep<E>[];
  readonly invisible: Sequence<E>[];
  /** For another memory, the invisible sequences that would end differently there. */
  readonly forced: Map<number, readonly Sequence<E>[]>;
}

/** A thread can take invisible steps for ever, and its choices multiply. So there is a limit for one sequence, and one for all. */
const [MAX_LENGTH, MAX_INVISIBLE] = [6, 128];

/** The invisible steps of many threads combine in more ways than putting them off saves. */
const MAX_MACRO_STEPS = 50_000;

const movesOf = <E>(sequence?: Sequence<E>): Move[] =>
  sequence ? [...movesOf(sequence.before), sequence.last.move] : [];

class LazyStepper<E> implements Stepper<E, MacroStep<E>> {
  private readonly local = byPair((actor, memory, node) => this.explore(actor, memory, node));

  constructor(
    private readonly machine: Machine<E>,
    private readonly successors: Successors<E>,
    private readonly canWait: (event: E) => boolean,
  ) {}

  get initial(): State {
    return this.machine.initial;
  }

  moves(state: State): MacroStep<E>[] {
    const { machine } = this;
    const memory = state[0];
    const locals = machine.actors.map((_, i) => this.local(i, memory, machine.isBuffer(i) ? 0 : state[i + 1]));
    const steps: MacroStep<E>[] = [];
    for (const own of locals) {
      for (const step of own.steps) {
        const first = steps.push(step) - 1;
        const after = step.sequence.last.memory;
        // Each other thread takes none, or one, of its invisible sequences whose outcome this sequence changes.
        for (let other = 0; after !== memory && other < locals.length; other++) {
          if (locals[other] === own || locals[other].invisible.length === 0) continue;
          const end = steps.length;
          if (end > MAX_MACRO_STEPS) throw new Unsuited('laziness');
          for (const sequence of this.forced(other, locals[other], after))
            for (let i = first; i < end; i++) steps.push({ sequence, rest: steps[i] });
        }
      }
    }
    return steps;
  }

  step(state: State, step: MacroStep<E>, next: State): readonly E[] {
    for (let slot = 1; slot < this.machine.initial.length; slot++) next[slot] = state[slot];
    let events: readonly E[] | undefined;
    for (let part: MacroStep<E> | undefined = step; part; part = part.rest) {
      apply(this.machine, part.sequence.last, next);
      events = events ? joined(events, part.sequence.events) : part.sequence.events;
    }
    return events as readonly E[];
  }

  unfold({ sequence, rest }: MacroStep<E>): Move[] {
    return [...movesOf(sequence), ...(rest ? this.unfold(rest) : [])];
  }

  private explore(actor: number, memory: number, node: number): Local<E> {
    const { successors, canWait } = this;
    const [steps, invisible]: [MacroStep<E>[], Sequence<E>[]] = [[], []];
    const passes = (sequence: Sequence<E> | undefined, at: number): boolean =>
      sequence ? sequence.last.node === at || passes(sequence.before, at) : node === at;
    const extend = (before?: Sequence<E>): void => {
      const room = invisible.length < MAX_INVISIBLE && movesOf(before).length < MAX_LENGTH;
      for (const last of successors(actor, memory, before?.last.node ?? node)) {
        const sequence = { before, last, events: before ? joined(before.events, last.events) : last.events };
        const waits = last.memory === memory && room && last.events.every(canWait);
        // A step after which the thread cannot move is not put off, or a deadlock might never be reached.
        if (waits && !passes(before, last.node) && successors(actor, memory, last.node).length > 0)
          invisible.push(sequence);
        else steps.push({ sequence, rest: undefined });
      }
    };
    extend();
    for (const sequence of invisible) extend(sequence);
    return { node, steps, invisible, forced: new Map() };
  }

  private forced(actor: number, { node, invisible, forced }: Local<E>, memory: number): readonly Sequence<E>[] {
    let known = forced.get(memory);
    if (!known) {
      const stays = ({ before, last }: Sequence<E>): boolean =>
        this.successors(actor, memory, before?.last.node ?? node).some(
          (successor) =>
            successor.node === last.node && successor.memory === memory && sameItems(successor.events, last.events),
        );
      known = invisible.filter((sequence) => !stays(sequence));
      forced.set(memory, known);
    }
    return known;
  }
}

export const laziness: Reduction = {
  search: (_, { machine, traits }) => ({
    stepper: (successors) => new LazyStepper(machine, successors, traits.canWait),
  }),
};
