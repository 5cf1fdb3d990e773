// Breadth-first search of every program within bounds, under every schedule.
import { ModelError, NONDETERMINISTIC } from '../../hw/errors.js';
import { actorOf, type Move, type Stepper } from '../../hw/system.js';
import { MAX_STEPS } from '../../hw/thread.js';
import { type Meter, type Monitor, type Question, type Space, VIOLATED } from '../question.js';
import { audit } from './audit.js';
import { type Control, SLICE_MS } from './control.js';
import { execute, type Failure, failureOf, following, type Tally } from './run.js';
import { IntList, VectorSet } from './vectors.js';

class Explorer<P, E> {
  /** The system's vector, then the monitor's state. Their order of arrival is the queue. */
  readonly states: VectorSet;
  expanded = 0;
  violation?: Move[];
  deadlock?: Move[];
  private readonly parents = new IntList();
  /** Which of its parent's moves led to each state. */
  private readonly choices = new IntList();
  private readonly stepper: Stepper<E>;
  private readonly monitor?: Monitor<E>;
  private readonly state: Int32Array;
  private readonly next: Int32Array;
  /** What the meter remembers, for the states of this level and of the next. */
  private level: unknown[];
  private nextLevel: unknown[] = [];
  private levelStart = 0;

  constructor(
    private readonly space: Space<P, E>,
    private readonly meter?: Meter<E>,
  ) {
    const { system } = space;
    const { initial } = system;
    this.stepper = space.leaps ?? {
      moves: (state) => system.moves(state),
      step: (state, move: Move, next) => system.step(state, move, next),
      unfold: (move: Move) => [move],
    };
    this.monitor = space.monitor?.();
    this.states = new VectorSet(initial.length + 1);
    this.state = Int32Array.of(...initial, 0);
    this.next = this.state.slice();
    this.states.add(this.state);
    this.parents.push(0);
    this.choices.push(0);
    this.level = [meter?.start];
    if (space.invariant?.(initial)) this.violation = [];
  }

  get open(): boolean {
    return !this.violation && this.expanded < this.states.size;
  }

  expandNext(): void {
    const { space, stepper, state, next, states, monitor, meter } = this;
    const { system } = space;
    const id = this.expanded++;
    const last = state.length - 1;
    if (id === this.levelStart + this.level.length)
      [this.levelStart, this.level, this.nextLevel] = [id, this.nextLevel, []];
    states.get(id, state);
    const moves = stepper.moves(state);
    if (moves.length === 0 && !this.deadlock && system.waiting(state).length > 0) this.deadlock = this.pathTo(id);
    if (moves.length === 0 && (monitor?.accepts?.(state[last]) === false || space.final?.(state)))
      this.violation = this.pathTo(id);
    for (let choice = 0; choice < moves.length; choice++) {
      const events = stepper.step(state, moves[choice], next);
      const watched = monitor && events.length > 0 ? monitor.next(state[last], events) : state[last];
      next[last] = watched;
      const known = states.size;
      if (watched !== VIOLATED && states.add(next) < known) continue;
      if (watched === VIOLATED || space.invariant?.(next)) {
        this.violation = [...this.pathTo(id), ...stepper.unfold(moves[choice])];
        return;
      }
      this.parents.push(id);
      this.choices.push(choice);
      let remembered = this.level[id - this.levelStart];
      if (meter) for (const event of events) remembered = meter.record(remembered, event);
      this.nextLevel.push(remembered);
    }
  }

  /** A thread that spins makes new states without end, slowly. Run alone from the newest state, it is soon found out. */
  probe(): void {
    const { state, next } = this;
    const { system } = this.space;
    for (const actor of system.actors.keys()) {
      this.states.get(this.states.size - 1, state);
      for (let steps = 0; steps < 2 * MAX_STEPS; steps++) {
        const move = system.moves(state).find((each) => actorOf(each) === actor);
        if (move === undefined) break;
        system.step(state, move, next);
        state.set(next);
      }
    }
  }

  private pathTo(id: number): Move[] {
    const { stepper } = this;
    const parent = this.state.slice();
    const path: Move[][] = [];
    for (let at = id; at > 0; at = this.parents.data[at]) {
      this.states.get(this.parents.data[at], parent);
      path.push(stepper.unfold(stepper.moves(parent)[this.choices.data[at]]));
    }
    return path.reverse().flat();
  }
}

export interface Exploration<P, E> {
  readonly control: Control;
  readonly tally: Tally<P>;
  readonly meter?: Meter<E>;
  readonly maxStates?: number;
}

/** Searches until `property` fails. A deadlock is noted, and ends the search only if it is what was asked about. */
export async function explore<P, E>(property: string, space: Space<P, E>, options: Exploration<P, E>): Promise<void> {
  const { control, tally, meter, maxStates = Infinity } = options;
  const explorer = control.slice(() => new Explorer(space, meter));
  const before = tally.count;
  const confirmed = (path: Move[]): Failure<P> => {
    const failure = failureOf(property, space, execute(space.system, following(path)));
    if (!failure)
      throw new ModelError(`the search found a violation that its own schedule does not show. ${NONDETERMINISTIC}`);
    return failure;
  };
  do {
    // Growing the table takes seconds when it is large, which the watchdog would take for a spin.
    explorer.states.reserve(Math.min(explorer.states.size, 1 << 18));
    control.slice(() => {
      const until = performance.now() + SLICE_MS;
      // Reading the clock costs as much as a step, but the first states of a model can take milliseconds each.
      for (let i = 1; explorer.open && explorer.states.size < maxStates; i++) {
        explorer.expandNext();
        if (i % 16 === 0 && performance.now() > until) break;
      }
      if (explorer.open) explorer.probe();
      if (explorer.violation) tally.failure = confirmed(explorer.violation);
      else if (explorer.deadlock) tally.failure ??= confirmed(explorer.deadlock);
    });
    tally.count = before + explorer.states.size;
    if (tally.failure?.property === property || !explorer.open) return;
    await control.pause({ done: before + explorer.expanded, total: tally.count });
  } while (explorer.states.size < maxStates);
}

/** Walks through the first space before it is searched and after. Later spaces run the same model. */
const AUDITS = { before: 10, after: 100 };

export async function exhaustive<P, E>(question: Question<P, E>, options: Exploration<P, E>): Promise<void> {
  const { control, tally } = options;
  const spaces = question.spaces()[Symbol.iterator]();
  for (let first = true; tally.failure?.property !== question.property; first = false) {
    await control.pause();
    const { done, value: space } = control.slice(() => spaces.next());
    if (done) return;
    if (first) await audit(question, space, control, AUDITS.before);
    await explore(question.property, space, options);
    if (first && !tally.failure) await audit(question, space, control, AUDITS.after);
  }
}
