// When things happen on truly parallel cores, one task on each, that communicate by events and by bounded channels.

export interface Operation {
  /** Cycles of computation before it is attempted. At least 1, so nothing causes an attempt within its own cycle. */
  readonly after: number;
  /** `work` is the computation alone. */
  readonly kind: 'work' | 'notify' | 'wait' | 'put' | 'get';
  /** The event or the channel. A channel has one writer and one reader. */
  readonly object: string;
  /** Of a channel. */
  readonly capacity: number;
}

export type Tasks = readonly (readonly Operation[])[];

export interface Completion {
  readonly time: number;
  /** What a `put` sent or a `get` received. A `put` sends its position in its task, from 1. */
  readonly item?: number;
}

/** For each task, its completed operations. A task that blocks for ever has fewer than it has operations. */
export type Timeline = readonly (readonly Completion[])[];

/**
 * All tasks share one clock. A notification wakes the task that has waited longest, even since that same cycle, and is
 * lost if there is none. Ties go to the first task.
 */
export function parallel(tasks: Tasks): Timeline {
  const done: Completion[][] = tasks.map(() => []);
  const channels = new Map(tasks.flat().map(({ object }) => [object, [] as number[]]));
  const next = (t: number): Operation => tasks[t][done[t].length];
  const attempt = (t: number): number => (done[t].at(-1)?.time ?? 0) + (next(t)?.after ?? Infinity);
  const attempting = (time: number): number[] =>
    [...tasks.keys()].filter((t) => attempt(t) <= time).sort((t, u) => attempt(t) - attempt(u));

  function complete(t: number, time: number): boolean {
    const { kind, object, capacity } = next(t);
    const items = channels.get(object) as number[];
    if (kind === 'wait' || (kind === 'get' && !items.length) || (kind === 'put' && items.length === capacity))
      return false;
    if (kind === 'put') items.push(done[t].length + 1);
    if (kind === 'notify') {
      const waiter = attempting(time).find((u) => next(u).kind === 'wait' && next(u).object === object);
      if (waiter !== undefined) done[waiter].push({ time });
    }
    done[t].push(
      kind === 'put' ? { time, item: items.at(-1) } : kind === 'get' ? { time, item: items.shift() } : { time },
    );
    return true;
  }

  for (let time = 0; time < Infinity; time = Math.min(...tasks.map((_, t) => attempt(t)).filter((at) => at > time)))
    while (attempting(time).some((t) => complete(t, time)));
  return done;
}

const told = (completion?: Completion): string =>
  completion ? `ends at ${completion.time}${completion.item ? ` with item ${completion.item}` : ''}` : 'never ends';

/** The first difference from the real timeline, if there is one. */
export function sameTiming(real: Timeline, emulated: Timeline): string | undefined {
  for (const [t, own] of real.entries())
    for (let i = 0; i < Math.max(own.length, emulated[t].length); i++) {
      const [due, seen] = [told(own[i]), told(emulated[t][i])];
      if (due !== seen) return `Operation ${i + 1} of task ${t + 1} ${seen}. On parallel cores it ${due}.`;
    }
  return undefined;
}

/** Each channel delivers its items in order, none before it was put, and never holds more than its capacity. */
export function boundedFifo(tasks: Tasks, timeline: Timeline): string | undefined {
  const all = timeline.flatMap((own, t) => own.map((completion, i) => ({ ...tasks[t][i], ...completion })));
  for (const channel of new Set(all.map(({ object }) => object))) {
    const [puts, gets] = ['put', 'get'].map((kind) => all.filter((op) => op.kind === kind && op.object === channel));
    const wrong = gets.findIndex(({ item, time }, i) => item !== puts[i]?.item || time < puts[i].time);
    if (wrong >= 0) return `Get ${wrong + 1} of ${channel} ${told(gets[wrong])}, but that put ${told(puts[wrong])}.`;
    const over = puts.find(({ time, capacity }, i) => i >= capacity && time < (gets[i - capacity]?.time ?? Infinity));
    if (over) return `At ${over.time}, ${channel} holds more than its capacity of ${over.capacity}.`;
  }
  return undefined;
}
