// A step is a decision tree. The thread cannot be in two branches at once, so it is run again for each leaf.
import type { Branch, Leaf, Step } from '../automaton.js';
import { refuse } from '../interpreter/state.js';

const MAX_BRANCHES = 200;

interface Decision {
  readonly branch: Branch;
  readonly ways: readonly number[];
  readonly taken: number;
}

export const waysUpTo = (count: number): number[] => Array.from({ length: count }, (_, way) => way);

/** Ends a run early. */
export class Ended {
  constructor(readonly leaf: Leaf) {}
}

/** One way through a tree. It follows its script, and then takes the first way of each branch. */
export class Path {
  readonly decisions: Decision[] = [];

  constructor(private readonly script: readonly number[]) {}

  decide(branch: Branch, ways: readonly number[]): number {
    if (ways.length === 0) throw new Ended({ op: 'stop' });
    if (this.decisions.length > MAX_BRANCHES) refuse('compares on and on without taking a step');
    const taken = this.script[this.decisions.length] ?? ways[0];
    this.decisions.push({ branch, ways, taken });
    return taken;
  }

  choose(count: number): number {
    return count === 1 ? 0 : this.decide({ op: 'choice' }, waysUpTo(count));
  }
}

const MAX_WAYS = 5000;

/** The whole tree of a step, from a run for each of its leaves. */
export function treeOf(run: (path: Path) => Leaf, overflow: () => Leaf): Step {
  const root: (Step | null)[] = [null];
  const scripts: number[][] = [[]];
  for (let count = 0, script = scripts.pop(); script; script = scripts.pop()) {
    if (count++ > MAX_WAYS) return overflow();
    const path = new Path(script);
    const [leaf, { decisions }] = [run(path), path];
    let [ways, way] = [root, 0];
    for (const [depth, { branch, ways: all, taken }] of decisions.entries()) {
      if (depth >= script.length) {
        ways[way] = { ...branch, next: Array(all[all.length - 1] + 1).fill(null) };
        const before = decisions.slice(0, depth).map((each) => each.taken);
        for (const other of all.slice(1).reverse()) scripts.push([...before, other]);
      }
      [ways, way] = [(ways[way] as Extract<Step, Branch>).next, taken];
    }
    ways[way] = leaf;
  }
  return root[0] as Step;
}
