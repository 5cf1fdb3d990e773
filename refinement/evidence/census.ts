// Where the states of a search that ran out of room came from.
import { inspect } from 'node:util';
import { Machine } from '../../hw/machine/machine.js';
import type { System } from '../../hw/machine/system.js';
import type { Thread } from '../../hw/machine/thread.js';

export interface Variety {
  readonly kind: 'cell' | 'field';
  readonly name: string;
  /** How many different values it had. For a field, that is in a sample of its thread's states. */
  readonly values: number;
}

const [SAMPLE, SHOWN] = [500, 3];

function* fieldsOf(thread: Thread<unknown>): Generator<[string, unknown]> {
  const resting = thread.nodes.filter(({ kind }) => kind === 'checkpoint' || kind === 'loop');
  for (const node of resting.filter((_, i) => (resting.length - 1 - i) % Math.ceil(resting.length / SAMPLE) === 0)) {
    const { instruction } = thread.runner.pausedAt(node);
    const state =
      instruction.kind === 'checkpoint'
        ? instruction.state()
        : { transaction: 'state' in instruction && instruction.state };
    const { local = {}, transaction } = state as { local?: object; transaction?: object };
    yield* Object.entries(transaction ?? {});
    for (const [name, value] of Object.entries(local)) yield [`local.${name}`, value];
  }
}

/** The cells, and the fields of transactions, that had the most different values. */
export function census(system?: System<unknown>): Variety[] {
  if (!(system instanceof Machine)) return [];
  const cells = Array.from(system.memories.locations.values(), ({ name, initial, writes }): Variety => {
    return { kind: 'cell', name, values: writes.size + (writes.has(initial) ? 0 : 1) };
  });
  const seen = new Map<string, Set<string>>();
  for (const thread of system.threads) {
    for (const [name, value] of fieldsOf(thread))
      seen.set(name, (seen.get(name) ?? new Set<string>()).add(inspect(value, { depth: 4 })));
  }
  const fields = Array.from(seen, ([name, values]): Variety => ({ kind: 'field', name, values: values.size }));
  return [cells, fields].flatMap((all) =>
    all
      .filter(({ values }) => values > 1)
      .sort((a, b) => b.values - a.values)
      .slice(0, SHOWN),
  );
}
