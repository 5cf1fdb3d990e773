// Dataflow threads, and what they compute when one runs at a time.

/** A thread's name. The nth thread that `t` creates is `t.n`, whatever the schedule. */
export type Handle = string;
export type Datum = number | Handle;
export type Frame = Readonly<Record<string, Datum>>;

interface Creation {
  readonly kind: 'tschedule';
  readonly thread: Handle;
  readonly code: string;
  /** How many writes it awaits. */
  readonly count: number;
}

export type Effect =
  | Creation
  | { readonly kind: 'twrite'; readonly thread: Handle; readonly slot: string; readonly value: Datum }
  /** An atomic addition to plain memory, which starts at 0. */
  | { readonly kind: 'add'; readonly address: string; readonly value: number };

export interface Graph {
  readonly roots: readonly Creation[];
  /** What a thread does depends on its frame alone. */
  run(code: string, frame: Frame, self: Handle): readonly Effect[];
}

export interface Outcome {
  /** For each thread, the frame of each of its runs. */
  readonly runs: Readonly<Record<Handle, readonly Frame[]>>;
  readonly memory: Readonly<Record<string, number>>;
  /** The targets of writes that nobody awaited. Each is an error. */
  readonly strays: readonly Handle[];
}

/** Runs the oldest thread that has had all its writes, to its end, until there is none. */
export function evaluate(graph: Graph): Outcome {
  const threads = new Map<Handle, Creation & { writes: [string, Datum][] }>();
  const runs: Record<Handle, Frame[]> = {};
  const memory: Record<string, number> = {};
  const strays: Handle[] = [];
  for (let effects: readonly Effect[] = graph.roots; ; ) {
    for (const effect of effects) {
      if (effect.kind === 'tschedule') threads.set(effect.thread, { ...effect, writes: [] });
      else if (effect.kind === 'add') memory[effect.address] = (memory[effect.address] ?? 0) + effect.value;
      else {
        const target = threads.get(effect.thread);
        if (target && target.writes.length < target.count) target.writes.push([effect.slot, effect.value]);
        else strays.push(effect.thread);
      }
    }
    const next = [...threads.values()].find(({ writes, count }) => writes.length === count);
    if (!next) return { runs, memory, strays };
    threads.delete(next.thread);
    runs[next.thread] = [Object.fromEntries(next.writes)];
    effects = graph.run(next.code, runs[next.thread][0], next.thread);
  }
}

const shown = (frame: Frame): string => {
  const slots = Object.entries(frame).map(([slot, value]) => `${slot}=${value}`);
  return `{${slots.sort().join(' ')}}`;
};

const told = (frames: readonly Frame[] = []): string =>
  frames.length > 0 ? `runs on ${frames.map(shown).join(' and again on ')}` : 'never runs';

/** The first difference from the sequential outcome, if there is one. */
export function sameOutcome(sequential: Outcome, { runs, memory, strays }: Outcome): string | undefined {
  if (strays.length > 0) return `Thread ${strays[0]} got a write that it did not await.`;
  for (const thread of Object.keys({ ...sequential.runs, ...runs })) {
    const [due, seen] = [told(sequential.runs[thread]), told(runs[thread])];
    if (due !== seen) return `Thread ${thread} ${seen}. Sequentially it ${due}.`;
  }
  const [due, seen] = [shown(sequential.memory), shown(memory)];
  return due === seen ? undefined : `Memory ends as ${seen}. Sequentially it is ${due}.`;
}
