// The validator's questions about who comes before whom, and who sees whom.
import type { Key, Transaction, TxId } from '../history/history.js';
import type { Rules } from './problem.js';

export function insist(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Error(`tmspec found a wrong witness (${fault}); please report this history`);
}

/** The transactions of a witness, in its order. */
export interface Timeline {
  readonly id: readonly TxId[];
  readonly process: (number | undefined)[];
  readonly start: number[];
  readonly end: number[];
}

/** Nothing that a transaction must see lies between its snapshot and it, or after it. */
export function checkPrecedence(
  { id, process, start, end }: Timeline,
  snapshots: readonly number[],
  { realTime, sessions }: Rules,
): void {
  const groups = new Map<number, number[]>(realTime ? [[0, id.map((_, at) => at)]] : []);
  for (const [at, each] of sessions && !realTime ? process.entries() : [])
    if (each !== undefined && !groups.get(each)?.push(at)) groups.set(each, [at]);
  for (const group of groups.values()) {
    /** The earliest end from each member on. */
    const earliest = new Float64Array(group.length + 1).fill(Infinity);
    for (let i = group.length - 1; i >= 0; i--) earliest[i] = Math.min(end[group[i]], earliest[i + 1]);
    group.forEach((at, i) => {
      let unseen = i;
      while (unseen > 0 && group[unseen - 1] >= snapshots[at]) unseen--;
      if (earliest[unseen] < start[at])
        insist(false, `T${id[at]} is out of ${realTime ? 'real-time' : 'session'} order`);
    });
  }
}

/** What the transaction in hand sees, where that is no prefix: the least set that has its sources and meets the axioms. */
export class Past {
  private readonly written: Key[][] = [];
  private readonly seenBy: Int32Array;
  private at = -1;
  /** The places from here on have been looked at. Of those seen: each session's latest start, and the keys written. */
  private frontier = 0;
  private readonly latest = new Map<number | undefined, number>();
  private readonly keys = new Set<Key>();

  constructor(
    private readonly rules: Rules,
    private readonly sees: readonly (readonly number[])[],
    private readonly timeline: Timeline,
  ) {
    insist(
      sees.length === timeline.id.length && sees.every((places, at) => places.every((place) => place < at)),
      'what is seen',
    );
    this.seenBy = new Int32Array(sees.length).fill(-1);
  }

  /** Takes the next transaction in hand. */
  add({ accesses }: Transaction): void {
    if (this.rules.visibility === 'parallel')
      this.written.push(accesses.filter(({ type }) => type !== 'read').map(({ key }) => key));
    this.frontier = ++this.at;
    if (this.latest.size > 0) this.latest.clear();
    if (this.keys.size > 0) this.keys.clear();
    this.inherit(this.at);
  }

  has(place: number): boolean {
    if (this.rules.visibility === 'atomic') return this.isSeen(place);
    while (this.seenBy[place] !== this.at && this.frontier > place) {
      if (!this.isSeen(--this.frontier)) continue;
      this.seenBy[this.frontier] = this.at;
      this.inherit(this.frontier);
    }
    return this.seenBy[place] === this.at;
  }

  private isSeen(place: number): boolean {
    const { process, end } = this.timeline;
    return (
      this.seenBy[place] === this.at ||
      (this.latest.size > 0 && end[place] < (this.latest.get(process[place]) ?? -Infinity)) ||
      (this.keys.size > 0 && this.written[place].some((key) => this.keys.has(key)))
    );
  }

  private inherit(place: number): void {
    const process = this.timeline.process[place];
    for (const source of this.sees[place]) this.seenBy[source] = this.at;
    for (const key of this.written[place] ?? []) this.keys.add(key);
    if (this.rules.sessions && process !== undefined)
      this.latest.set(process, Math.max(this.timeline.start[place], this.latest.get(process) ?? -Infinity));
  }
}
