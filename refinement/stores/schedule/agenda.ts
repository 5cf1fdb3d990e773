// The tasks that are ready, and which of them a fair scheduler that never preempts would run next.
import { type Actor, type Options, type Task, URGENCY } from './task.js';

/** Milliseconds. A timer up to this long is taken for latency, and so for its actor's work; a longer one for a time-out. */
export const SHORT = 100;

const before = (a: Task, b: Task): boolean =>
  URGENCY[a.kind] === URGENCY[b.kind] ? (a.due ?? 0) < (b.due ?? 0) : URGENCY[a.kind] < URGENCY[b.kind];

const holdsUp = (earlier: Task, task: Task): boolean =>
  earlier.actor === task.actor &&
  (earlier.kind === 'Atomics' || (task.queue !== undefined && earlier.queue === task.queue));

export class Agenda {
  /** In Node's order. */
  readonly tasks: Task[] = [];
  /** Every timer is taken for a time-out. */
  patient = false;
  private current?: Actor;
  private choices = 0;
  private timeLastRan = 0;
  private spun = false;

  add(task: Task): void {
    let at = this.tasks.length;
    while (at > 0 && before(task, this.tasks[at - 1])) at--;
    this.tasks.splice(at, 0, task);
  }

  remove(task: Task): void {
    const at = this.tasks.indexOf(task);
    if (at >= 0) this.tasks.splice(at, 1);
  }

  /** Notes that a task was chosen. */
  take(task: Task): void {
    this.remove(task);
    this.current = this.isWork(task) ? task.actor : undefined;
    if (this.current) this.current.lastRan = ++this.choices;
    else this.timeLastRan = ++this.choices;
    task.actor.yielding = false;
  }

  /** When the run has `stalled`, time goes on to the last timer, and no longer to the next. */
  options(now: number, stalled: boolean): Options {
    const { tasks: all, current } = this;
    const tasks: Task[] = [];
    const fronts: Task[] = [];
    let timeout: Task | undefined;
    for (const task of all) {
      if (tasks.some((earlier) => holdsUp(earlier, task))) continue;
      tasks.push(task);
      if (!this.isWork(task)) timeout = stalled ? task : (timeout ?? task);
      else if (!fronts.some(({ actor }) => actor === task.actor)) fronts.push(task);
    }
    const own = fronts.find(({ actor }) => actor === current);
    const free = own && !own.actor.yielding ? [own] : this.successors(fronts, timeout);
    const ranked = free.slice();
    for (const task of tasks) if (!free.includes(task)) ranked.push(task);
    return { tasks: ranked, free: free.length, fronts, ready: all, now };
  }

  /** Who may go on when nobody is preempted. Once an actor spins, that is only whoever has waited longest, time included. */
  private successors(fronts: Task[], timeout?: Task): Task[] {
    fronts.sort((a, b) => a.actor.lastRan - b.actor.lastRan);
    this.spun ||= fronts.some(({ actor }) => actor.spinning);
    const allSpin = fronts.every(({ actor }) => actor.spinning && actor.lastRan > this.timeLastRan);
    if (timeout && allSpin) return [timeout];
    return this.spun ? fronts.slice(0, 1) : fronts;
  }

  private isWork({ delay, repeats, actor }: Task): boolean {
    return delay === undefined || (delay <= SHORT && !repeats && actor.isClient && !this.patient);
  }
}
