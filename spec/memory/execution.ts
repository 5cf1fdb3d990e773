import { type Access, type Event, isAccess, type Program, reads, type Source, writes } from './program.js';

export interface Execution {
  /** The memory order. */
  readonly order: readonly Event[];
  /** The store that each load reads, unless it reads the initial value. */
  readonly readsFrom: ReadonlyMap<Event, Access | undefined>;
}

export interface Outcome {
  /** What each load returned: processor 0's first, each in program order. */
  readonly loads: readonly number[];
  /** The final value of each address that is used, and of each register, such as `0:EAX`. */
  readonly final: ReadonlyMap<string, number>;
}

export function outcomeOf(program: Program, { order, readsFrom }: Execution): Outcome {
  const initial = (name: string): number => program.init?.get(name) ?? 0;
  const loads = order.filter(reads).sort((a, b) => a.id - b.id) as Access[];

  function loaded(load: Access): number {
    const store = readsFrom.get(load);
    return store && 'value' in store ? valueAt(store.thread, store.index, store.value) : initial(load.address);
  }
  /** The value of an operand just before instruction `index`. */
  function valueAt(thread: number, index: number, source: Source): number {
    if (typeof source === 'number') return source;
    const at = program.threads[thread].findLastIndex(
      (each, i) => i < index && 'register' in each && each.register === source,
    );
    const instruction = program.threads[thread][at];
    if (!instruction) return initial(`${thread}:${source}`);
    if (instruction.op === 'set') return valueAt(thread, at, instruction.value);
    return loaded(loads.find((load) => load.thread === thread && load.index === at) as Access);
  }

  const final = new Map(program.init);
  for (const event of order) {
    if (!isAccess(event)) continue;
    if (writes(event) && 'value' in event) final.set(event.address, valueAt(event.thread, event.index, event.value));
    else if (!final.has(event.address)) final.set(event.address, 0);
  }
  for (const [thread, instructions] of program.threads.entries()) {
    for (const each of instructions) {
      if ('register' in each && each.register)
        final.set(`${thread}:${each.register}`, valueAt(thread, Infinity, each.register));
    }
  }
  return { loads: loads.map(loaded), final };
}

/** Equal outcomes, and only those, have the same text: the loads, then the final state. */
export const showOutcome = ({ loads, final }: Outcome): string =>
  [`loads [${loads.join(' ')}]`, ...[...final].map(([name, value]) => `${name}=${value}`).sort()].join(', ');
