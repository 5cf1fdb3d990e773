// Watches the gates of a model from outside, so that their rules become invariants. A correct run gains no step.

import {
  atomically,
  type Cell,
  cell,
  cells,
  type Instruction,
  type Steps,
  store,
} from '../../../hw/machine/instructions.js';
import type { Invariant, TmModel, Transaction } from '../../../hw/machine/tm.js';
import { intercepted, Wrapper } from '../wrapper.js';
import type { Occupancy } from './gate.js';

/** By gate, the slots that clients have taken less those that they have given back. */
const taken = cells('taken', 0);
const overrun = cell('overrun', false);
const leaked = cell('leaked', false);

type Update = Extract<Instruction, { kind: 'cas' | 'rmw' }>;

class Audited extends Wrapper {
  /** For each gate, the slots that this attempt holds. */
  readonly slots: number[];

  constructor(
    inner: Transaction,
    readonly gates: readonly string[],
  ) {
    super(inner);
    this.slots = gates.map(() => 0);
  }

  override *begin(): Steps {
    yield* this.watched(super.begin());
  }

  override *commit(): Steps {
    yield* this.ending(super.commit());
  }

  override *rollback(): Steps {
    yield* this.ending(super.rollback());
  }

  *ending(steps: Steps): Steps {
    yield* this.watched(steps);
    if (this.slots.some((count) => count !== 0)) yield* store(leaked, true);
  }

  *watched(steps: Steps): Steps {
    yield* intercepted(steps, (instruction) => this.execute(instruction));
  }

  *execute(instruction: Instruction): Steps<unknown> {
    const updates = instruction.kind === 'cas' || instruction.kind === 'rmw';
    return updates && this.gates.includes(instruction.cell.name) ? yield* this.update(instruction) : yield instruction;
  }

  *update(instruction: Update): Steps<unknown> {
    const gate = instruction.cell as Cell<Occupancy>;
    const [response, change] = yield* atomically(`${instruction.kind} ${gate.name}`, ({ get, set }) => {
      const before = get(gate);
      // Words are interned, so the one that was loaded is identical to an equal one.
      if (instruction.kind === 'cas' && before !== instruction.expected) return [false, 0] as const;
      const after = (instruction.kind === 'cas' ? instruction.value : instruction.update(before as never)) as Occupancy;
      const change = after.active - before.active;
      set(gate, after);
      set(taken(gate.name), get(taken(gate.name)) + change);
      if (change > 0 && before.active >= before.quota) set(overrun, true);
      return [instruction.kind === 'cas' || before, change] as const;
    });
    this.slots[this.gates.indexOf(gate.name)] += change;
    return response;
  }
}

export interface GatedModel extends TmModel {
  gates(threads: number): readonly Cell<Occupancy>[];
}

export function audited(model: GatedModel): TmModel {
  const everyGate =
    (holds: (word: Occupancy, slots: number) => boolean): Invariant =>
    (peek, { threads }) =>
      model.gates(threads).every((gate) => holds(peek(gate), peek(taken(gate.name))));
  const counted = everyGate(({ active }, slots) => active === slots);
  const parts: Record<string, Invariant> = {
    ...model.invariants,
    'slot-accounting': (peek, scope) => !peek(leaked) && counted(peek, scope),
    'admission-bound': (peek) => !peek(overrun),
    'positive-quota': everyGate(({ quota }) => quota >= 1),
  };
  return {
    ...model,
    transaction: (context) =>
      new Audited(
        model.transaction(context),
        model.gates(context.threads).map(({ name }) => name),
      ),
    invariants: {
      ...parts,
      'sound-gate': (peek, scope) => Object.values(parts).every((holds) => holds(peek, scope)),
      'within-quota': everyGate(({ active, quota }) => active <= quota),
    },
  };
}
