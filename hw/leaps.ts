// A partial-order reduction. A step that only looks at memory commutes with every step of another actor that leaves its
// cells as they are. So it is put off, until its thread does more than look or until one of those cells is about to change.
import type { Machine } from './machine.js';
import type { Location } from './memory.js';
import type { Move, State, Stepper } from './system.js';

/** Consecutive moves of one actor, of which all but perhaps the last only look. */
interface Stride<E> {
  readonly actor: number;
  readonly before?: Stride<E>;
  readonly move: Move;
  /** Of the last move; and of all. */
  readonly own: readonly E[];
  readonly events: readonly E[];
  readonly memory: number;
  readonly node: number;
  /** What the last move looked at, if that is all it did. */
  readonly looked?: readonly Location[];
}

/** A stride that does something, and the looks of other threads that cannot wait until after it. */
interface Leap<E> {
  readonly stride: Stride<E>;
  readonly hurried: readonly Stride<E>[];
}

/** A thread can look for ever, so a stride ends here at the latest. */
const MAX_LOOKS = 12;

const NONE: readonly never[] = [];

const joined = <E>(a: readonly E[], b: readonly E[]): readonly E[] =>
  a.length === 0 ? b : b.length === 0 ? a : a.concat(b);

const movesOf = <E>(stride?: Stride<E>): Move[] => (stride ? [...movesOf(stride.before), stride.move] : []);

/** All the looks come first, in the order of their threads. */
const looksOf = <E>({ stride, hurried }: Leap<E>): readonly Stride<E>[] =>
  stride.before ? [...hurried, stride.before].sort((a, b) => a.actor - b.actor) : hurried;

export class Leaps<E> implements Stepper<E, Leap<E>> {
  /** A state to work in, for each length of stride. */
  private readonly scratch: State[];

  constructor(
    private readonly machine: Machine<E>,
    /** Events that show no less for coming later. */
    private readonly canWait: (event: E) => boolean,
  ) {
    this.scratch = Array.from({ length: MAX_LOOKS + 1 }, () => machine.initial.slice());
  }

  moves(state: State): Leap<E>[] {
    const [strides, looks, leaps]: [Stride<E>[], Stride<E>[], Leap<E>[]] = [[], [], []];
    for (let actor = 0; actor < this.machine.actors.length; actor++) {
      this.extend(state, actor, this.machine.movesOf(state, actor), undefined, 0, strides, looks);
    }
    for (const stride of strides) {
      const first = leaps.push({ stride, hurried: NONE }) - 1;
      if (stride.memory === state[0]) continue;
      // Each other thread takes none, or one, of the looks whose answer this stride changes.
      let [actor, end] = [-1, 0];
      for (const look of looks) {
        if (
          look.actor === stride.actor ||
          !this.machine.differs(look.actor, look.looked ?? NONE, state[0], stride.memory)
        )
          continue;
        if (look.actor !== actor) [actor, end] = [look.actor, leaps.length];
        for (let i = first; i < end; i++) leaps.push({ stride, hurried: [...leaps[i].hurried, look] });
      }
    }
    const unstarted = this.machine.nextToStart(state);
    return unstarted === undefined ? leaps : leaps.filter((leap) => this.startsInOrder(leap, unstarted));
  }

  step(state: State, leap: Leap<E>, next: State): readonly E[] {
    const { stride, hurried } = leap;
    for (let slot = 1; slot < this.machine.initial.length; slot++) next[slot] = state[slot];
    next[0] = stride.memory;
    if (!this.machine.isBuffer(stride.actor)) next[stride.actor + 1] = stride.node;
    if (hurried.length === 0) return stride.events;
    for (const look of hurried) next[look.actor + 1] = look.node;
    let events: readonly E[] = NONE;
    for (const look of looksOf(leap)) events = joined(events, look.events);
    return joined(events, stride.own);
  }

  unfold(leap: Leap<E>): Move[] {
    return [...looksOf(leap).flatMap(movesOf), leap.stride.move];
  }

  private extend(
    state: State,
    actor: number,
    moves: readonly Move[],
    before: Stride<E> | undefined,
    length: number,
    strides: Stride<E>[],
    looks: Stride<E>[],
  ): void {
    const { machine } = this;
    const next = this.scratch[length];
    for (const move of moves) {
      const own = machine.step(state, move, next);
      const looked = length < MAX_LOOKS && own.every(this.canWait) ? machine.looksAt(state, move) : undefined;
      const events = before ? joined(before.events, own) : own;
      const node = machine.isBuffer(actor) ? 0 : next[actor + 1];
      const stride = { actor, before, move, own, events, memory: next[0], node, looked };
      // A look after which the thread cannot move is not put off, or a deadlock might never be reached.
      const further = looked ? machine.movesOf(next, actor) : NONE;
      (further.length > 0 ? looks : strides).push(stride);
      if (further.length > 0) this.extend(next, actor, further, stride, length + 1, strides, looks);
    }
  }

  private startsInOrder(leap: Leap<E>, unstarted: number): boolean {
    let due = unstarted;
    const inTurn = ({ actor }: Stride<E>): boolean => actor < due || actor >= this.machine.workers || actor === due++;
    return leap.hurried.length === 0 ? inTurn(leap.stride) : looksOf(leap).every(inTurn) && inTurn(leap.stride);
  }
}
