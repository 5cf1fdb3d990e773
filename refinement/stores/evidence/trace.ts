// A run as a reader needs it: each call, each switch with its place in the source, and what was held back.
import { tokens } from '../../../spec/history/formats/notation.js';
import type { Event, History } from '../../../spec/history/history.js';
import type { ShownStep } from '../../evidence/counterexample.js';
import type { Site } from '../../source/async/transform.js';
import type { Place } from '../../source/modules/source.js';
import type { Actor, Observer, Task } from '../schedule/task.js';

interface Row {
  readonly actor: Actor;
  readonly action: string;
  readonly at?: Place;
  readonly events: Event[];
}

interface Hold {
  /** How many rows came before. */
  readonly row: number;
  readonly task: Task;
  readonly places: readonly Place[];
  readonly by: Task;
}

const DEPTH = 3;

export const showPlaces = ([first, ...outer]: readonly Place[]): string[] =>
  first ? [first, ...outer].map(({ file, line, text }, i) => `  ${i ? 'from' : 'at'} ${file}:${line}: ${text}`) : [];

/** What happens when a task runs. */
function firing({ kind, delay, label, bare, site }: Task): string {
  if (kind === 'leap') return 'the clock leaps by an hour';
  if (kind === 'timer') return `a timer of ${delay} ms fires`;
  if (kind === 'turn') return label as string;
  return bare || site ? 'goes on' : `runs a ${kind} callback`;
}

/** Where a task stands while it is held back. */
function standing({ kind, label, delay }: Task): string {
  if (kind === 'turn') return `before it ${label}`;
  if (kind === 'Atomics') return label as string;
  if (kind === 'timer') return `on a timer of ${delay} ms`;
  // Node itself never stops here, so a reader must judge whether the callee could be slower.
  return kind === 'setImmediate' ? 'on an immediate' : 'at a point where Node would go on at once';
}

export class Trace implements Observer {
  private readonly rows: Row[] = [];
  private readonly holds: Hold[] = [];
  /** What each actor awaits, the innermost call first. */
  private readonly awaited = new Map<string, Task[]>();
  /** How many of them the running actor has added in this step. */
  private fresh = 0;
  /** The first promise that each actor has made by hand in its present call. */
  private readonly promises = new Map<string, Site>();
  private readonly told = new Set<Event>();

  constructor(private readonly history: () => History) {}

  expected(task: Task): void {
    // A callee begins to wait before its caller does.
    this.awaited.set(task.actor.name, (this.awaited.get(task.actor.name) ?? []).toSpliced(this.fresh++, 0, task));
  }

  promised({ name }: Actor, site: Site): void {
    if (!this.promises.has(name)) this.promises.set(name, site);
  }

  entering(task: Task, overtaken?: Task): void {
    const { rows } = this;
    const { actor, kind } = task;
    this.collect();
    if (overtaken) {
      const places = this.placesOf(overtaken);
      this.holds.push({ row: rows.length, task: overtaken, places, by: task });
      const action = `is held back ${overtaken.kind === 'Atomics' ? overtaken.label : ''}`.trim();
      if (overtaken.kind !== 'turn') rows.push({ actor: overtaken.actor, action, at: places[0], events: [] });
    }
    const last = rows.at(-1);
    const [waitsAt] = last && !overtaken && last.actor !== actor ? this.stackOf(last.actor.name) : [];
    if (last && waitsAt && last.actor.isClient && !last.actor.finished && last.at?.line !== waitsAt.line)
      rows.push({ actor: last.actor, action: 'waits', at: waitsAt, events: [] });
    if (last?.actor !== actor || overtaken || kind === 'turn' || (task.delay !== undefined && !task.bare))
      rows.push({ actor, action: firing(task), at: this.placesOf(task)[0], events: [] });
    this.awaited.set(actor.name, this.awaited.get(actor.name)?.filter((each) => each !== task) ?? []);
    this.fresh = 0;
    if (kind === 'turn') this.promises.delete(actor.name);
  }

  /** Where a client waits that never goes on. */
  stuckAt(client: string): Place[] {
    const stack = this.stackOf(client);
    return stack.length > 0 ? stack : [this.promises.get(client)?.() ?? []].flat();
  }

  /** Where an actor waits, from the innermost call outward. */
  private stackOf(actor: string): Place[] {
    return (this.awaited.get(actor) ?? []).slice(0, DEPTH).flatMap(({ site }) => site?.() ?? []);
  }

  /** The steps up to the end of `shown`, which is the run's history or a prefix; and the preemptions among them, in words. */
  tell(whole: History, shown: History): { steps: ShownStep[]; held: string[] } {
    this.collect();
    const labels = new Map(tokens(shown).map((token, i) => [shown.events[i], token]));
    const cut = shown.events.length < whole.events.length;
    const end = cut ? this.rows.findLastIndex(({ events }) => events.some((event) => labels.has(event))) + 1 : Infinity;
    const telling = ({ action, events }: Row): boolean => action !== '' || events.some((event) => labels.get(event));
    const steps = this.rows
      .slice(0, end)
      .filter(telling)
      .map(({ actor, action, at, events }) => ({
        lane: actor.name,
        action,
        events: events.flatMap((event) => labels.get(event) ?? []),
        changes: [],
        ...(at && { at }),
      }));
    return { steps, held: this.holds.filter(({ row }) => row < end).flatMap((hold) => this.inWords(hold)) };
  }

  private inWords({ task, places, by }: Hold): string[] {
    const other = by.actor === task.actor ? 'other work of its own' : by.actor.name;
    const meanwhile = by.delay !== undefined && (!by.bare || by.actor === task.actor) ? firing(by) : `${other} goes on`;
    return [`Held back: ${task.actor.name}, ${standing(task)}, while ${meanwhile}.`, ...showPlaces(places)];
  }

  private placesOf({ kind, site, origin, bare, actor }: Task): Place[] {
    if (kind === 'turn' || kind === 'leap') return [];
    const stack = this.stackOf(actor.name);
    // A helper that makes a promise of a timer says less than the line that awaits it.
    const own = bare && stack.length > 0 ? undefined : (site ?? origin)?.();
    const others = stack.filter(({ file, line }) => file !== own?.file || line !== own.line);
    return [...(own ? [own] : []), ...others].slice(0, DEPTH);
  }

  /** Gives the events since the last step to the row of the client whose they are. */
  private collect(): void {
    const { events } = this.history();
    for (const event of events.filter((each) => !this.told.has(each))) {
      this.told.add(event);
      const begin = events.find(({ tx }) => tx === event.tx) as { process?: number };
      const last = this.rows.at(-1);
      const own = this.rows.findLast(({ actor }) => actor.name === `client ${begin.process}`);
      if (own && own !== last) this.rows.push({ actor: own.actor, action: '', events: [] });
      this.rows.at(-1)?.events.push(event);
    }
  }
}
