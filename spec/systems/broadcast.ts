// Producers and consumers joined by one-slot broadcast channels. Each definition says what is wrong, if anything.

/** A write or a read of a named dependency. */
export interface Use {
  readonly write: boolean;
  readonly dependency: string;
}

/** For each thread, its uses in program order. */
export type Uses = readonly (readonly Use[])[];

export interface Transfer extends Use {
  readonly thread: number;
  /** Every write has a value of its own. */
  readonly value: string;
  readonly cycle: number;
  /** Of a write: every consumer was already asking for it. */
  readonly awaited: boolean;
}

type Log = readonly Transfer[];

/** In thread order, which is also the compiled order of their reads. */
export const consumers = (uses: Uses, dependency: string): number[] =>
  [...uses.keys()].filter((thread) => uses[thread].some((use) => !use.write && use.dependency === dependency));

const writes = (log: Log, dependency: string): Log =>
  log.filter((each) => each.write && each.dependency === dependency);

const reads = (log: Log, dependency: string, thread: number): Log =>
  log.filter((each) => !each.write && each.dependency === dependency && each.thread === thread);

/** Judges each transfer by those before it, and gives the first complaint. */
const always =
  (judge: (transfer: Transfer, before: Log, uses: Uses) => string | undefined) =>
  (log: Log, uses: Uses): string | undefined =>
    log.map((transfer, at) => judge(transfer, log.slice(0, at), uses)).find(Boolean);

export const writtenBeforeRead = always(({ write, dependency, thread, value }, before) =>
  write || writes(before, dependency).some((each) => each.value === value)
    ? undefined
    : `Thread ${thread + 1} read ${value}, which no write of ${dependency} has stored.`,
);

export const noOverwrite = always(({ write, dependency }, before, uses) => {
  const old = writes(before, dependency).at(-1)?.value;
  if (!write || old === undefined) return undefined;
  const late = consumers(uses, dependency).find((t) =>
    reads(before, dependency, t).every(({ value }) => value !== old),
  );
  return late === undefined ? undefined : `${old} was replaced before thread ${late + 1} had read it.`;
});

/** A consumer's nth read returns the nth write. */
export const exactlyOnce = always(({ write, dependency, thread, value }, before) => {
  const n = reads(before, dependency, thread).length;
  return write || writes(before, dependency)[n]?.value === value
    ? undefined
    : `Thread ${thread + 1} read ${value} instead of version ${n + 1} of ${dependency}.`;
});

/** The ith consumer reads i cycles after each write that `matters`. */
const latency = (matters: (write: Transfer) => boolean): ReturnType<typeof always> =>
  always(({ write, dependency, thread, cycle }, before, uses) => {
    const source = writes(before, dependency).at(-1);
    if (write || !source || !matters(source)) return undefined;
    const [taken, due] = [cycle - source.cycle, consumers(uses, dependency).indexOf(thread) + 1];
    return taken === due ? undefined : `Thread ${thread + 1} read ${source.value} at offset ${taken}, not ${due}.`;
  });

export const fixedLatency = latency(() => true);
export const punctualLatency = latency(({ awaited }) => awaited);

const count = (own: readonly Use[], { write, dependency }: Use): number =>
  own.filter((use) => use.write === write && use.dependency === dependency).length;

/**
 * The static check: program order, write before read, and every read before the next write can all be met. Taking a use
 * never disables another, so it is enough to take them greedily.
 */
export function acyclic(uses: Uses): boolean {
  const done: Use[][] = uses.map(() => []);
  const possible = (own: readonly Use[], thread: number): boolean => {
    const use = own[done[thread].length];
    if (!use) return false;
    const versions = count(done.flat(), { ...use, write: true });
    const behind = (t: number): boolean => count(done[t], { ...use, write: false }) < versions;
    return use.write ? !consumers(uses, use.dependency).some(behind) : behind(thread);
  };
  for (let t = uses.findIndex(possible); t >= 0; t = uses.findIndex(possible)) done[t].push(uses[t][done[t].length]);
  return done.flat().length === uses.flat().length;
}

/** Can the program run as a series of rounds, each a write and then a read by every consumer, with nothing between? */
export function inRounds(uses: Uses): boolean {
  for (const [producer, [first]] of uses.entries()) {
    if (!first?.write) continue;
    const readers = consumers(uses, first.dependency);
    if (readers.every((t) => uses[t][0].dependency === first.dependency && !uses[t][0].write)) {
      const rest = uses.map((own, t) => (t === producer || readers.includes(t) ? own.slice(1) : own));
      const left = count(rest[producer], first);
      return readers.every((t) => count(rest[t], { ...first, write: false }) === left) && inRounds(rest);
    }
  }
  return uses.every((own) => own.length === 0);
}
