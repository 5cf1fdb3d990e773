// One region of owner-writable memory (D6.4, section 3.3). Each agent is a core, and its words are `r`, `w`, `release`,
// and two ways to acquire: `share` lets others read stale data meanwhile, and `own` does not.
import { monitor, type Ownership, type RegionEvent, unowned } from '../../../spec/systems/ownership.js';
import { excerpt } from '../../../spec/text.js';
import type { Listing, Protocol, Rules, Transition } from '../../machine/protocol.js';

export interface Region {
  readonly pcs: readonly number[];
  /** The region's record in the scheduling unit. */
  readonly record: { readonly owner: number; readonly exclusive: boolean } | null;
  readonly memory: number;
  readonly caches: readonly (number | null)[];
  /** For each core in the middle of an acquire or a release, the cores that its purge has yet to reach. */
  readonly purging: readonly (readonly number[] | null)[];
  readonly seen: Ownership;
}

const ACQUIRES = ['own', 'share'];

const holding = (words: readonly string[]): boolean =>
  ACQUIRES.includes(words.findLast((word) => word !== 'r' && word !== 'w') ?? 'release');

const nextWords = (words: readonly string[]): string[] => (holding(words) ? ['w', 'r', 'release'] : ['r', ...ACQUIRES]);

export class Owm implements Rules<Region> {
  readonly actors: readonly string[];
  readonly initial: Region;
  private readonly program: Listing;

  /** A core that ends as the owner releases the region. */
  constructor(program: Listing) {
    this.program = program.map((words) => (holding(words) ? [...words, 'release'] : words));
    this.actors = [...program.map((_, core) => `core ${core + 1}`), 'network'];
    const none = program.map(() => null);
    this.initial = { pcs: program.map(() => 0), record: null, memory: 0, caches: none, purging: none, seen: unowned };
  }

  *transitions(state: Region): Iterable<Transition<Region>> {
    for (const [core, targets] of state.purging.entries()) {
      for (const target of targets ?? []) {
        const purging = state.purging.with(
          core,
          (targets ?? []).filter((each) => each !== target),
        );
        const next = { ...state, purging, caches: state.caches.with(target, null) };
        yield { actor: 'network', action: `purge the copy of core ${target + 1}`, next };
      }
      const step = this.step(state, core, this.program[core][state.pcs[core]]);
      if (step) yield { actor: this.actors[core], action: step[0], next: step[1] };
    }
  }

  waiting({ pcs }: Region): string[] {
    return pcs.flatMap((pc, core) =>
      this.program[core][pc] ? [`core ${core + 1} waits at ${this.program[core][pc]}`] : [],
    );
  }

  private step(state: Region, core: number, word: string | undefined): [string, Region] | undefined {
    const { record, caches, memory, purging } = state;
    const done = (event: RegionEvent, change: Partial<Region>): Region => ({
      ...state,
      ...change,
      pcs: state.pcs.with(core, state.pcs[core] + 1),
      purging: purging.with(core, null),
      seen: monitor(state.seen, event),
    });
    if (word === undefined || purging[core]?.length) return undefined;
    if (word === 'w') {
      const value = 100 * (core + 1) + state.pcs[core];
      return [`write ${value}`, done({ kind: 'write', core, value }, { caches: caches.with(core, value) })];
    }
    if (word === 'r') {
      // A refused load is tried again, which is to wait.
      if (caches[core] === null && record?.exclusive && record.owner !== core) return undefined;
      const value = caches[core] ?? memory;
      return [`read ${value}`, done({ kind: 'read', core, value }, { caches: caches.with(core, value) })];
    }
    const exclusive = word === 'own';
    if (purging[core])
      return word === 'release'
        ? ['release', done({ kind: 'release', core }, { record: null })]
        : ['acquire', done({ kind: 'acquire', core, exclusive }, {})];
    const others = [...caches.keys()].filter((each) => each !== core);
    const purge = (needed: boolean): Region => ({ ...state, purging: purging.with(core, needed ? others : []) });
    if (word === 'release')
      return ['write-back', { ...purge(this.releasePurges(state)), memory: caches[core] ?? memory }];
    if (!this.available(state)) return undefined;
    return [`request to ${word}`, { ...purge(this.acquirePurges(exclusive)), record: { owner: core, exclusive } }];
  }

  /** Ours: an acquire waits for the release. */
  protected available({ record }: Region): boolean {
    return record === null;
  }

  protected acquirePurges(exclusive: boolean): boolean {
    return exclusive;
  }

  /** Ours: the copies that others were allowed to keep go at the release. */
  protected releasePurges({ record }: Region): boolean {
    return !record?.exclusive;
  }
}

export const owm: Protocol<Region> = {
  id: 'teraflux/owm',
  operations: (program) => nextWords(program[program.length - 1]),
  malformed(program) {
    for (const words of program)
      for (const [pc, word] of words.entries()) {
        const allowed = nextWords(words.slice(0, pc));
        if (!allowed.includes(word)) return `'${excerpt(word)}' stands where only ${allowed.join(', ')} can`;
      }
    return undefined;
  },
  rules: (program) => new Owm(program),
  properties: {
    'fresh-reads': () => ({ invariant: ({ seen }) => seen.faults.freshReads }),
    'one-writer': () => ({ invariant: ({ seen }) => seen.faults.oneWriter }),
  },
  exercises: ['write'],
};
