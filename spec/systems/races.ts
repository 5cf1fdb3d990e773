// Happens-before races in one execution, by definition, and what a detector owes to them.

export interface Access {
  readonly kind: 'read' | 'write';
  readonly thread: number;
  readonly address: string;
  /** No two accesses of a trace have the same. */
  readonly id: string;
}

export type TraceEvent =
  | Access
  | { readonly kind: 'acquire' | 'release'; readonly thread: number; readonly lock: string }
  | { readonly kind: 'fork' | 'join'; readonly thread: number; readonly child: number }
  | { readonly kind: 'barrier'; readonly threads: readonly number[] };

export const isAccess = (event: TraceEvent): event is Access => event.kind === 'read' || event.kind === 'write';

export const threadsOf = (event: TraceEvent): readonly number[] =>
  event.kind === 'barrier' ? event.threads : [event.thread];

/** Does program order or synchronisation lead straight from an event to a later one? */
export function isEdge(earlier: TraceEvent, later: TraceEvent): boolean {
  if (earlier.kind === 'release' && later.kind === 'acquire' && earlier.lock === later.lock) return true;
  const from = earlier.kind === 'fork' ? [earlier.thread, earlier.child] : threadsOf(earlier);
  const to = later.kind === 'join' ? [later.thread, later.child] : threadsOf(later);
  return from.some((thread) => to.includes(thread));
}

/** The transitive closure of the edges: for each event, the positions of those that happen before it. */
function happensBefore(trace: readonly TraceEvent[]): Set<number>[] {
  const before = trace.map(() => new Set<number>());
  for (const [j, event] of trace.entries())
    for (let i = 0; i < j; i++) if (isEdge(trace[i], event)) for (const k of [i, ...before[i]]) before[j].add(k);
  return before;
}

/** The name of an unordered pair. */
export const pair = (a: Access, b: Access): string => (a.id < b.id ? `${a.id} and ${b.id}` : `${b.id} and ${a.id}`);

/** The pairs of accesses to one address, at least one a write, of which neither happens before the other. */
export function races(trace: readonly TraceEvent[]): string[] {
  const before = happensBefore(trace);
  const found: string[] = [];
  for (const [j, b] of trace.entries())
    for (const [i, a] of trace.slice(0, j).entries()) {
      const conflict = isAccess(a) && isAccess(b) && a.address === b.address && [a.kind, b.kind].includes('write');
      if (conflict && !before[j].has(i)) found.push(pair(a, b));
    }
  return found.sort();
}

export function noFalseAlarms(trace: readonly TraceEvent[], report: readonly string[]): string | undefined {
  const real = races(trace);
  const alarm = report.find((race) => !real.includes(race));
  return alarm && `${alarm} are reported, but do not race.`;
}

export function exactRaces(trace: readonly TraceEvent[], report: readonly string[]): string | undefined {
  const missed = races(trace).find((race) => !report.includes(race));
  return missed ? `${missed} race, but are not reported.` : noFalseAlarms(trace, report);
}

/** Each thread's accesses arrive once and in its order, and by the end all of them have. */
export function transport(
  trace: readonly TraceEvent[],
  arrived: readonly (readonly string[])[],
  ended: boolean,
): string | undefined {
  for (const [thread, ids] of arrived.entries()) {
    const made = trace.filter(isAccess).filter((access) => access.thread === thread);
    const at = ids.findIndex((id, i) => id !== made[i]?.id);
    if (at >= 0) return `${ids[at]} arrived where ${made[at]?.id ?? 'nothing'} was due.`;
    if (ended && ids.length < made.length) return `${made[ids.length].id} never arrived.`;
  }
  return undefined;
}
