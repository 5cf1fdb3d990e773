import { IntList } from '../../search/vectors.js';

/** Numbers sequences of natural numbers in the order of their arrival. It keeps a byte for each small one, and compares exactly. */
export class SequenceSet {
  size = 0;
  private bytes = new Uint8Array(1 << 12);
  /** Where the sequence that is being written ends. It lies after the last of the set. */
  private end = 0;
  private readonly starts = new IntList();
  /** Open addressing. A slot is a number plus one, then its hash. */
  private slots = new Int32Array(256);
  private hash = 0;
  private cursor = 0;

  constructor() {
    this.starts.push(0);
  }

  write(number: number): void {
    if (this.end + 5 > this.bytes.length) {
      const larger = new Uint8Array(2 * this.bytes.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const hash = Math.imul(this.hash ^ (number + 1), 0x9e3779b1);
    this.hash = hash ^ (hash >>> 15);
    let rest = number;
    for (; rest > 127; rest >>>= 7) this.bytes[this.end++] = 128 | (rest & 127);
    this.bytes[this.end++] = rest;
  }

  /** The number of the sequence that has been written. If it is new, that is the old `size`, or -1 unless it is `kept`. */
  finish(kept = true): number {
    const { bytes, slots, hash, end } = this;
    const starts = this.starts.data;
    const start = starts[this.size];
    [this.hash, this.end] = [0, start];
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot] - 1;
      if (slots[slot + 1] !== hash || starts[id + 1] - starts[id] !== end - start) continue;
      let i = start;
      for (let j = starts[id]; i < end && bytes[i] === bytes[j]; j++) i++;
      if (i === end) return id;
    }
    if (!kept) return -1;
    this.end = end;
    this.starts.push(end);
    slots[slot] = ++this.size;
    slots[slot + 1] = hash;
    if (3 * this.size > slots.length) this.grow();
    return this.size - 1;
  }

  /** Makes `read` give the numbers of this sequence in turn. */
  open(id: number): void {
    this.cursor = this.starts.data[id];
  }

  read(): number {
    let number = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.cursor++];
      number |= (byte & 127) << shift;
      if (byte < 128) return number;
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let slot = old[from + 1] & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
