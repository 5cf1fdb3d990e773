// Frame memory, as the thread scheduling unit (TSU) keeps it, and what the T* instructions do to it.
import type { Datum, Effect, Frame, Graph, Handle, Outcome } from '../../../spec/systems/dataflow.js';

interface Pending {
  readonly code: string;
  /** The synchronisation count: writes still to come. At 0 the thread is ready. */
  readonly count: number;
  readonly slots: Frame;
}

export interface Frames extends Outcome {
  /** The threads that have yet to start. */
  readonly pending: Readonly<Record<Handle, Pending>>;
}

export function omit<T>(record: Readonly<Record<string, T>>, name: string): Record<string, T> {
  const { [name]: _, ...rest } = record;
  return rest;
}

const amend = (frames: Frames, thread: Handle, change: (old: Pending) => Partial<Pending>): Frames => {
  const old = frames.pending[thread];
  return old ? { ...frames, pending: { ...frames.pending, [thread]: { ...old, ...change(old) } } } : frames;
};

export const install = (frames: Frames, thread: Handle, slot: string, value: Datum): Frames =>
  amend(frames, thread, ({ slots }) => ({ slots: { ...slots, [slot]: value } }));

/** Ours: a write to a thread that is ready, running or gone is an error. */
export const decrement = (frames: Frames, thread: Handle): Frames =>
  frames.pending[thread]?.count > 0
    ? amend(frames, thread, ({ count }) => ({ count: count - 1 }))
    : { ...frames, strays: [...frames.strays, thread].sort() };

export function apply(frames: Frames, effect: Effect): Frames {
  if (effect.kind === 'twrite')
    return decrement(install(frames, effect.thread, effect.slot, effect.value), effect.thread);
  if (effect.kind === 'add') {
    const { address, value } = effect;
    return { ...frames, memory: { ...frames.memory, [address]: (frames.memory[address] ?? 0) + value } };
  }
  const { thread, code, count } = effect;
  return { ...frames, pending: { ...frames.pending, [thread]: { code, count, slots: {} } } };
}

export const load = ({ roots }: Graph): Frames =>
  roots.reduce<Frames>(apply, { pending: {}, runs: {}, memory: {}, strays: [] });

export const ready = ({ pending }: Frames): Handle[] =>
  Object.keys(pending)
    .filter((thread) => pending[thread].count === 0)
    .sort();

/** `tpoll` and `tload`: a thread takes its frame, which fixes all that it will do. */
export function start(graph: Graph, frames: Frames, thread: Handle): [Frames, readonly Effect[]] {
  const { code, slots } = frames.pending[thread];
  const runs = { ...frames.runs, [thread]: [...(frames.runs[thread] ?? []), slots] };
  return [{ ...frames, runs, pending: omit(frames.pending, thread) }, graph.run(code, slots, thread)];
}

export const unstarted = ({ pending }: Frames): string[] =>
  Object.entries(pending).map(([thread, { count }]) => `thread ${thread} waits with a count of ${count}`);

export function describe(effect: Effect): string {
  if (effect.kind === 'tschedule') return `tschedule ${effect.thread}: ${effect.code}, count ${effect.count}`;
  if (effect.kind === 'twrite') return `twrite ${effect.thread}[${effect.slot}] := ${effect.value}`;
  return `add ${effect.value} to ${effect.address}`;
}
