/** Gives back integers in the order of their priorities, the least first. */
export class Heap {
  private readonly items: number[] = [];

  constructor(private readonly priority: ArrayLike<number>) {}

  push(item: number): void {
    const { items, priority } = this;
    let at = items.push(item) - 1;
    for (; at > 0 && priority[items[(at - 1) >> 1]] > priority[item]; at = (at - 1) >> 1)
      items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  pop(): number | undefined {
    const { items, priority } = this;
    const least = items[0];
    const last = items.pop();
    if (last === undefined || items.length === 0) return last;
    let at = 0;
    for (let child = 1; child < items.length; at = child, child = 2 * at + 1) {
      if (child + 1 < items.length && priority[items[child + 1]] < priority[items[child]]) child++;
      if (priority[items[child]] >= priority[last]) break;
      items[at] = items[child];
    }
    items[at] = last;
    return least;
  }
}
