// Runs one task at a time, in the order that a strategy chooses, under a virtual clock.
import { nextTick } from 'node:process';
import { Agenda } from './agenda.js';
import type { Outside } from './outside.js';
import { Actor, type Grain, type Kind, type Move, type Observer, type Strategy, type Task } from './task.js';

/** So many visits to one site within one operation are taken for polling. */
const SPIN = 10;
/** And so many end Node's own order, in which a loop of promises would starve all else. */
const STARVING = 50;
/** After so many steps the fair order takes over from the strategy, which may never let the run end. */
const FAIR_AFTER = 2000;
/** Milliseconds that a step takes, and that the clock may leap. */
const [STEP, LEAP] = [0.01, 3_600_000];

/** Why a run ended before its clients: none could move; or some moved, but no operation ended; or it went on and on. */
export type Halt = 'blocked' | 'stalled' | 'endless';

export class Scheduler {
  /** The actor whose code is running. */
  running: Actor;
  background = new Actor('background', false);
  /** Whatever the store's modules started as they loaded. Its tasks go on from one run to the next. */
  resident = new Actor('background', false);
  agenda = new Agenda();
  /** Milliseconds. It never goes back, since a module may remember it from one run to the next. */
  now = 0;
  steps = 0;
  moves: Move[] = [];
  preemptions = 0;
  observer?: Observer;
  /** What a callback threw, with nobody to catch it. */
  uncaught: unknown[] = [];
  /** The last halt is not certain: something outside, or a task that was dropped, might have ended it. */
  unsure = false;
  private grain: Grain = 'node';
  private actors = new Set<Actor>();
  /** The step at which an operation last ended, and how long the outside had been waited for by then. */
  private progressed = 0;
  private waitedBefore = 0;
  private ticks = 0;
  private added: Task[] = [];
  private leap?: Task;
  /** Since the modules were loaded, a run has left tasks behind that they may still count on. */
  private dropped = false;

  constructor(readonly outside: Outside) {
    this.running = this.background;
  }

  /** Whether the strategy was overruled. */
  get overruled(): boolean {
    return this.steps > FAIR_AFTER;
  }

  /** Forgets the last run, with whatever it left undone. */
  restart(clients: readonly Actor[]): void {
    this.running = this.background = new Actor('background', false);
    this.actors = new Set([...clients, this.background, this.resident]);
    const left = this.agenda.tasks;
    this.agenda = new Agenda();
    for (const task of left) {
      if (task.actor === this.resident) this.agenda.add(task);
      else this.dropped ||= task.kind !== 'leap';
    }
    this.now = 1000 * (Math.floor(this.now / 1000) + 1);
    this.uncaught = [];
    this.leap = undefined;
    this.follow('node');
  }

  /** Called just before the store's modules are loaded afresh. */
  evict(): void {
    for (const task of this.tasksOf(this.resident)) this.agenda.remove(task);
    this.running = this.resident = new Actor('background', false);
    this.actors.add(this.resident);
    this.dropped = false;
  }

  /** Starts to count anew. */
  follow(grain: Grain, observer?: Observer): void {
    this.grain = grain;
    this.observer = observer;
    this.moves = [];
    this.steps = this.progressed = this.preemptions = 0;
    this.waitedBefore = this.outside.waited;
  }

  /** Whether a task of this kind is left to Node, which calls `enter` when its time has come. */
  passes(kind: Kind, site?: unknown): boolean {
    if (this.grain === 'awaits' || (kind === 'turn' && this.grain !== 'node')) return false;
    return !this.overruled && (this.running.visits.get(site ?? kind) ?? 0) < STARVING;
  }

  enqueue(task: Task): void {
    if (!this.actors.has(task.actor)) task.actor = this.background;
    this.agenda.add(task);
    this.added.push(task);
    this.outside.notify();
  }

  cancel(task: Task): void {
    this.agenda.remove(task);
    this.outside.notify();
  }

  enter(task: Task, overtaken?: Task): void {
    const { actor, kind, site = kind } = task;
    const visits = (actor.visits.get(site) ?? 0) + 1;
    actor.visits.set(site, visits);
    this.running = actor;
    this.steps++;
    this.now = Math.max(this.now + STEP, task.due ?? 0);
    if (kind === 'nextTick') this.ticks++;
    if (visits > SPIN && !task.bare) this.spin(actor);
    this.observer?.entering(task, overtaken);
    this.outside.notify();
  }

