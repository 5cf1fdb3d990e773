// The replay for the criteria under which a transaction reads from a prefix of the order.
import type { List, Witness } from '../problem.js';
import type { Clause } from './clauses.js';
import { INITIAL, UNSURE } from './polygraph.js';
import { Repair } from './repair.js';

export class SnapshotRepair extends Repair {
  protected replay(): Clause[] {
    const { polygraph, solver } = this;
    const { nodeAt, position } = polygraph.graph;
    const { reads, writes, keyOf, initial, flawed } = polygraph.problem;
    const memory = Int32Array.from(initial);
    const lastWriter = new Int32Array(initial.length).fill(INITIAL);
    const replacedBy = new Int32Array(keyOf.length);
    const broken: Clause[] = [];
    for (let at = 0; at < nodeAt.length; at++) {
      const node = nodeAt[at];
      const t = polygraph.owner(node);
      if (!this.present(t)) continue;
      for (let read = reads.first[t]; read < reads.first[t + 1]; read++) {
        const version = reads.items[read];
        const key = keyOf[version];
        if (memory[key] === version || polygraph.reading(t, read) !== node) continue;
        broken.push(
          this.explaining(t, read, polygraph.source[read] === UNSURE ? lastWriter[key] : replacedBy[version]),
        );
      }
      if (node === polygraph.snapshot(t)) {
        if (flawed.size > 0 && flawed.has(t)) broken.push({ literals: this.absent(t), transactions: [t] });
        this.listsOf(t)?.forEach((list) => void broken.push(...this.rebuilding(t, list)));
      }
      if (node !== polygraph.commit(t) || !this.commits(t)) continue;
      for (let write = writes.first[t]; write < writes.first[t + 1]; write++) {
        const key = keyOf[writes.items[write]];
        const rival = lastWriter[key];
        if (rival !== INITIAL && position[polygraph.commit(rival)] > position[polygraph.entry(t)]) {
          const apart = [
            solver.before(polygraph.commit(rival), polygraph.snapshot(t)),
            solver.before(node, polygraph.snapshot(rival)),
          ];
          broken.push({ literals: [...apart, ...this.aborting(t, rival)], transactions: [t, rival] });
        }
        replacedBy[memory[key]] = t;
        memory[key] = writes.items[write];
        lastWriter[key] = t;
      }
    }
    return broken;
  }

  /** If the appends before a reader do not make its list, then one of them, or one that is not among them, must move. */
  private rebuilding(reader: number, list: List): Clause[] {
    const { polygraph } = this;
    const { position } = polygraph.graph;
    const reading = polygraph.snapshot(reader);
    const appenders = this.appendersOf(list).filter(({ t }) => t !== reader);
    const earlier = appenders.filter(({ t }) => this.commits(t) && position[polygraph.commit(t)] < position[reading]);
    const built = earlier.flatMap(({ elements }) => elements);
    if (built.length === list.elements.length && built.every((element, i) => element === list.elements[i])) return [];
    const [run, all] = [earlier, appenders].map((each) => each.map(({ t }) => t));
    return [
      { literals: [...this.upsetting(run, all, reading), ...this.absent(reader)], transactions: [reader, ...all] },
    ];
  }

  protected sight(order: readonly number[]): Pick<Witness, 'snapshots'> {
    const { polygraph } = this;
    if (!polygraph.rules.snapshots) return {};
    const seen = new Int32Array(polygraph.count);
    let committed = 0;
    for (const node of polygraph.graph.nodeAt) {
      const t = polygraph.owner(node);
      if (!this.present(t)) continue;
      if (node === polygraph.snapshot(t)) seen[t] = committed;
      else committed++;
    }
    return { snapshots: order.map((t) => seen[t]) };
  }
}
