// The forms in which detection lags behind the program. Ours: the sizes, and the flush when the program exits.
import type { Listing, Transition } from '../../machine/protocol.js';
import { type Detection, Hashed, type Lane, type Stamped } from './detector.js';

const [BATCH, BUFFER, RING] = [2, 2, 3];

const ids = (records: readonly Stamped[]): string => records.map(({ id }) => id).join(', ');

const withLane = (state: Detection, t: number, change: Partial<Lane>): Detection => ({
  ...state,
  lanes: state.lanes.with(t, { ...state.lanes[t], ...change }),
});

/** Section 3.1.2: a GPU thread for each record of a batch, in any order. */
export class Batched extends Hashed {
  constructor(program: Listing) {
    super(program);
    this.actors = [...this.actors, 'GPU'];
  }

  override *transitions(state: Detection): Iterable<Transition<Detection>> {
    yield* super.transitions(state);
    const { batch, running, lanes } = state;
    for (const [i, record] of running.entries()) {
      const next = this.detect({ ...state, running: running.toSpliced(i, 1) }, record);
      yield { actor: 'GPU', action: `detect ${record.id}`, next };
    }
    if (running.length > 0 || batch.length === 0) return;
    const drained = lanes.every(({ buffers, ring, held }) => buffers.length === 0 && ring.length === 0 && !held);
    if (batch.length === BATCH || (drained && this.flushing(state)))
      yield { actor: 'GPU', action: `launch ${ids(batch)}`, next: this.launch(state) };
  }

  protected override record(state: Detection, record: Stamped): Detection | undefined {
    const inserted = this.insert(state, record);
    return inserted && this.submit(inserted, record);
  }

  /** A batch has no order, so it is kept sorted. */
  protected submit(state: Detection, record: Stamped): Detection | undefined {
    if (state.batch.length === BATCH) return undefined;
    return { ...state, batch: [...state.batch, record].sort((a, b) => (a.id < b.id ? -1 : 1)) };
  }

  protected launch(state: Detection): Detection {
    return { ...state, running: state.batch, batch: [] };
  }

  protected flushing({ pcs }: Detection): boolean {
    return this.nextEvents(pcs).length === 0;
  }
}

/** Section 3.2.1: two collection buffers and a ring for each thread, and one history worker. */
export class Pipelined extends Batched {
  constructor(program: Listing) {
    super(program);
    this.actors = [...this.actors, ...new Set(program.map((_, t) => this.worker(t)))];
  }

  override *transitions(state: Detection): Iterable<Transition<Detection>> {
    yield* super.transitions(state);
    for (const [t, { buffers, ring, held }] of state.lanes.entries()) {
      const at = this.nextToShip(buffers);
      const buffer = buffers[at];
      if (buffer && ring.length + buffer.length <= RING && (buffer.length === BUFFER || this.flushing(state))) {
        const next = withLane(state, t, { buffers: buffers.toSpliced(at, 1), ring: [...ring, ...buffer] });
        yield { actor: this.actors[t], action: `ship ${ids(buffer)}`, next };
      }
      const actor = this.worker(t);
      if (held) {
        const next = this.submit(withLane(state, t, { held: null }), held);
        if (next) yield { actor, action: `submit ${held.id}`, next };
      } else if (ring.length > 0 && !state.lanes.some((lane, u) => lane.held && this.worker(u) === actor)) {
        const next = this.insert(withLane(state, t, { ring: ring.slice(1), held: ring[0] }), ring[0]);
        if (next) yield { actor, action: `insert ${ring[0].id}`, next };
      }
    }
  }

  protected override record(state: Detection, record: Stamped): Detection | undefined {
    const { buffers } = state.lanes[record.thread];
    const active = buffers.at(-1);
    if (active && active.length < BUFFER)
      return withLane(state, record.thread, { buffers: buffers.with(-1, [...active, record]) });
    return buffers.length < 2 ? withLane(state, record.thread, { buffers: [...buffers, [record]] }) : undefined;
  }

  protected nextToShip(_: Lane['buffers']): number {
    return 0;
  }

  protected worker(_thread: number): string {
    return 'worker';
  }
}

/** Section 3.2.2: a history worker for each thread. */
export class DataParallel extends Pipelined {
  protected override worker(thread: number): string {
    return `worker ${thread + 1}`;
  }
}