  run(task: Task, overtaken?: Task): void {
    this.enter(task, overtaken);
    try {
      task.run();
    } catch (error) {
      this.uncaught.push(error);
    }
  }

  spin(actor: Actor): void {
    actor.spinning = actor.yielding = true;
  }

  /** An operation of this client has been answered. */
  progress(actor: Actor): void {
    actor.visits.clear();
    this.progressed = this.steps;
    this.waitedBefore = this.outside.waited;
  }

  /** The time, for a store that asks. Since it cares, the clock may now leap, as it does for a process that stalls. */
  readClock(): number {
    if (!this.leap) {
      const run = (): void => {
        this.leap = undefined;
      };
      this.leap = { actor: this.background, kind: 'leap', delay: LEAP, due: this.now + LEAP, run };
      this.agenda.add(this.leap);
    }
    // A loop that waits for the clock must end.
    this.now += STEP / 10;
    return this.now;
  }

  /** Runs tasks until `done`. It gives up after `limit` steps in which no operation ends, or five times as many in all. */
  async drive(strategy: Strategy, done: () => boolean, limit: number): Promise<Halt | undefined> {
    const { outside } = this;
    await this.settle();
    for (let since = 0; !done(); ) {
      const quiet = this.steps - this.progressed;
      this.agenda.patient = outside.seen || this.grain === 'node';
      const options = this.agenda.options(this.now, quiet > limit / 2);
      const [first] = options.tasks;
      const halt = !first ? 'blocked' : quiet > limit ? 'stalled' : this.steps - since > 5 * limit && 'endless';
      if (halt || options.fronts.length === 0) {
        // Time may jump to a timer only when there is nothing real to wait for, or that has had its share of patience.
        const { stuckAfter } = outside.timing;
        const ms = halt ? stuckAfter : Math.min(Number(first.due) - this.now, stuckAfter / 4);
        const hopeless = outside.seen && (halt === 'endless' || outside.waited - this.waitedBefore > stuckAfter);
        const waited = hopeless ? 'late' : await outside.wait(ms);
        if (waited === 'woken') {
          if (halt) since = this.progressed = this.steps;
          await this.settle();
          continue;
        }
        this.unsure = (waited === 'late' && outside.mayWake()) || (this.dropped && outside.used.size > 0);
        if (halt || hopeless) return halt || 'stalled';
      }
      const index = this.overruled ? 0 : strategy(options);
      const task = options.tasks[index];
      const overtaken = index >= options.free && this.grain !== 'node' ? first : undefined;
      if (overtaken) this.preemptions++;
      const { name } = task.actor;
      this.moves.push({ actor: name, choice: options.ready.filter(({ actor }) => actor.name === name).indexOf(task) });
      await this.perform(task, overtaken);
      // To stop between a promise's resolution and its only reaction is the same as to stop before both.
      const [only, other] = task.bare && this.grain === 'awaits' ? this.added : [];
      if (only?.site && !other && only.actor === task.actor) await this.perform(only);
      if (outside.seen || !outside.alone) await this.catchUp(task.actor);
    }
    return undefined;
  }

  private tasksOf(actor: Actor): Task[] {
    return this.agenda.tasks.filter((task) => task.actor === actor);
  }

  private perform(task: Task, overtaken?: Task): Promise<void> {
    this.agenda.take(task);
    this.added = [];
    if (this.grain === 'awaits') {
      this.run(task, overtaken);
      return new Promise(nextTick);
    }
    // As after one of Node's own callbacks, ticks then come before promises.
    return new Promise((resolve) =>
      nextTick(() => {
        this.run(task, overtaken);
        resolve(this.settle(true));
      }),
    );
  }

  /** Resolves when Node has run all its promises and ticks. A tick that is set from a promise runs after all promises. */
  private async settle(fromTick = false): Promise<void> {
    for (let ticks = -1; ticks !== this.ticks; ) {
      ticks = this.ticks;
      if (fromTick) await undefined;
      await new Promise(nextTick);
    }
  }

  /** Gives real work that an actor has started the time to end, so that the schedule does not depend on its speed. */
  private async catchUp(actor: Actor): Promise<void> {
    const { outside } = this;
    const arrived = (): boolean => actor.finished || this.tasksOf(actor).some(({ delay }) => delay === undefined);
    if (actor.yielding) await outside.wait(0);
    else if (actor.isClient && outside.seen && !arrived()) await outside.wait(outside.patience, arrived);
    else return;
    await this.settle();
  }
}
