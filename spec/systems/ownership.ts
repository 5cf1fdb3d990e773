// A region that only its owner may write, as a monitor of completed operations. The region starts at 0.

export type RegionEvent =
  | { readonly kind: 'acquire'; readonly core: number; readonly exclusive: boolean }
  | { readonly kind: 'release'; readonly core: number }
  | { readonly kind: 'read' | 'write'; readonly core: number; readonly value: number };

export interface Ownership {
  readonly holder: { readonly core: number; readonly exclusive: boolean } | null;
  /** The value that was last released, then those written since. */
  readonly values: readonly number[];
  /** The first breach of each property. */
  readonly faults: { readonly oneWriter?: string; readonly freshReads?: string };
}

export const unowned: Ownership = { holder: null, values: [0], faults: {} };

/**
 * One writer: a region has one holder at a time, and nobody else writes it. Fresh reads: a read returns the latest write,
 * except that during another core's hold it may be as old as the last release, and is refused if that hold is exclusive.
 */
export function monitor(seen: Ownership, event: RegionEvent): Ownership {
  const { holder, values, faults } = seen;
  const core = `Core ${event.core + 1}`;
  const rival = holder && holder.core !== event.core ? holder : undefined;
  const breach = (found: Ownership['faults']): Ownership => ({ ...seen, faults: { ...found, ...faults } });
  if (event.kind === 'acquire') {
    if (rival) return breach({ oneWriter: `${core} acquired the region while core ${rival.core + 1} held it.` });
    return { ...seen, holder: { core: event.core, exclusive: event.exclusive } };
  }
  if (event.kind === 'read') {
    if (rival?.exclusive)
      return breach({ freshReads: `${core} read during the exclusive hold of core ${rival.core + 1}.` });
    if ((rival ? values : values.slice(-1)).includes(event.value)) return seen;
    return breach({ freshReads: `${core} read ${event.value}, but the region holds ${values.at(-1)}.` });
  }
  if (!holder || rival) return breach({ oneWriter: `${core} made a ${event.kind} without holding the region.` });
  if (event.kind === 'write') return { ...seen, values: [...values, event.value] };
  return { ...seen, holder: null, values: values.slice(-1) };
}
