// The event-driven wrapper (section 3.2): a write starts a round, and an event passes from each consumer to the next.
import type { Transition } from '../../machine/protocol.js';
import { type Ram, type Request, WRAPPER, Wrapper } from './wrapper.js';

export interface Selection {
  /** The producers' dependencies in the order of their turns, the current one first. */
  readonly rotation: readonly string[];
  /** 0 is the write, and i the read of the ith consumer. */
  readonly slot: number;
  /** One idle cycle in a slot stands for any number. */
  readonly stalled: boolean;
}

export type Step = Transition<Ram<Selection>>;

export class EventDriven extends Wrapper<Selection> {
  protected configure(): Selection {
    return { rotation: this.compile(), slot: 0, stalled: false };
  }

  /** Ours: the rotation has a turn for each write, at a point where that write and its reads are next in their threads. */
  protected compile(): string[] {
    const left = this.uses.map((own) => [...own]);
    const rotation: string[] = [];
    for (;;) {
      const writes = left.filter(([next]) => next?.write).map(([next]) => next.dependency);
      const due = (name: string): boolean => this.consumers(name).every((t) => left[t][0]?.dependency === name);
      const turn = writes.find(due) ?? writes[0];
      if (turn === undefined) return rotation;
      rotation.push(turn);
      for (const own of left) if (own[0]?.dependency === turn) own.shift();
    }
  }

  protected *serve(state: Ram<Selection>, requests: readonly Request[]): Iterable<Step> {
    const { rotation, slot } = state.guard;
    const selected = ({ port, write, dependency, thread }: Request): boolean =>
      port === 'guarded' &&
      dependency === rotation[0] &&
      (slot === 0 ? write : thread === this.consumers(dependency)[slot - 1]);
    const request = requests.find(selected);
    if (request) yield this.grant(state, request, this.advance(state.guard));
    else yield* slot === 0 ? this.idleProducer(state, requests) : this.lateConsumer(state);
  }

  /** The selection logic blocks until the current producer writes. */
  protected *idleProducer(_state: Ram<Selection>, _requests: readonly Request[]): Iterable<Step> {}

  /** Ours: a slot waits for its consumer. */
  protected *lateConsumer(state: Ram<Selection>): Iterable<Step> {
    if (state.guard.stalled) return;
    const guard = { ...state.guard, stalled: true };
    yield { actor: WRAPPER, action: `stall in slot ${guard.slot}`, next: { ...state, cycle: state.cycle + 1, guard } };
  }

  protected advance({ rotation, slot }: Selection): Selection {
    if (slot < this.lastSlot(rotation[0])) return { rotation, slot: slot + 1, stalled: false };
    return { rotation: [...rotation.slice(1), rotation[0]], slot: 0, stalled: false };
  }

  protected lastSlot(dependency: string): number {
    return this.consumers(dependency).length;
  }
}
