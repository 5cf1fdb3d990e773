// A proof for any number of transactions, of any length, with any values; or else a run of the model that refutes it.
import type { Model } from '../../hw/claims/claim.js';
import type { Bounds } from '../../hw/claims/query.js';
import type { TmModel } from '../../hw/machine/tm.js';
import type { Event } from '../../spec/history/history.js';
import type { ProgressCondition } from '../../spec/properties/progress.js';
import type { Settings } from '../questions/options.js';
import { DEADLOCK_FREEDOM, type Meter, type Question } from '../questions/question.js';
import { WHOLE } from '../questions/shard.js';
import type { Program } from '../questions/tm/clients/program.js';
import { tmQuestion } from '../questions/tm/tm-question.js';
import type { Search } from '../search/control.js';
import { explore } from '../search/exhaustive.js';
import { random } from '../search/random.js';
import { type Failure, isDecisive, type Tally } from '../search/run.js';
import { NoInspector } from '../source/inspector.js';
import { certificateOf, saveCertificate } from './certificate/save.js';
import { endlessRun } from './endless.js';
import { everyCall, explored, UNWATCHED } from './exploration.js';
import { Extraction } from './extraction/extraction.js';
import type { Precision } from './extraction/facts.js';
import { Unprovable } from './extraction/reasons.js';
import { Host } from './interpreter/host.js';
import { programOf, unpermuted } from './plain/concretise.js';
import { confirmed } from './plain/confirm.js';
import { walk } from './plain/walks.js';
import { CRITERIA, unboundedQuestion, unwound } from './question.js';
import { fairComponent } from './search/cycles.js';
import type { Graph } from './search/graph.js';
import { Monitor, VIOLATED } from './search/monitor.js';
import type { Suspect, Watcher } from './search/safety.js';

/** How many programs may turn out not to fail before a search is given up. */
const MAX_FALSE_ALARMS = { coarse: 6, fine: 60 };
const STATES_FOR_ONE_PROGRAM = 5000;
const STATES_WITHIN_BOUNDS = 100_000;
const RUNS_WITHIN_BOUNDS = 300;
const MAX_PROGRAMS = 1000;

const UNSUPPORTED = ['declaresKeys', 'partialRollback', 'waitsBy'] as const;

class Prover {
  private readonly host = new Host();
  private readonly property: string;
  /** Why the last search was no proof, though the model has not been seen to fail. */
  private doubt?: string;
  private alarms = 0;

  constructor(
    private readonly model: TmModel,
    private readonly settings: Settings,
    private readonly question: Question<Program, Event>,
    private readonly tally: Tally<Program>,
    private readonly meter: Meter<Event>,
  ) {
    this.property = question.property;
  }

  private get refuted(): boolean {
    return isDecisive(this.property, this.tally.failure);
  }

  *run(): Search {
    try {
      const trait = UNSUPPORTED.find((name) => this.model[name]);
      if (trait)
        throw new Unprovable(`the model sets ${trait}, and the clients of a proof without bounds cannot serve it`);
      for (const precision of ['coarse', 'fine'] as const) {
        yield* this.attempt(precision);
        if (this.refuted || !this.doubt) return;
      }
      throw new Unprovable(this.doubt as string);
    } catch (error) {
      if (error instanceof NoInspector) throw new Unprovable(`${error.message}, so the model's code cannot be read`);
      if (error instanceof Unprovable) yield* this.withinBounds();
      if (!this.refuted) throw error;
    }
  }

  private *attempt(precision: Precision): Search {
    const { model, settings, question, tally, property } = this;
    const { memory, bounds, certificate } = settings;
    const retries = question.liveness === true || property === 'never-aborts';
    const orders = everyCall(model, bounds.threads, bounds.vars, retries);
    const extraction = new Extraction({ model, memory, orders, precision }, this.host);
    const tried = new Set<string>();
    [this.doubt, this.alarms] = [undefined, 0];
    const search = yield* explored(extraction, {
      symmetry: !question.liveness,
      watcher: (graph) => this.watcher(graph),
      examine: (suspect, graph) => this.examine(suspect, extraction, graph, tried, MAX_FALSE_ALARMS[precision]),
      count(states) {
        tally.count = states;
      },
    });
    if (!search) return;
    if (question.liveness) yield* this.progress(search.graph);
    if (this.doubt || tally.failure) return;
    for (const values of [undefined, 3]) {
      const walks = this.asking(
        { txns: 3, ops: 4, retries: 1, values, aborts: !model.irrevocable && !retries },
        DEADLOCK_FREEDOM,
      );
      yield* walk(
        walks,
        values === undefined && !retries,
        extraction,
        search.graph,
        this.meter,
        settings.seed + (values ?? 0),
      );
    }
    if (certificate !== undefined) saveCertificate(certificate, certificateOf(model.id, property, search));
  }

