// The step of a proof under the levels of Cerone, Bernardi and Gotsman: a transaction reads the latest write that it sees.
import { showKey } from '../history/formats/value.js';
import { precedesInSession } from '../history/history.js';
import type { Budget } from './budget.js';
import type { Footprint, Problem } from './problem.js';
import { Argument, type Edge, type Read, type Sources, saw, written } from './refute-graph.js';
import type { Refutation } from './verdict.js';

export class Sights extends Argument {
  constructor(
    problem: Problem,
    budget: Budget,
    private readonly chosen: Sources,
    private readonly committed: readonly Footprint[],
  ) {
    super(problem, budget);
  }

  /** New constraints on the writers that a reader sees and does not read from. Or a refutation, if one cannot come earlier. */
  overlooked(edges: readonly Edge[]): Edge[] | Refutation {
    const sights = [...this.fromReads(), ...this.fromOrder(edges)];
    const forced: Edge[] = [];
    for (const [read, source] of this.chosen) {
      const { reader, key, seen, witness } = read;
      for (const writer of this.committed) {
        if (witness !== undefined || writer === reader || writer === source || !written(writer, key)) continue;
        const sight = this.path(sights, 2 * writer.id, 2 * reader.id);
        if (!sight || (this.problem.rules.visibility === 'atomic' && sight.length > 1)) continue;
        const what = `${saw(read, source)}, though it sees T${writer.id}`;
        const missed = this.edge(
          'rw',
          reader,
          writer,
          `${what}, which ${seen ? 'appends later' : 'overwrites it'}`,
          key,
        );
        if (!source) return this.closing([...sight, missed]);
        const earlier = this.edge('ww', writer, source, `${what}, which also writes ${showKey(key)}`, key);
        const later = this.path(edges, earlier.to, earlier.from);
        if (later) return this.closing([...sight, { ...missed, premises: later, alternative: earlier }]);
        if (!this.path(edges, earlier.from, earlier.to))
          forced.push({ ...earlier, premises: sight, alternative: missed });
      }
    }
    return forced;
  }

  /** A reader sees its source, and all who appended to a list before that. */
  private *fromReads(): Generator<Edge> {
    const follows = (t: Footprint, { key }: Read): Footprint | undefined =>
      [...this.chosen].find(([read]) => read.reader === t && read.key === key && read.witness !== undefined)?.[1];
    for (const [read, source] of this.chosen) {
      const chain = new Set(source && read.witness === undefined ? [source] : []);
      for (const t of chain) {
        yield this.edge(
          'wr',
          t,
          read.reader,
          `${saw(read, t)}${read.seen ? `, which has T${t.id}'s append` : ''}`,
          read.key,
        );
        chain.add(follows(t, read) ?? t);
      }
    }
  }

  private *fromOrder(edges: readonly Edge[]): Generator<Edge> {
    const { sessions, visibility } = this.problem.rules;
    for (const t of this.committed) {
      for (const u of this.committed.filter((other) => other !== t)) {
        if (sessions && precedesInSession(t, u))
          yield this.edge('session', t, u, `process ${t.process} ran T${t.id} before T${u.id}`);
        const key = visibility === 'parallel' ? t.writes.find((write) => written(u, write.key))?.key : undefined;
        const premises = key === undefined ? undefined : this.path(edges, 2 * t.id, 2 * u.id);
        if (key !== undefined && premises)
          yield {
            ...this.edge('ww', t, u, `both write ${showKey(key)}, so T${u.id}, which comes later, sees T${t.id}`, key),
            premises,
          };
      }
    }
  }
}
