// Shared memory with a FIFO store buffer for each thread: the x86-TSO machine of Owens, Sarkar and Sewell.
// Under sequential consistency stores go straight to memory, and the buffers stay empty.

import { equal, type Interner, show } from './data.js';
import { ModelError } from './errors.js';
import type { Cell, Shared } from './instructions.js';
import { asKey, isPrimitive } from './numbering.js';

export const memoryModels = ['sc', 'tso'] as const;
export type MemoryModel = (typeof memoryModels)[number];

export interface Location extends Cell<unknown> {
  readonly address: number;
  readonly writes: Map<unknown, Write>;
}

export interface Write {
  readonly id: number;
  readonly location: Location;
  readonly value: unknown;
}

const hasNaN = (value: unknown): boolean =>
  isPrimitive(value) ? Number.isNaN(value) : Object.values(value as object).some(hasNaN);

/** All the cells, writes and memories of one machine, each made once so that it can be known by a number. */
export class Memories {
  readonly locations = new Map<string, Location>();
  readonly all: Memory[] = [];
  private readonly byKey = new Map<string, Memory>();
  private writeCount = 0;

  constructor(private readonly data: Interner) {}

  locate(cell: Cell<unknown>): Location {
    if (typeof cell?.name !== 'string' || !('initial' in cell)) throw new ModelError(`${show(cell)} is not a cell`);
    const { name } = cell;
    const known = this.locations.get(name);
    if (known && !equal(known.initial, cell.initial))
      throw new ModelError(`two different cells are named ${show(name)}`);
    if (known) return known;
    const location = { name, initial: this.data.of(cell.initial), address: this.locations.size, writes: new Map() };
    this.locations.set(name, location);
    return location;
  }

  write(location: Location, contents: unknown): Write {
    const value = this.data.of(contents);
    const write = location.writes.get(asKey(value));
    if (write) return write;
    if (hasNaN(value))
      throw new ModelError(
        `${show(value)} was stored in the cell ${show(location.name)}; NaN comes of arithmetic on undefined, such as a misspelt field`,
      );
    const first = { id: this.writeCount++, location, value };
    location.writes.set(asKey(value), first);
    return first;
  }

  /** Runs `body` on a scratch copy of the memory that `peek` shows. */
  draft<T>(peek: (location: Location) => unknown, body: (shared: Shared) => T): { result: T; writes: Write[] } {
    const written = new Map<Location, Write>();
    const result = body({
      get: (cell) => {
        const location = this.locate(cell);
        return (written.has(location) ? written.get(location)?.value : peek(location)) as never;
      },
      set: (cell, value) => {
        written.set(this.locate(cell), this.write(this.locate(cell), value));
      },
    });
    return { result, writes: [...written.values()] };
  }

  memory(shared: readonly (Write | undefined)[], buffers: readonly (readonly Write[])[]): Memory {
    const ids: number[] = [];
    for (const write of shared) if (write) ids.push(write.id);
    for (const buffer of buffers) {
      ids.push(-1);
      for (const write of buffer) ids.push(write.id);
    }
    const key = ids.join();
    let memory = this.byKey.get(key);
    if (!memory) {
      memory = new Memory(this, this.all.length, shared, buffers);
      this.all.push(memory);
      this.byKey.set(key, memory);
    }
    return memory;
  }
}

/** An immutable state of memory. Each remembers where its writes led, so a search pays for a change only once. */
export class Memory {
  private readonly successors = new Map<number, Memory>();

  constructor(
    private readonly memories: Memories,
    readonly id: number,
    /** By address. A cell that holds its initial value has no entry. */
    private readonly shared: readonly (Write | undefined)[],
    readonly buffers: readonly (readonly Write[])[],
  ) {}

  peek({ address, initial }: Location): unknown {
    const write = address < this.shared.length ? this.shared[address] : undefined;
    return write ? write.value : initial;
  }

  /** A thread sees its own newest buffered store, and otherwise memory. */
  load(thread: number, location: Location): unknown {
    const buffer = this.buffers[thread];
    for (let i = buffer.length - 1; i >= 0; i--) if (buffer[i].location === location) return buffer[i].value;
    return this.peek(location);
  }

  /** Those of the writes that change something. */
  changes(writes: readonly Write[]): Write[] {
    return writes.filter(({ location, value }) => !Object.is(value, this.peek(location)));
  }

  writeAll(writes: readonly Write[]): Memory {
    const shared = [...this.shared];
    for (const write of writes)
      shared[write.location.address] = Object.is(write.value, write.location.initial) ? undefined : write;
    return writes.length === 0 ? this : this.memories.memory(shared, this.buffers);
  }

  write(write: Write): Memory {
    const key = write.id << 8;
    return this.successors.get(key) ?? this.remember(key, this.writeAll([write]));
  }

  enqueue(thread: number, write: Write): Memory {
    const key = (write.id << 8) + thread + 1;
    return this.successors.get(key) ?? this.remember(key, this.buffering(thread, [...this.buffers[thread], write]));
  }

  /** The oldest buffered store of `thread` reaches memory. */
  flush(thread: number): Memory {
    const key = -thread - 1;
    const buffer = this.buffers[thread];
    return this.successors.get(key) ?? this.remember(key, this.buffering(thread, buffer.slice(1)).write(buffer[0]));
  }

  private buffering(thread: number, buffer: readonly Write[]): Memory {
    return this.memories.memory(this.shared, this.buffers.with(thread, buffer));
  }

  private remember(key: number, memory: Memory): Memory {
    this.successors.set(key, memory);
    return memory;
  }
}
