// Makes a failure as small as a short search can: a simpler program, then a schedule with fewer preemptions.
import { keysIn, type Program, simpler } from '../../questions/tm/clients/program.js';
import { Random } from '../../simulate/random.js';
import type { Failure, Judge } from '../judge.js';
import { execute, type Trial } from '../run.js';
import { depthFirst, following, headStart, nodeOrder, uniform } from '../schedule/strategies.js';
import type { Grain, Move } from '../schedule/task.js';
import type { Subject } from '../subject.js';
import { opensByDeleting } from './programs.js';

type Schedule = Pick<Trial, 'grain' | 'strategy'>;

/** Runs for one simpler program, and for one bound on the last. A store that makes us wait gets few. */
const RUNS = { candidate: 150, bound: 2000, slow: 12 };

function* withoutRollbacks(program: Program): Generator<Program> {
  for (const [i, txns] of program.entries())
    for (const [j, txn] of txns.entries())
      if (txn.aborts) yield program.with(i, txns.with(j, { ...txn, aborts: false }));
}

/** Schedules in which some of an actor's moves in a row have joined its previous ones, or its next. */
function* joinings(moves: readonly Move[]): Generator<Move[]> {
  const starts = [...moves.keys()].filter((i) => moves[i].actor !== moves[i - 1]?.actor);
  const turns = starts.map((start, i) => moves.slice(start, starts[i + 1]));
  for (let kept = 0; kept < turns.length; kept++) yield turns.slice(0, kept).flat();
  for (let i = 1; i < turns.length; i++) yield turns.toSpliced(i - 1, 2, turns[i], turns[i - 1]).flat();
}

export async function shrink(subject: Subject, judge: Judge, failure: Failure, stop: () => unknown): Promise<Failure> {
  const slow = !subject.controlled || subject.scheduler.outside.seen;
  const random = new Random(0, 0, 0);
  let best = failure;

  /** Adopts the first run that fails alike, and is `better`. */
  async function fails(
    program: Program,
    schedules: Iterable<Schedule>,
    runs: number,
    better = (_: Failure) => true,
  ): Promise<boolean> {
    let left = runs;
    for (const schedule of schedules) {
      if (left-- === 0 || stop()) break;
      const keys = [...new Set([...failure.run.keys, ...keysIn(program, 0)])];
      const found = judge.failureOf(await execute(subject, { program, keys, ...schedule }));
      if (found?.kind !== best.kind || !better(found)) continue;
      best = found;
      return true;
    }
    return false;
  }

  function* within(grain: Grain, preemptions: number): Generator<Schedule> {
    for (const strategy of depthFirst(preemptions)) yield { grain, strategy };
  }

  function* atRandom(program: Program, grain: Grain): Generator<Schedule> {
    for (;;) yield { grain, strategy: headStart(opensByDeleting(program), uniform(random)) };
  }

  // A schedule says little once the program has changed, so each simpler program gets a short search too.
  async function stillFails(program: Program): Promise<boolean> {
    const { grain, moves } = best.run;
    const searches = slow
      ? [atRandom(program, 'callbacks'), ...(subject.controlled ? [within('awaits', 1)] : [])]
      : [within('callbacks', 1), within('awaits', 1), within('callbacks', 2), atRandom(program, grain)];
    const same = { grain, strategy: grain === 'node' ? nodeOrder : following(moves) };
    for (const schedules of [[same], ...searches])
      if (await fails(program, schedules, slow ? RUNS.slow : RUNS.candidate)) return true;
    return false;
  }

  async function first<A>(candidates: Iterable<A>, test: (candidate: A) => Promise<boolean>): Promise<boolean> {
    for (const candidate of candidates) if (await test(candidate)) return true;
    return false;
  }

  while (await first([...withoutRollbacks(best.run.program), ...simpler(best.run.program)], stillFails));

  // What only holds back timers and calls is surest to arise, so that is preferred.
  const { program } = best.run;
  const grains: Grain[] = subject.controlled ? ['callbacks', 'awaits'] : ['callbacks'];
  const bounds = grains.flatMap((grain) => (slow ? [0, 1] : [0, 1, 2, 3]).map((bound) => [grain, bound] as const));
  await first(bounds, async ([grain, bound]) => {
    if (best.run.grain === grain && best.run.preemptions <= bound) return true;
    if (best.run.grain === 'callbacks' && grain === 'awaits') return true;
    return fails(program, within(grain, bound), slow ? 2 * RUNS.slow : RUNS.bound);
  });
  function* joined(): Generator<Schedule> {
    for (const moves of joinings(best.run.moves)) yield { grain: best.run.grain, strategy: following(moves) };
  }
  const fewer = ({ run }: Failure): boolean => run.preemptions < best.run.preemptions;
  while (best.run.preemptions > 1 && (await fails(program, joined(), slow ? RUNS.slow : RUNS.candidate, fewer)));
  return best;
}
