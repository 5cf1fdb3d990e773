/** A growable array of integers, outside the JavaScript heap. */
export class IntList {
  data = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.data.length) this.data = doubled(this.data);
    this.data[this.length++] = value;
  }
}

function doubled(data: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(data.length * 2);
  larger.set(data);
  return larger;
}

/** Numbers integer vectors of one width in the order of their arrival. It compares them exactly: no hash stands in. */
export class VectorSet {
  size = 0;
  private data: Int32Array;
  /** Open addressing. A slot holds a vector's number plus one. */
  private slots = new Int32Array(1024);

  constructor(private readonly width: number) {
    this.data = new Int32Array(512 * width);
  }

  /** The number of `vector`, which is the old `size` if it is new. */
  add(vector: Int32Array): number {
    const { width, data, slots } = this;
    const mask = slots.length - 1;
    let slot = this.hash(vector, 0) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const offset = (slots[slot] - 1) * width;
      let i = 0;
      while (i < width && data[offset + i] === vector[i]) i++;
      if (i === width) return slots[slot] - 1;
    }
    const offset = this.size * width;
    for (let i = 0; i < width; i++) data[offset + i] = vector[i];
    slots[slot] = ++this.size;
    this.reserve(1);
    return this.size - 1;
  }

  get(id: number, into: Int32Array): void {
    const { width, data } = this;
    for (let i = 0; i < width; i++) into[i] = data[id * width + i];
  }

  /** Makes room for `more` vectors. */
  reserve(more: number): void {
    while ((this.size + more) * this.width > this.data.length) this.data = doubled(this.data);
    let capacity = this.slots.length;
    while (this.size + more > capacity * 0.6) capacity *= 2;
    if (capacity === this.slots.length) return;
    const slots = new Int32Array(capacity);
    for (let id = 0; id < this.size; id++) {
      let slot = this.hash(this.data, id * this.width) & (capacity - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (capacity - 1);
      slots[slot] = id + 1;
    }
    this.slots = slots;
  }

  private hash(source: Int32Array, offset: number): number {
    let hash = 0;
    for (let i = 0; i < this.width; i++) {
      hash = Math.imul(hash ^ source[offset + i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}
