// What sharing costs. Each cell is a cache line of its own, and a cache never evicts one.
import { OutOfBudget } from '../../spec/deciders/budget.js';
import { MAX_CELLS } from './memory.js';

interface Line<Core> {
  readonly holders: Set<Core>;
  /** When its latest writer has it. Writers queue for a line, which is what makes a shared counter a bottleneck. */
  settled: number;
}

export class Caches<Core> {
  private readonly lines = new Map<string, Line<Core>>();

  constructor(private readonly miss: number) {}

  /** When an access that starts at `now` is done. The first to touch a cell finds it in its cache. */
  access(core: Core, name: string, writes: boolean, now: number): number {
    const line = this.lines.get(name);
    if (!line) {
      if (this.lines.size === MAX_CELLS) throw new OutOfBudget('memory');
      this.lines.set(name, { holders: new Set([core]), settled: now });
      return now;
    }
    const { holders } = line;
    if (holders.has(core) && (!writes || holders.size === 1)) return now;
    const done = Math.max(now, line.settled) + this.miss;
    if (writes) {
      holders.clear();
      line.settled = done;
    }
    holders.add(core);
    return done;
  }
}
