// DHBC while the elements of its grid crash, leave and join (section 6.4.2), between any two steps of a transaction.
import { inOrder } from '../../hw/machine/sorted.js';
import { Dhbc, newest, UNKNOWN } from './dhbc.js';
import { Probing } from './grid.js';
import { draft, record, type Step, type World } from './state.js';

export class Dynamic extends Dhbc {
  private readonly known = new Map<string, number[][]>();

  /** How many there may be in a run. */
  protected readonly changes: number = 3;

  /** A mini-column closes up when an element leaves it, but not when one crashes. */
  protected override quorums({ churn: { left, crashed } = CALM }: World): number[][] {
    const key = `${left}/${crashed}`;
    const grid = this.grid.map((band) => band.map((column) => column.filter((element) => !left.includes(element))));
    const quorums = this.known.get(key) ?? new Probing().quorums(grid, (element) => !crashed.includes(element));
    this.known.set(key, quorums);
    return quorums;
  }

  override transitions(world: World): Iterable<Step> {
    const steps = [...super.transitions(world)];
    const { count } = world.churn ?? CALM;
    // Nobody is obliged to join or leave, so that does not keep a run from being deadlocked.
    return steps.length === 0 || count === this.changes ? steps : [...steps, ...this.churn(world)];
  }

  private *churn(world: World): Iterable<Step> {
    const { left, crashed, count } = world.churn ?? CALM;
    for (const column of this.grid.flat()) {
      for (const element of column.filter((each) => !crashed.includes(each))) {
        const change = (action: string, to: Partial<Churn>, records: (next: World) => void): Step[] => {
          const next = { ...draft(world), churn: { left, crashed, count: count + 1, ...to } };
          records(next);
          this.restart(next);
          const step = {
            actor: 'churn',
            action: `${action} element ${element}`,
            cause: action,
            node: this.accesses.length + element,
          };
          // Ours: some quorum stays live. How likely that is, is a matter of availability.
          return this.quorums(next).length > 0 ? [{ ...step, next: this.settled(next) }] : [];
        };
        const mates = column.filter((each) => each !== element && !left.includes(each) && !crashed.includes(each));
        if (left.includes(element)) {
          for (const quorum of this.quorums(world))
            yield* change('join', { left: left.filter((each) => each !== element) }, (next) =>
              this.lookUp(next, element, quorum),
            );
          continue;
        }
        yield* change('crash', { crashed: inOrder([...crashed, element]) }, (next) => wipe(next, element));
        if (mates.length === 0) continue;
        yield* change('leave', { left: inOrder([...left, element]) }, (next) => {
          for (const mate of mates) this.handOver(next, element, mate);
          wipe(next, element);
        });
      }
    }
  }

  /** Ours: a joiner first copies the newest records of a quorum. */
  protected lookUp(world: World, joiner: number, quorum: readonly number[]): void {
    for (const element of quorum) copy(world, element, joiner);
  }

  /** Ours: a leaver hands its records to the rest of its mini-column. */
  protected handOver(world: World, leaver: number, mate: number): void {
    copy(world, leaver, mate);
  }

  /** Ours: a probe or an update that finds the grid changed since it set out starts again, with a quorum of the new one. */
  protected restart(world: World): void {
    world.network = world.network.map(({ route: _, ...rest }) => rest);
  }
}

/** Only the grid can be slow, and nodes act at once. That leaves out runs and adds none, so that a search can end. */
export class PromptNodes extends Dynamic {
  override transitions(world: World): Iterable<Step> {
    const steps = [...super.transitions(world)];
    const urgent = steps.find(({ node }) => node < this.accesses.length);
    return urgent ? [urgent] : steps;
  }
}

type Churn = NonNullable<World['churn']>;

const CALM: Churn = { left: [], crashed: [], count: 0 };

function copy(world: World, from: number, to: number): void {
  for (const [object, records] of world.directory.entries())
    record(world, object, to, newest(records[from], records[to]));
}

function wipe(world: World, element: number): void {
  for (const object of world.directory.keys()) record(world, object, element, UNKNOWN);
}
