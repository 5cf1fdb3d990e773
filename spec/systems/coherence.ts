// What it is for caches to be coherent. Each definition says what is wrong, if anything.

/** Invalid, shared or exclusive. */
export type Permission = 'I' | 'S' | 'X';

export const covers = (held: Permission, needed: Permission): boolean =>
  held === needed || held === 'X' || needed === 'I';

/** One cache's standing in one unit of coherence, such as a block or a region. */
export interface Standing {
  readonly cache: string;
  readonly holds: Permission;
  /** What the directory believes it to hold. */
  readonly recorded: Permission;
  readonly hasData: boolean;
}

/** A unit has one writer and no other holder, or only readers. */
export function singleWriter(unit: string, standings: readonly Standing[]): string | undefined {
  const writer = standings.find(({ holds }) => holds === 'X');
  const other = standings.find((each) => each !== writer && each.holds !== 'I');
  return writer && other && `${writer.cache} may write ${unit} while ${other.cache} holds it in ${other.holds}.`;
}

/** Data is cached only under a permission, and the directory records at least that permission. */
export function inclusion(unit: string, standings: readonly Standing[]): string | undefined {
  for (const { cache, holds, recorded, hasData } of standings) {
    if (hasData && holds === 'I') return `${cache} caches data of ${unit} without a permission.`;
    if (!covers(recorded, holds)) return `${cache} holds ${unit} in ${holds}, but the directory records ${recorded}.`;
  }
  return undefined;
}

interface Performed {
  readonly cache: string;
  readonly write: boolean;
  readonly block: string;
  readonly value: number;
}

/** All that the data-value property remembers of the accesses so far. Blocks start at 0. */
export interface Witness {
  readonly latest: Readonly<Record<string, number>>;
  readonly fault?: string;
}

export const lastWritten = ({ latest }: Witness, block: string): number => latest[block] ?? 0;

/** Data value: every read returns the last write performed to its block. */
export function observe(witness: Witness, { cache, write, block, value }: Performed): Witness {
  if (write) return { ...witness, latest: { ...witness.latest, [block]: value } };
  const expected = lastWritten(witness, block);
  if (value === expected || witness.fault) return witness;
  return { ...witness, fault: `${cache} read ${value} from ${block}, whose latest value is ${expected}.` };
}

/** While a cache waits, some step other than an eviction is possible: nothing obliges an eviction to happen. */
export function noDeadlock(waiting: readonly string[], steps: Iterable<{ evicts: boolean }>): string | undefined {
  if (waiting.length === 0) return undefined;
  for (const { evicts } of steps) if (!evicts) return undefined;
  return `${waiting.join(', and ')}. Nothing can happen, unless it is an eviction.`;
}
