// The multicore emulation kernel of Saboori and Abdi: tasks take turns on one core, each with a logical clock.
import type { Completion, Operation, Tasks, Timeline } from '../../../spec/systems/timing.js';
import type { Listing, Rules, Transition } from '../../machine/protocol.js';
import { tasksOf } from './program.js';

/** A stored notification, or a waiter. */
export interface Stamp {
  readonly event: string;
  readonly task: number;
  readonly time: number;
}

export interface Slot {
  readonly item: number;
  /** When it was last written and read. */
  readonly put: number;
  readonly get: number;
}

interface Channel {
  readonly slots: readonly Slot[];
  /** How many puts and gets there have been, which give the tail, the head and the two flags. */
  readonly put: number;
  readonly get: number;
}

export type End = 'put' | 'get';

export interface Emulation {
  readonly clocks: readonly number[];
  /** The task's clock already includes the computation before its next operation. */
  readonly arrived: readonly boolean[];
  readonly active: number | null;
  readonly ready: readonly number[];
  readonly notifications: readonly Stamp[];
  readonly waiters: readonly Stamp[];
  readonly channels: Readonly<Record<string, Channel>>;
  readonly timeline: Timeline;
}

const OTHER = { put: 'get', get: 'put' } as const;

const inserted = (stamps: readonly Stamp[], stamp: Stamp): Stamp[] =>
  [...stamps, stamp].sort((a, b) => a.time - b.time || a.task - b.task);

export const without = <T>(list: readonly T[], item: T): T[] => list.toSpliced(list.indexOf(item), 1);

export class Kernel implements Rules<Emulation> {
  readonly actors: readonly string[];
  readonly initial: Emulation;
  protected readonly tasks: Tasks;

  constructor(program: Listing) {
    this.tasks = tasksOf(program);
    this.actors = program.map((_, t) => `task ${t + 1}`);
    const channels = this.tasks
      .flat()
      .filter(({ kind }) => kind === 'put' || kind === 'get')
      .map(({ object, capacity }) => [
        object,
        { slots: Array(capacity).fill({ item: 0, put: 0, get: 0 }), put: 0, get: 0 },
      ]);
    this.initial = {
      clocks: program.map(() => 0),
      arrived: program.map(() => false),
      active: null,
      ready: [...program.keys()].filter((t) => program[t].length > 0),
      notifications: [],
      waiters: [],
      channels: Object.fromEntries(channels),
      timeline: program.map(() => []),
    };
  }

  *transitions(state: Emulation): Iterable<Transition<Emulation>> {
    for (const running of state.active === null ? this.dispatch(state) : [state]) {
      const t = running.active as number;
      const [action, next] = this.call(this.arrive(running, t), t);
      yield { actor: this.actors[t], action, next: this.settle(next) };
    }
  }

  /** A blocked task may be blocked on parallel cores too, but one that is ready keeps the kernel from ending. */
  waiting({ ready }: Emulation): string[] {
    return ready.map((t) => `${this.actors[t]} yields for ever`);
  }

  /** FIFO, from any initial order. A task that would only yield again goes to the back without a step. */
  protected dispatch(state: Emulation): Emulation[] {
    const { ready, clocks } = state;
    const fresh = ready.filter((t) => clocks[t] === 0);
    if (fresh.length > 0) return fresh.map((t) => ({ ...state, active: t, ready: without(ready, t) }));
    const at = ready.findIndex((t) => !this.polls(state, t));
    return at < 0 ? [] : [{ ...state, active: ready[at], ready: [...ready.slice(at + 1), ...ready.slice(0, at)] }];
  }

  protected polls(state: Emulation, t: number): boolean {
    return state.arrived[t] && this.stuck(state, t) && !this.mayBlock(state, t);
  }

  private next({ timeline }: Emulation, t: number): Operation {
    return this.tasks[t][timeline[t].length];
  }

  private arrive(state: Emulation, t: number): Emulation {
    if (state.arrived[t]) return state;
    const clocks = state.clocks.with(t, state.clocks[t] + this.next(state, t).after);
    return this.settle({ ...state, clocks, arrived: state.arrived.with(t, true) });
  }

