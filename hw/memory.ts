// Shared memory with a FIFO store buffer for each thread: the x86-TSO machine of Owens, Sarkar and Sewell.
// Under sequential consistency stores go straight to memory, and the buffers stay empty.
import { type Interner, show } from './data.js';
import { ModelError } from './errors.js';
import type { Cell } from './instructions.js';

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
    const initial = this.data.of(cell.initial);
    const location = this.locations.get(name) ?? { name, initial, address: this.locations.size, writes: new Map() };
    if (location.initial !== initial) throw new ModelError(`two different cells are named ${show(name)}`);
    this.locations.set(name, location);
    return location;
  }

  write(location: Location, contents: unknown): Write {
    const value = this.data.of(contents);
    const write = location.writes.get(value) ?? { id: this.writeCount++, location, value };
    location.writes.set(value, write);
    return write;
  }

  memory(shared: readonly (Write | undefined)[], buffers: readonly (readonly Write[])[]): Memory {
    let key = '';
    for (const write of shared) if (write) key += `${write.id},`;
    for (const buffer of buffers) key += `|${buffer.map((write) => write.id)}`;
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

  write(write: Write): Memory {
    const key = write.id << 8;
    return this.successors.get(key) ?? this.remember(key, this.applied(write), this.buffers);
  }

  enqueue(thread: number, write: Write): Memory {
    const key = (write.id << 8) + thread + 1;
    const { buffers } = this;
    return (
      this.successors.get(key) ?? this.remember(key, this.shared, buffers.with(thread, [...buffers[thread], write]))
    );
  }

  /** The oldest buffered store of `thread` reaches memory. */
  flush(thread: number): Memory {
    const key = -thread - 1;
    const buffer = this.buffers[thread];
    return (
      this.successors.get(key) ??
      this.remember(key, this.applied(buffer[0]), this.buffers.with(thread, buffer.slice(1)))
    );
  }

  private applied(write: Write): (Write | undefined)[] {
    const shared = [...this.shared];
    shared[write.location.address] = write.value === write.location.initial ? undefined : write;
    return shared;
  }

  private remember(key: number, shared: readonly (Write | undefined)[], buffers: Memory['buffers']): Memory {
    const memory = this.memories.memory(shared, buffers);
    this.successors.set(key, memory);
    return memory;
  }
}
