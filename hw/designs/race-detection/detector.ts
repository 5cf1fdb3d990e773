// Dai, Zhang, Wang, Li and Zhang, "Parallelized Race Detection Based on GPU Architecture": the forms that check an
// access in the step that makes it.
import { type Access, isAccess, pair, type TraceEvent, threadsOf } from '../../../spec/systems/races.js';
import type { Listing, Rules, Transition } from '../../machine/protocol.js';
import { type Clock, type Clocks, initialClocks, precedes, type Synchronisation, synchronised } from './clocks.js';
import { advanced, type Counters, extended, interpreter } from './program.js';

/** An access, with a copy of its thread's clock. */
export interface Stamped extends Access {
  readonly clock: Clock;
}

/** The way from one thread to the history. */
export interface Lane {
  /** The collection buffers in use, the older first. */
  readonly buffers: readonly (readonly Stamped[])[];
  readonly ring: readonly Stamped[];
  /** In the history, and not yet in a batch. */
  readonly held: Stamped | null;
}

/** The state of every form. The simpler ones leave the batches and the lanes empty. */
export interface Detection {
  readonly pcs: Counters;
  readonly clocks: Clocks;
  readonly lanes: readonly Lane[];
  /** FIFO queues, by name. */
  readonly history: Readonly<Record<string, readonly Stamped[]>>;
  readonly batch: readonly Stamped[];
  /** What is left of the batch on the GPU. */
  readonly running: readonly Stamped[];
  readonly report: readonly string[];
  /** For the specification alone: the execution, and each thread's accesses as they reached the history. */
  readonly trace: readonly TraceEvent[];
  readonly arrived: readonly (readonly string[])[];
}

function describe(event: TraceEvent): string {
  if (isAccess(event)) return `record ${event.id}`;
  if (event.kind === 'barrier') return `barrier of threads ${event.threads.map((t) => t + 1).join(', ')}`;
  return `${event.kind} ${'lock' in event ? event.lock : `thread ${event.child + 1}`}`;
}

/** Algorithm 1, with a queue of reads and a queue of writes for each thread. */
export class Sequential implements Rules<Detection> {
  actors: readonly string[];
  readonly initial: Detection;
  protected readonly nextEvents: (pcs: Counters) => TraceEvent[];
  /** Of each queue of the history. */
  protected readonly capacity: number = Infinity;

  constructor(program: Listing) {
    this.actors = program.map((_, t) => `thread ${t + 1}`);
    this.nextEvents = interpreter(program);
    this.initial = {
      pcs: program.map(() => 0),
      clocks: initialClocks(program.length),
      lanes: program.map(() => ({ buffers: [], ring: [], held: null })),
      history: {},
      batch: [],
      running: [],
      report: [],
      trace: [],
      arrived: program.map(() => []),
    };
  }

  *transitions(state: Detection): Iterable<Transition<Detection>> {
    const { pcs, clocks, trace } = state;
    for (const event of this.nextEvents(pcs)) {
      const moved = { ...state, pcs: advanced(pcs, event), trace: extended(trace, event) };
      const next = isAccess(event)
        ? this.record(moved, { ...event, clock: clocks.threads[event.thread] })
        : { ...moved, clocks: this.synchronise(clocks, event) };
      if (next) yield { actor: this.actors[threadsOf(event)[0]], action: describe(event), next };
    }
  }

  waiting({ pcs }: Detection): string[] {
    return this.nextEvents(pcs).map((event) => `${this.actors[threadsOf(event)[0]]} cannot ${describe(event)}`);
  }

  protected synchronise(clocks: Clocks, event: Synchronisation): Clocks {
    return synchronised(clocks, event);
  }

  /** Like every step that can block, it gives nothing while it does. */
  protected record(state: Detection, record: Stamped): Detection | undefined {
    const inserted = this.insert(state, record);
    return inserted && this.detect(inserted, record);
  }

  /** Ours: a full queue drops its oldest entry, but not under a running batch. */
  protected insert(state: Detection, record: Stamped): Detection | undefined {
    const { history, running, arrived } = state;
    const { thread, kind, address, id } = record;
    const name = this.queue(thread, kind, address);
    const queue = [...(history[name] ?? []), record];
    if (queue.length > this.capacity && running.length > 0) return undefined;
    return {
      ...state,
      history: { ...history, [name]: queue.slice(-this.capacity) },
      arrived: arrived.with(thread, [...arrived[thread], id]),
    };
  }

  /** The report is a set, since each record of a pair may find the other. */
  protected detect(state: Detection, record: Stamped): Detection {
    const report = new Set(state.report);
    for (const thread of state.pcs.keys())
      for (const kind of thread === record.thread ? [] : this.rivals(record))
        for (const stored of state.history[this.queue(thread, kind, record.address)] ?? [])
          if (this.sameAddress(stored, record) && !this.ordered(stored, record, state))
            report.add(pair(stored, record));
    return { ...state, report: [...report].sort() };
  }

  protected queue(thread: number, kind: Access['kind'], _address: string): string {
    return `${kind}s of thread ${thread + 1}`;
  }

  protected rivals({ kind }: Stamped): Access['kind'][] {
    return kind === 'read' ? ['write'] : ['read', 'write'];
  }

  protected sameAddress(stored: Stamped, record: Stamped): boolean {
    return stored.address === record.address;
  }

  /** Either way round, because records need not arrive in the order of their execution. */
  protected ordered(stored: Stamped, record: Stamped, _: Detection): boolean {
    return precedes(stored.clock, record.clock) || precedes(record.clock, stored.clock);
  }
}

/** Section 3.1.1. The hash is ours: x and y share one of two buckets, and z has the other. */
export class Hashed extends Sequential {
  protected override queue(thread: number, kind: Access['kind'], address: string): string {
    return `${super.queue(thread, kind, address)} in bucket ${(address.charCodeAt(0) >> 1) % 2}`;
  }
}