  private call(state: Emulation, t: number): [string, Emulation] {
    const { kind, object } = this.next(state, t);
    const time = state.clocks[t];
    if (kind === 'work') return [`work until ${time}`, this.complete(state, t, { time })];
    const action = `${kind} ${object} at ${time}`;
    if (kind === 'notify')
      return [action, this.complete(this.notify(state, { event: object, task: t, time }), t, { time })];
    if (kind === 'wait') return [action, this.wait(state, { event: object, task: t, time })];
    if (!this.stuck(state, t)) return [action, this.transfer(state, t, kind, object)];
    if (this.mayBlock(state, t))
      return [`block in ${action}`, this.wait(state, { event: `${OTHER[kind]} ${object}`, task: t, time })];
    return [`yield in ${action}`, { ...state, active: null, ready: [...state.ready, t] }];
  }

  private complete(state: Emulation, t: number, completion: Completion): Emulation {
    const timeline = state.timeline.with(t, [...state.timeline[t], completion]);
    const next = { ...state, timeline, arrived: state.arrived.with(t, false) };
    if (timeline[t].length < this.tasks[t].length) return next;
    return state.active === t ? { ...next, active: null } : { ...next, ready: without(state.ready, t) };
  }

  // Events. Ours: the calls only leave a stamp, and the matching is put off until no earlier stamp can appear.

  protected notify(state: Emulation, notification: Stamp): Emulation {
    return { ...state, notifications: inserted(state.notifications, notification) };
  }

  protected wait(state: Emulation, waiter: Stamp): Emulation {
    return { ...state, active: null, waiters: inserted(state.waiters, waiter) };
  }

  /** `MIN_SIM_TIME`. Ours: only tasks that can run count. */
  protected minimum({ active, ready, clocks }: Emulation): number {
    return Math.min(active === null ? Infinity : clocks[active], ...ready.map((t) => clocks[t]));
  }

  /** The second half of `update`: notifications older than the minimum leave, the earliest first. */
  private settle(state: Emulation): Emulation {
    const [oldest, ...notifications] = state.notifications;
    if (!oldest || oldest.time >= this.minimum(state)) return state;
    return this.settle(this.deliver({ ...state, notifications }, oldest) ?? { ...state, notifications });
  }

  /** Wakes the longest waiter that the notification reaches, if there is one. */
  protected deliver(state: Emulation, notification: Stamp): Emulation | undefined {
    const waiter = state.waiters.find((each) => this.reaches(notification, each));
    if (!waiter) return undefined;
    const woken = { ...state, waiters: without(state.waiters, waiter), ready: [...state.ready, waiter.task] };
    return this.resume(woken, waiter, notification);
  }

  protected reaches(notification: Stamp, waiter: Stamp): boolean {
    return notification.event === waiter.event && waiter.time <= notification.time;
  }

  protected resume(state: Emulation, waiter: Stamp, notification: Stamp): Emulation {
    const { task } = waiter;
    const time = this.wakingTime(waiter, notification);
    const next = { ...state, clocks: state.clocks.with(task, time) };
    // A channel operation goes round its loop again.
    return this.next(state, task).kind === 'wait' ? this.complete(next, task, { time }) : next;
  }

  protected wakingTime(waiter: Stamp, notification: Stamp): number {
    return Math.max(waiter.time, notification.time);
  }

  // Channels: Listing 5, and its mirror image.

  private stuck(state: Emulation, t: number): boolean {
    const { kind, object, capacity } = this.next(state, t);
    if (kind !== 'put' && kind !== 'get') return false;
    const { put, get } = state.channels[object];
    return put - get === (kind === 'put' ? capacity : 0);
  }

  /** Otherwise the other end may still notify at an earlier time, which would wake nobody. */
  protected mayBlock(state: Emulation, t: number): boolean {
    return state.clocks[t] === this.minimum(state);
  }

  private transfer(state: Emulation, t: number, end: End, name: string): Emulation {
    const channel = state.channels[name];
    const at = channel[end] % channel.slots.length;
    const slot = channel.slots[at];
    const time = Math.max(state.clocks[t], this.availableFrom(slot, end));
    const item = end === 'put' ? state.timeline[t].length + 1 : slot.item;
    const slots = this.stamp(channel.slots.with(at, { ...slot, item }), at, end, time);
    const channels = { ...state.channels, [name]: { ...channel, slots, [end]: channel[end] + 1 } };
    const next = { ...state, channels, clocks: state.clocks.with(t, time) };
    return this.complete(this.notify(next, { event: `${end} ${name}`, task: t, time }), t, { time, item });
  }

  protected availableFrom(slot: Slot, end: End): number {
    return slot[OTHER[end]];
  }

  protected stamp(slots: readonly Slot[], at: number, end: End, time: number): Slot[] {
    return slots.with(at, { ...slots[at], [end]: time });
  }
}