  private watcher({ labels, network }: Graph): Watcher {
    if (CRITERIA.includes(this.property)) return new Monitor(labels, network.clients);
    if (this.property !== 'never-aborts') return UNWATCHED;
    return {
      ...UNWATCHED,
      next: (_, label) => (labels[label].events.some(({ type }) => type === 'aborted') ? VIOLATED : 0),
    };
  }

  /** The same question within bounds. */
  private asking(bounds: Partial<Bounds>, property = this.property): Question<Program, Event> {
    const { settings } = this;
    return tmQuestion(this.model, { ...settings, property, shard: WHOLE, bounds: { ...settings.bounds, ...bounds } });
  }

  private note(failure?: Failure<Program>): void {
    if (failure && !this.refuted && (failure.property !== DEADLOCK_FREEDOM || !this.tally.failure))
      this.tally.failure = failure;
  }

  /** Tries to make the model itself go wrong as the automata have. Returns whether the search should go on. */
  private *examine(
    { fault, labels: path }: Suspect,
    { keys }: Extraction,
    graph: Graph,
    tried: Set<string>,
    limit: number,
  ): Search<boolean> {
    const { question, property, tally } = this;
    if (fault === 'deadlock' && tally.failure) return true;
    const labels = unpermuted(path);
    const program = programOf(graph.network, keys, graph.labels[0], labels);
    const text = `${fault} ${program && question.printProgram(program)}`;
    // The clients of a search for progress retry, so such a run is found among their own programs.
    if (program && !question.liveness) {
      const own: Tally<Program> = {
        count: 0,
        failure: yield* confirmed(question, graph.inOrder.length, { program, labels }),
      };
      if (!own.failure && fault !== 'refusal' && !tried.has(text))
        yield* explore(property, question.fix(program, true), { tally: own, maxStates: STATES_FOR_ONE_PROGRAM });
      this.note(own.failure);
    }
    if (this.refuted) return false;
    if (fault === 'refusal' || (fault === 'deadlock' && tally.failure)) return true;
    const example = program ? `, as in the program '${question.printProgram(program)}'` : '';
    const may =
      fault === 'deadlock'
        ? 'deadlock'
        : CRITERIA.includes(property)
          ? 'violate TMS2, by which this is proved'
          : 'abort';
    this.doubt ??= `the model may ${may}${example}, but no run of it was found that violates ${property}`;
    // Many runs have one program, and each of them counts for a little.
    return tried.add(text).size + ++this.alarms / 20 < limit;
  }

  private *progress(graph: Graph): Search {
    const { model, settings, question, property } = this;
    if (!(yield* fairComponent(graph, property as ProgressCondition))) return;
    let count = 0;
    for (const space of question.spaces()) {
      this.note(yield* endlessRun(model, settings, question, space.programOf([]), this.host));
      if (this.refuted) return;
      if (++count === MAX_PROGRAMS) break;
    }
    this.doubt = `the model may violate ${property}, but none of ${count} short programs does`;
  }

  /** Where there is no proof, a short search may still find a fault. */
  private *withinBounds(): Search {
    const { model, settings, property, question } = this;
    const aborts = !model.irrevocable && !question.liveness;
    const asked = question.liveness ? DEADLOCK_FREEDOM : property;
    const tally: Tally<Program> = { count: 0 };
    for (const space of this.asking({ aborts }, asked).spaces())
      if (!this.refuted) yield* explore(asked, space, { tally, maxStates: STATES_WITHIN_BOUNDS });
    if (!tally.failure && !this.refuted) {
      const larger = this.asking({ aborts, txns: 3, ops: 3 }, asked);
      yield* random(larger, {
        tally,
        meter: larger.meter(),
        runs: RUNS_WITHIN_BOUNDS,
        seed: settings.seed,
        shard: WHOLE,
      });
    }
    if (!question.liveness) this.note(tally.failure);
  }
}

export const prove = (model: Model, settings: Settings, tally: Tally<unknown>, meter: Meter<unknown>): Search =>
  new Prover(
    unwound(model),
    settings,
    unboundedQuestion(model, settings),
    tally as Tally<Program>,
    meter as Meter<Event>,
  ).run();
