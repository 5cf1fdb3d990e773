// Looks for a run of the model itself that goes wrong, wherever the automata suggest one or no proof is to be had.
import type { Bounds } from '../../hw/claims/query.js';
import { keysOf, type TmModel } from '../../hw/machine/tm.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import type { Event } from '../../spec/history/history.js';
import type { Settings } from '../questions/options.js';
import { DEADLOCK_FREEDOM, type Question } from '../questions/question.js';
import { WHOLE } from '../questions/shard.js';
import type { Program } from '../questions/tm/clients/program.js';
import { tmQuestion } from '../questions/tm/tm-question.js';
import type { Search } from '../search/control.js';
import { findCycles } from '../search/cycles/fair-cycles.js';
import { explore } from '../search/exhaustive.js';
import { random } from '../search/random.js';
import { type Failure, isDecisive, type Tally } from '../search/run.js';
import { endlessRun } from './endless.js';
import type { Host } from './interpreter/host.js';
import { programOf, unpermuted } from './plain/concretise.js';
import { confirmed } from './plain/confirm.js';
import type { Graph } from './search/graph.js';
import type { Suspect } from './search/safety.js';

const STATES_FOR_ONE_PROGRAM = 5000;
const STATES_WITHIN_BOUNDS = 100_000;
const RUNS_WITHIN_BOUNDS = 300;
const PROGRAMS_FOR_A_CYCLE = 1000;

export class Refuter {
  private readonly searched = new Set<string>();

  constructor(
    private readonly model: TmModel,
    private readonly settings: Settings,
    private readonly question: Question<Program, Event>,
    private readonly tally: Tally<Program>,
  ) {}

  get succeeded(): boolean {
    return isDecisive(this.question.property, this.tally.failure);
  }

  private note(failure?: Failure<Program>): void {
    if (failure && !this.succeeded && (failure.property !== DEADLOCK_FREEDOM || !this.tally.failure))
      this.tally.failure = failure;
  }

  /** The same model, within bounds. */
  asking(property: string, bounds: Partial<Bounds>): Question<Program, Event> {
    const { settings } = this;
    return tmQuestion(this.model, { ...settings, property, shard: WHOLE, bounds: { ...settings.bounds, ...bounds } });
  }

  /** Follows a run of the automata, and then tries other schedules of its program. Returns that program. */
  *follow({ fault, labels: path }: Suspect, graph: Graph): Search<string | undefined> {
    const { question, searched } = this;
    const labels = unpermuted(path);
    const program = programOf(graph.network, keysOf(this.settings.bounds.vars), graph.labels[0], labels);
    const text = program && question.printProgram(program);
    // The clients of a search for progress repeat their transactions, so they cannot run this program as it stands.
    if (!program || !text || question.liveness) return text;
    const tally = { count: 0, failure: yield* confirmed(question, graph.inOrder.length, { program, labels }) };
    if (!tally.failure && fault !== 'refusal' && !searched.has(text))
      yield* explore(question.property, question.fix(program, true), { tally, maxStates: STATES_FOR_ONE_PROGRAM });
    searched.add(text);
    this.note(tally.failure);
    return text;
  }

  /** Tries short programs for a run that never ends. */
  *findEndless(host: Host): Search {
    const { model, settings, question } = this;
    let left = PROGRAMS_FOR_A_CYCLE;
    for (const space of question.spaces()) {
      this.note(yield* endlessRun(model, settings, question, space.programOf([]), host));
      if (this.succeeded || --left === 0) return;
    }
  }

  /** Where there is no proof, a short search may still find a fault. */
  *searchWithinBounds(): Search {
    const { question, settings } = this;
    const { property } = question;
    const aborts = !this.model.irrevocable;
    const tally: Tally<Program> = { count: 0 };
    try {
      if (question.liveness) return yield* findCycles(question, tally, question.meter());
      for (const space of this.asking(property, { aborts }).spaces())
        yield* explore(property, space, { tally, maxStates: STATES_WITHIN_BOUNDS });
      const larger = this.asking(property, { aborts, txns: 3, ops: 3 });
      if (!tally.failure)
        yield* random(larger, {
          tally,
          meter: larger.meter(),
          runs: RUNS_WITHIN_BOUNDS,
          seed: settings.seed,
          shard: WHOLE,
        });
    } catch (error) {
      // Why there is no proof says more than that this search has met a limit.
      if (!(error instanceof OutOfBudget)) throw error;
    } finally {
      this.note(tally.failure);
    }
  }
}
