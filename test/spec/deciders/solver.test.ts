// The parts of the graph solver, each against brute force. Short histories seldom make them work hard.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { opaqueHistories } from '../../../refinement/questions/histories.js';
import { row } from '../../../spec/columns.js';
import { permutations } from '../../../spec/criteria/enumerate.js';
import { Budget } from '../../../spec/deciders/budget.js';
import { problemOf } from '../../../spec/deciders/footprints.js';
import { RULES } from '../../../spec/deciders/problem.js';
import { not, Solver } from '../../../spec/deciders/solver/clauses.js';
import { Heap } from '../../../spec/deciders/solver/heap.js';
import { numbered } from '../../../spec/deciders/solver/numbered.js';
import { OrderedGraph } from '../../../spec/deciders/solver/order.js';
import { INITIAL, Polygraph } from '../../../spec/deciders/solver/polygraph.js';
import { prune, Reachability } from '../../../spec/deciders/solver/prune.js';
import { precedes, transactions } from '../../../spec/history/history.js';
import { toHistory } from '../../../spec/index.js';

const upTo = (n) => [...Array(n).keys()];
const exactly = (length, item) => fc.noBias(fc.array(item, { minLength: length, maxLength: length }));
const pair = (nodes) => fc.tuple(fc.nat(nodes - 1), fc.nat(nodes - 2)).map(([a, b]) => [a, b < a ? b : b + 1]);
const forward = (nodes) => pair(nodes).map((ends) => ends.sort((a, b) => a - b));

function graphOf(nodes, edges) {
  const graph = new OrderedGraph(new Budget());
  for (const node of upTo(nodes)) graph.addNode(node);
  for (const [from, to] of edges) graph.link(from, to);
  return graph;
}

function polygraphOf(history, criterion) {
  const polygraph = new Polygraph(
    numbered(problemOf(history, transactions(history), RULES[criterion])),
    RULES[criterion],
    new Budget(),
  );
  expect(polygraph.graph.sort()).toBeUndefined();
  return polygraph;
}

const reaches = (graph, from, to, limit = Infinity) => graph.pathAmong(from, to, limit) !== undefined;

test('a heap gives back its items by priority', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(20), { maxLength: 30, size: 'max' }), (priorities) => {
      const heap = new Heap(priorities);
      for (const item of priorities.keys()) heap.push(item);
      expect(priorities.map(() => priorities[heap.pop()])).toEqual(priorities.toSorted((a, b) => a - b));
      expect(heap.pop()).toBeUndefined();
    }),
  );
});

describe('an ordered graph', () => {
  const ring = upTo(4).map((node) => [node, (node + 1) % 4]);

  test('finds a path among the edges that are older than a given one', () => {
    const graph = graphOf(4, [...ring.slice(0, 2), [0, 2]]);
    graph.sort();
    expect([1, 2, 3].map((limit) => graph.pathAmong(0, 2, limit))).toEqual([undefined, [0, 1], [2]]);
  });

  test('reports a cycle from its newest edge', () => {
    expect(graphOf(4, [...ring.slice(2), ...ring.slice(0, 2)]).sort()).toEqual([3, 0, 1, 2]);
  });
});

test('clause learning agrees with enumeration, and a refutation names all that it needs', () => {
  const [NODES, FLAGS] = [4, 5];
  const worlds = [...permutations(upTo(NODES))].flatMap((place) => upTo(2 ** FLAGS).map((bits) => ({ place, bits })));
  const isTrue = ([a, b], { place, bits }) => (typeof b === 'number' ? place[a] < place[b] : !(bits & (1 << a)) === b);
  const satisfiable = (clauses) => worlds.some((world) => clauses.every((any) => any.some((l) => isTrue(l, world))));
  const atom = fc.oneof(pair(NODES), fc.tuple(fc.nat(FLAGS - 1), fc.boolean()));
  const verdicts = new Set();
  fc.assert(
    fc.property(exactly(1, forward(NODES)), exactly(42, exactly(3, atom)), (edges, formula) => {
      const graph = graphOf(NODES, edges);
      graph.sort();
      const solver = new Solver(graph, new Budget({ steps: 1e5 }));
      const flags = upTo(FLAGS).map(() => solver.fresh());
      const literal = ([a, b]) => (typeof b === 'number' ? solver.before(a, b) : b ? not(flags[a]) : flags[a]);
      const clauses = formula.map((atoms) => ({ literals: [...new Set(atoms.map(literal))], atoms }));
      const broken = () => clauses.filter(({ literals }) => !literals.some((each) => solver.holds(each)));
      while (!solver.refutation && broken().length > 0)
        for (const guess of [false, true]) for (const clause of broken()) solver.repair(clause, guess);
      verdicts.add(!solver.refutation);
      expect(!solver.refutation).toBe(satisfiable([...formula, ...edges.map((edge) => [edge])]));
      if (!solver.refutation) return;
      const proof = new Set([solver.refutation]);
      for (const { parents = [] } of proof) for (const parent of parents) proof.add(parent);
      const used = [...proof].flatMap((step) =>
        step.atoms ? [step.atoms] : (step.edges ?? []).map((i) => [edges[i]]),
      );
      expect(satisfiable(used)).toBe(false);
    }),
    { numRuns: 150 },
  );
  expect(verdicts.size).toBe(2);
});

