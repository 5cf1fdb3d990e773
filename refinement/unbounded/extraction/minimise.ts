// Makes an automaton smaller without changing its runs: drops the registers that no step will use, and then joins the
// nodes whose steps are the same.
import { type Automaton, type Move, type Node, type Note, partsOf, type Step, type Term } from '../automaton.js';

const movesOf = (step: Step): Move[] => [...partsOf(step)].filter((part) => part.op === 'move');

/** The registers that a part of a step looks at, or passes on to a cell or a client. */
function usedBy(part: Step): number[] {
  const terms = [
    ...('a' in part ? [part.a] : []),
    ...('b' in part ? [part.b] : []),
    ...('writes' in part ? part.writes.flatMap((write) => write.terms) : []),
  ];
  return [
    ...terms.map(([register]) => register),
    ...('notes' in part ? part.notes.flatMap(({ register }) => register ?? []) : []),
  ];
}

function liveRegisters(nodes: Automaton): boolean[][] {
  const live = nodes.map(({ sorts }) => sorts.map(() => false));
  const arrivals = nodes.map((): [from: number, move: Move][] => []);
  const pending: [node: number, register: number][] = [];
  for (const [from, { step }] of nodes.entries()) {
    for (const part of partsOf(step)) {
      for (const register of usedBy(part)) pending.push([from, register]);
      if (part.op === 'move') arrivals[part.node].push([from, part]);
    }
  }
  for (const [node, register] of pending) {
    if (live[node][register] !== false) continue;
    live[node][register] = true;
    for (const [from, move] of arrivals[node]) pending.push([from, move.registers[register][0]]);
  }
  return live;
}

function withoutDead(nodes: Automaton): Node[] {
  const live = liveRegisters(nodes);
  return nodes.map(({ sorts, idle, step }, at) => {
    const place = (register: number): number => register - live[at].slice(0, register).filter((is) => !is).length;
    const term = ([register, offset]: Term): Term => [place(register), offset];
    const note = (each: Note): Note =>
      each.register === undefined ? each : { ...each, register: place(each.register) };
    const rewritten = (part: Step): Step =>
      ({
        ...part,
        ...('a' in part && { a: term(part.a) }),
        ...('b' in part && { b: term(part.b) }),
        ...('next' in part && { next: part.next.map((way) => way && rewritten(way)) }),
        ...('notes' in part && { notes: part.notes.map(note) }),
        ...(part.op === 'move' && {
          writes: part.writes.map((write) => ({ ...write, terms: write.terms.map(term) })),
          registers: part.registers.filter((_, i) => live[part.node][i]).map(term),
        }),
      }) as Step;
    return { sorts: sorts.filter((_, i) => live[at][i]), idle, step: rewritten(step) };
  });
}

/** Numbers the texts in the order in which they first occur. */
function classesOf(texts: readonly string[]): number[] {
  const numbers = new Map<string, number>();
  return texts.map((text) => numbers.get(text) ?? numbers.set(text, numbers.size).size - 1);
}

export function minimised(automaton: Automaton): Automaton {
  const nodes = withoutDead(automaton);
  const moves = nodes.map(({ step }) => movesOf(step));
  let classes = classesOf(nodes.map((node) => JSON.stringify(node).replaceAll(/"node":\d+/g, '')));
  for (let stable = false; !stable; ) {
    const coarse = classes;
    classes = classesOf(moves.map((own, at) => `${coarse[at]}:${own.map(({ node }) => coarse[node])}`));
    stable = classes.every((number, at) => number === coarse[at]);
  }
  const kept: Node[] = [];
  for (const [at, node] of nodes.entries()) {
    if (classes[at] < kept.length) continue;
    for (const move of moves[at]) Object.assign(move, { node: classes[move.node] });
    kept.push(node);
  }
  return kept;
}
