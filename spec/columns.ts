// Integers in typed arrays. A long log has millions, which as objects would fill the heap and slow its collector.

/** No index. */
export const NONE = -1;

/** Pages that are never written take no memory, so generous growth only saves copying. */
export function enlarged(data: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(4 * data.length);
  larger.set(data);
  return larger;
}

/** The numbers below `count`. */
export function upTo(count: number): number[] {
  const all: number[] = Array(count);
  for (let i = 0; i < count; i++) all[i] = i;
  return all;
}

export class Column {
  /** It is replaced as the column grows, and is longer than the column. */
  data = new Int32Array(16);
  length = 0;

  /** Returns its index. */
  push(item: number): number {
    if (this.length === this.data.length) this.data = enlarged(this.data);
    this.data[this.length] = item;
    return this.length++;
  }

  done(): Int32Array {
    return this.data.subarray(0, this.length);
  }
}

/** The same for any numbers. */
export class Floats {
  data = new Float64Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.data.length) {
      const full = this.data;
      this.data = new Float64Array(4 * full.length);
      this.data.set(full);
    }
    this.data[this.length++] = item;
  }

  done(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}

/** Row `i` is the items from `first[i]` up to `first[i + 1]`. */
export interface Rows {
  readonly first: Int32Array;
  readonly items: Int32Array;
}

export const row = ({ first, items }: Rows, i: number): Int32Array => items.subarray(first[i], first[i + 1]);

export class RowsBuilder {
  readonly items = new Column();
  private readonly first = new Column();

  /** What is pushed to `items` from now on is in a new row. */
  open(): void {
    this.first.push(this.items.length);
  }

  done(): Rows {
    this.open();
    return { first: this.first.done(), items: this.items.done() };
  }
}

/** For each item below `count`, the rows that have it, in order. */
export function transposed({ first, items }: Rows, count: number): Rows {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < items.length; i++) starts[items[i]]++;
  for (let item = 0; item < count; item++) starts[item + 1] += starts[item];
  const rows = new Int32Array(items.length);
  for (let at = first.length - 2; at >= 0; at--)
    for (let i = first[at]; i < first[at + 1]; i++) rows[--starts[items[i]]] = at;
  return { first: starts, items: rows };
}