test('the solver follows what is forced, and guesses only when it may', () => {
  const solver = new Solver(graphOf(0, []), new Budget());
  const [a, b, c] = upTo(3).map(() => solver.fresh());
  const truth = () => [a, b, c].map((literal) => solver.holds(literal));
  solver.repair({ literals: [a, b] }, false);
  expect(truth()).toEqual([false, false, false]);
  solver.repair({ literals: [a, c] }, true);
  solver.repair({ literals: [not(a), b] }, false);
  expect(truth()).toEqual([true, true, false]);
});

test('what the solver has learned goes on forcing literals', () => {
  const solver = new Solver(graphOf(0, []), new Budget());
  const [a, b, c, spare] = upTo(4).map(() => solver.fresh());
  for (const guess of [a, b]) solver.repair({ literals: [guess, spare] }, true);
  for (const literals of [[not(a), not(b)], [b], [a, c]]) solver.repair({ literals }, false);
  expect([a, b, c].map((literal) => solver.holds(literal))).toEqual([false, true, true]);
});

test('a band of reachability is exact for nodes that are close, and never wrong', () => {
  const NODES = 100;
  fc.assert(
    fc.property(exactly(150, forward(NODES)), (edges) => {
      const graph = graphOf(NODES, edges);
      graph.sort();
      // Two words for each node.
      const band = new Reachability(graph, 2 * NODES);
      band.compute();
      const wrong = upTo(NODES).flatMap((from) =>
        upTo(NODES).filter(
          (to) => band.reaches(from, to) !== ((to >> 5) - (from >> 5) < 2 && reaches(graph, from, to)),
        ),
      );
      expect(wrong).toEqual([]);
    }),
    { numRuns: 5 },
  );
});

test.each(['serializable', 'snapshot-isolation'])('for %s, pruning adds all that is forced, and once', (criterion) => {
  fc.assert(
    fc.property(opaqueHistories({ transactions: 12 }), (history) => {
      const polygraph = polygraphOf(history, criterion);
      const { graph, commits, problem } = polygraph;
      const { reads, writes, keyOf } = problem;
      const given = graph.edges;
      expect(prune(polygraph, new Budget())).toBeUndefined();
      const added = upTo(graph.edges)
        .map((edge) => [graph.from[edge], graph.to[edge]])
        .slice(given);
      expect(added.filter(([from, to]) => reaches(graph, from, to, given))).toEqual([]);
      expect(new Set(added.map(String)).size).toBe(added.length);
      const rivals = (version) =>
        [...commits.keys()].filter((t) => commits[t] && row(writes, t).some((v) => keyOf[v] === keyOf[version]));
      for (const [read, version] of reads.items.entries()) {
        const reader = reads.first.findLastIndex((first) => first <= read);
        if (!commits[reader]) continue;
        const [source, reading] = [polygraph.source[read], polygraph.snapshot(reader)];
        for (const rival of rivals(version).filter((t) => t !== reader && t !== source)) {
          const writing = polygraph.commit(rival);
          if (source === INITIAL || reaches(graph, polygraph.snapshot(source), writing))
            expect(reaches(graph, reading, writing)).toBe(true);
          else if (reaches(graph, writing, reading))
            expect(reaches(graph, writing, polygraph.snapshot(source))).toBe(true);
        }
      }
    }),
    { numRuns: 100 },
  );
});

test('the chain of points in time orders exactly the transactions that real time does', () => {
  const blind = opaqueHistories({ transactions: 10, ops: 0 });
  fc.assert(
    fc.property(fc.oneof(blind, fc.constant(toHistory('b1 b2 c1 b3 c2 c4'))), (history) => {
      const [{ graph }, all] = [polygraphOf(history, 'opacity'), transactions(history)];
      expect(all.map((_, i) => all.map((_, j) => i !== j && reaches(graph, i, j)))).toEqual(
        all.map((t) => all.map((u) => precedes(t, u))),
      );
    }),
    { numRuns: 100 },
  );
});

test('a transaction may start and end at one instant, as in the summaries of a search', () => {
  const footprints = [{ id: 1, process: 1, status: 'committed', start: 1, end: 1, reads: [], writes: [] }];
  const rules = RULES['strong-session-serializable'];
  const { graph } = new Polygraph(numbered({ rules, footprints }), rules, new Budget());
  expect(graph.sort()).toBeUndefined();
});

test('pruning looks at the writers near the source of a read, however many come before', () => {
  const counter = upTo(40).map((t) => `r${t}(x,${t}) w${t}(x,${t + 1}) c${t}`);
  const polygraph = polygraphOf(toHistory(`${counter.join(' ')} r40(x,39) c40`), 'serializable');
  prune(polygraph, new Budget());
  expect(reaches(polygraph.graph, 40, 39)).toBe(true);
});

test('a serial history needs no points in time', () => {
  expect(polygraphOf(toHistory('c1 c2 c3'), 'opacity').graph.nodeAt).toHaveLength(3);
});

test('the edge of a read rests on its reader and its source', () => {
  expect(polygraphOf(toHistory('w1(x,1) r2(x,1) c1 c2'), 'serializable').support([], [0])).toEqual([1, 2]);
});

test('where edges leave a choice, a writer is first tried at its end and any other at its start', () => {
  const history = toHistory('w1(x,1) r2(y,0) w3(z,1) try3 w4(v,1) c4 c2 c1');
  expect([...polygraphOf(history, 'serializable').graph.nodeAt]).toEqual([1, 2, 3, 0]);
});
