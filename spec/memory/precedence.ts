import type { Event } from './program.js';

/** `before` must come earlier than `after`, by this axiom. */
export interface Edge {
  readonly before: Event;
  readonly after: Event;
  readonly axiom: string;
}

/** An acyclic graph of events, whose latest edges can be taken back. */
export class Precedence {
  private readonly outgoing: Edge[][];
  private readonly added: Edge[] = [];

  constructor(private readonly events: readonly Event[]) {
    this.outgoing = events.map(() => []);
  }

  get size(): number {
    return this.added.length;
  }

  /** Adds the edge; or if it would close a cycle, returns a shortest one instead. */
  add(edge: Edge): Edge[] | undefined {
    const arrival = new Map<Event, Edge>([[edge.after, edge]]);
    for (const at of arrival.keys()) {
      if (at === edge.before) {
        const cycle = [arrival.get(at) as Edge];
        while (cycle[0] !== edge) cycle.unshift(arrival.get(cycle[0].before) as Edge);
        return cycle;
      }
      for (const next of this.outgoing[at.id]) if (!arrival.has(next.after)) arrival.set(next.after, next);
    }
    this.outgoing[edge.before.id].push(edge);
    this.added.push(edge);
    return undefined;
  }

  truncate(size: number): void {
    for (const edge of this.added.splice(size)) this.outgoing[edge.before.id].pop();
  }

  /** A total order that has every edge. */
  linearized(): Event[] {
    const later = new Set<Event>();
    const visit = (event: Event): void => {
      if (later.has(event)) return;
      for (const { after } of this.outgoing[event.id]) visit(after);
      later.add(event);
    };
    this.events.toReversed().forEach(visit);
    return [...later].reverse();
  }
}
