interface Slot<T> {
  readonly time: number;
  readonly order: number;
  readonly item: T;
}

const before = <T>(a: Slot<T>, b: Slot<T>): boolean => (a.time === b.time ? a.order < b.order : a.time < b.time);

/** What is to happen, earliest first; at equal times, in the order of adding. A binary heap. */
export class Agenda<T> {
  private readonly heap: Slot<T>[] = [];
  private added = 0;

  add(time: number, item: T): void {
    const { heap } = this;
    const slot = { time, order: this.added++, item };
    let at = heap.length;
    for (; at > 0 && before(slot, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = slot;
  }

  take(): Slot<T> | undefined {
    const { heap } = this;
    const last = heap.pop();
    if (!last || heap.length === 0) return last;
    const first = heap[0];
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && before(heap[child + 1], heap[child])) child++;
      if (!before(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return first;
  }
}
