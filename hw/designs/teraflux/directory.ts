// The memory side of the HTM (D6.4, section 3.1.3): two home directories, and their links to the nodes.

import type { Key, Value } from '../../../spec/history/history.js';
import { cells, forever, type Shared, type Steps, when } from '../../machine/instructions.js';
import { data, type Scope, type TmModel, threadsUpTo } from '../../machine/tm.js';

interface Commit {
  readonly core: number;
  readonly node: number;
  readonly writes: readonly (readonly [Key, Value])[];
}

interface Invalidation {
  readonly core: number;
  readonly node: number;
  readonly lines: readonly Key[];
}

const HOMES = [0, 1];

/** x and y have different homes. */
export const homeOf = (line: Key): number => line.charCodeAt(line.length - 1) % HOMES.length;

/** Cores are dealt out to the nodes in turn. */
export const nodeOf = (core: number, nodes: number): number => (core - 1) % nodes;

/** For each directory: the core that occupies it, or 0; the lines that it has marked; its commit message, until done. */
export const occupant = cells('occupant', 0);
export const marks = cells<readonly Key[]>('marks', []);
export const inbox = cells<Commit | null>('inbox', null);
/** For each directory and node: the invalidation in flight, until it is acknowledged. */
const link = cells<readonly Invalidation[]>('link', []);
/** For each line and node. */
export const shares = cells('shares', false);
export const l3 = cells<Value | null>('l3', null);
/** For each core: the lines that its transaction has read, and whether one has been invalidated. */
export const readSet = cells<readonly Key[]>('reads', []);
export const violated = cells('violated', false);

export function vacate({ set }: Shared, home: number): void {
  set(occupant(home), 0);
  set(marks(home), []);
}

/** Aborts the node's readers of the lines, other than the core that wrote them. */
export function snoop({ get, set }: Shared, cores: readonly number[], writer: number, lines: readonly Key[]): void {
  for (const core of cores)
    if (core !== writer && get(readSet(core)).some((line) => lines.includes(line))) set(violated(core), true);
}

export const coresOf = (node: number, nodes: number, threads: number): number[] =>
  threadsUpTo(threads).filter((core) => nodeOf(core, nodes) === node);

export class Directory {
  constructor(
    readonly home: number,
    readonly nodes: readonly number[],
  ) {}

  *serve(): Steps {
    yield* when(
      'take commit',
      ({ get }) => get(inbox(this.home)) !== null,
      (shared) => this.invalidate(shared, shared.get(inbox(this.home)) as Commit),
    );
    yield* when(
      'finish commit',
      (shared) => this.acknowledged(shared),
      (shared) => this.finish(shared),
    );
  }

  /** Ours: the commit message carries the data. */
  invalidate({ get, set }: Shared, commit: Commit): void {
    for (const [line, value] of commit.writes) set(data(line), value);
    for (const node of this.nodes) {
      const lines = commit.writes.map(([line]) => line).filter((line) => get(shares(line, node)));
      const wire = link(this.home, node);
      if (lines.length > 0) set(wire, [...get(wire), { core: commit.core, node: commit.node, lines }]);
      for (const [line] of commit.writes) set(shares(line, node), node === commit.node);
    }
  }

  /** Ours: invalidations are acknowledged. */
  acknowledged({ get }: Shared): boolean {
    return this.nodes.every((node) => get(link(this.home, node)).length === 0);
  }

  /** Ours: the directory tells the committer, and stays occupied. */
  finish({ set }: Shared): void {
    set(inbox(this.home), null);
  }
}

/** The writer's own node keeps the lines, since its L3 has the new values. */
function deliver(home: number, node: number, cores: readonly number[]): Steps {
  const wire = link(home, node);
  return when(
    'invalidate',
    ({ get }) => get(wire).length > 0,
    (shared) => {
      const [message, ...rest] = shared.get(wire);
      shared.set(wire, rest);
      if (message.node !== node) for (const line of message.lines) shared.set(l3(line, node), null);
      snoop(shared, cores, message.core, message.lines);
    },
  );
}

export function fabric(count: number, Home: typeof Directory): TmModel['daemons'] {
  const nodes = [...Array(count).keys()];
  return Object.fromEntries(
    HOMES.flatMap((home) => [
      [`home ${home}`, () => forever(() => new Home(home, nodes).serve())],
      ...nodes.map((node) => [
        `link ${home}-${node}`,
        ({ threads }: Scope) => forever(() => deliver(home, node, coresOf(node, count, threads))),
      ]),
    ]),
  );
}
