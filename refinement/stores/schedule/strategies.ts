// Ways to choose schedules. Each strategy serves one run.
import type { Random } from '../../simulate/random.js';
import { type Actor, type Move, type Options, type Strategy, type Task, URGENCY } from './task.js';

/** Timers that are due, then whatever came first, then the next timer. */
export const nodeOrder: Strategy = ({ tasks, ready, now }) => {
  // A promise's reaction is a task only when a loop of them has been stopped, and then only the fair order gets on.
  if (URGENCY[ready[0].kind] < URGENCY.setImmediate) return 0;
  return Math.max(0, tasks.indexOf(ready.find(({ due = Infinity }) => due <= now) ?? ready[0]));
};

/** Makes these moves as far as they can be made, and goes on in the fair order. */
export function following(moves: readonly Move[]): Strategy {
  let next = 0;
  return ({ tasks, ready }) => {
    while (next < moves.length) {
      const { actor, choice } = moves[next++];
      const own = ready.filter((task) => task.actor.name === actor);
      const index = tasks.indexOf(own[choice] ?? own[0]);
      if (index >= 0) return index;
    }
    return 0;
  };
}

/** If `wanted`, the first client runs its first transaction before the others start. */
export const headStart = (wanted: boolean, strategy: Strategy): Strategy =>
  wanted
    ? (options) => {
        const own = options.fronts.find(
          ({ actor }) => actor.name === 'client 1' && actor.ended === 0 && !actor.spinning,
        );
        return own ? options.tasks.indexOf(own) : strategy(options);
      }
    : strategy;

export const uniform =
  (random: Random): Strategy =>
  ({ tasks }) =>
    random.below(tasks.length);

/**
 * PCT (Burckhardt et al., 2010): the actor of highest priority runs, and at `changes` of about `length` steps it drops
 * to the lowest. So does one that spins. At such a step a task may also overtake its actor's others, as a timer does.
 */
export function priorities(random: Random, changes: number, length: number): Strategy {
  const ranks = new Map<Actor, number>();
  const points = Array.from({ length: changes }, () => random.below(length));
  const rank = ({ actor }: Task): number =>
    ranks.get(actor) ?? (ranks.set(actor, random.uniform()).get(actor) as number);
  const highest = (fronts: readonly Task[]): Task => fronts.reduce((a, b) => (rank(b) > rank(a) ? b : a));
  let step = 0;
  return ({ tasks, fronts }) => {
    const changing = points.includes(step++);
    if (!fronts.includes(tasks[0])) return 0;
    for (const { actor } of fronts) if (actor.yielding && (ranks.get(actor) ?? 0) > 1 - step) ranks.set(actor, -step);
    if (changing) {
      const others = tasks.filter((task) => !fronts.includes(task));
      if (others.length > 0 && random.below(2) === 0) return tasks.indexOf(others[random.below(others.length)]);
      ranks.set(highest(fronts).actor, -step);
    }
    return tasks.indexOf(highest(fronts));
  };
}

interface Branch {
  taken: number;
  readonly width: number;
  readonly shape: number;
}

const shapeOf = ({ tasks, free }: Options): number =>
  tasks.reduce(
    (hash, { kind, actor }) => (Math.imul(hash, 31) + kind.length + 16 * actor.name.charCodeAt(7)) | 0,
    free,
  );

/** Every schedule with at most so many preemptions. It calls `strayed` when the same choices lead to other options. */
export function* depthFirst(preemptions: number, strayed = (): void => {}): Generator<Strategy> {
  const path: Branch[] = [];
  do {
    let [depth, spent] = [0, 0];
    yield (options) => {
      const { tasks, free } = options;
      const shape = shapeOf(options);
      path[depth] ??= { taken: 0, width: spent < preemptions ? tasks.length : free, shape };
      const branch = path[depth++];
      if (branch.shape !== shape) strayed();
      if (branch.taken >= free) spent++;
      return branch.taken % tasks.length;
    };
    if (depth < path.length) strayed();
    path.length = depth;
    while (path.length > 0 && ++path[path.length - 1].taken >= path[path.length - 1].width) path.pop();
  } while (path.length > 0);
}
