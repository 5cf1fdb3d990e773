// A protocol and a property, as a question for the searches.
import fc from 'fast-check';
import { ModelError, modelCode } from '../../../hw/machine/errors.js';
import { alternatives, type Goals, type Listing, type Protocol } from '../../../hw/machine/protocol.js';
import { RuleSystem } from '../../../hw/machine/rule-system.js';
import { InputError, oneOf } from '../../../spec/errors.js';
import { counted, listed } from '../../../spec/text.js';
import type { Settings } from '../options.js';
import { DEADLOCK_FREEDOM, type Evidence, type Meter, type Oracle, type Question, type Space } from '../question.js';
import { ownedBy } from '../shard.js';
import { assertProtocol, checksOf, goalsOf, languageOf, rulesOf } from './checked.js';
import { decided, everyProgram, parseProgram, printProgram, programs, shortestFirst, simpler } from './programs.js';

const LIVELOCK_FREEDOM = 'livelock-freedom';

/** The properties that only an endless run can violate. */
export function progressOf(protocol: Protocol): NonNullable<Protocol['progress']> {
  assertProtocol(protocol);
  function finishing(program: Listing): Goals<unknown> {
    const { waiting } = rulesOf(protocol, program);
    return { pending: (state) => (waiting(state).length > 0 ? ['nothing is left waiting'] : []) };
  }
  return { ...(!protocol.properties?.[LIVELOCK_FREEDOM] && { [LIVELOCK_FREEDOM]: finishing }), ...protocol.progress };
}

/** The searches count only steps to new states. A kind such as a retry may have none, so `taken` has every kind tried. */
function meter({ exercises = [] }: Protocol, taken: ReadonlySet<string>, tested: Evidence): Meter<string> {
  const counts = new Map<string, number>();
  const count = (kind: string): number => counts.get(kind) ?? Number(taken.has(kind));
  return {
    start: undefined,
    get coverage() {
      return Object.fromEntries(exercises.flatMap(alternatives).map((kind) => [kind, count(kind)]));
    },
    record: (_, kind) => void counts.set(kind, (counts.get(kind) ?? 0) + 1),
    evidence: () => ({
      ...Object.fromEntries(
        exercises
          .map(alternatives)
          .map((kinds) => [`${listed(kinds, 'or')} step was taken`, kinds.some((kind) => taken.has(kind))]),
      ),
      'step was taken': taken.size > 0,
      ...tested,
    }),
  };
}

export function protocolQuestion(protocol: Protocol, settings: Settings): Question<Listing, string> {
  const { bounds, shard } = settings;
  const progress = progressOf(protocol);
  const { properties = {} } = protocol;
  const names = [...new Set([...Object.keys(properties), DEADLOCK_FREEDOM, ...Object.keys(progress)])];
  const property = oneOf('property', settings.property ?? names[0], names);
  if (Object.hasOwn(progress, DEADLOCK_FREEDOM)) throw new ModelError(`${DEADLOCK_FREEDOM} belongs in properties`);
  if (settings.memory !== 'sc')
    throw new InputError(`${protocol.id} does not run on shared memory, so it has no memory model to choose`);
  const language = languageOf(protocol, bounds);
  const liveness = Object.hasOwn(progress, property);
  /** A property that was never put to the test has not passed it. */
  const tested: Record<string, boolean> = {};
  const taken = new Set<string>();

  function safety(program: Listing, system: RuleSystem<unknown>): Oracle<string> {
    if (!Object.hasOwn(properties, property)) return {};
    const { invariant, final, mayDeadlock } = checksOf(property, properties[property], program);
    if (mayDeadlock) system.waiting = () => [];
    if (!invariant) tested['final state was reached'] ??= false;
    return {
      invariant: invariant && ((state) => invariant(system.view(state))),
      final:
        final &&
        ((state) => {
          if (system.waiting(state).length > 0) return undefined;
          tested['final state was reached'] = true;
          return final(system.view(state));
        }),
    };
  }

  function goals(program: Listing, system: RuleSystem<unknown>): Oracle<string> {
    const { pending, fairness } = goalsOf(property, progress[property], program);
    tested['goal was pending'] ??= false;
    return {
      goals: {
        fairness: system.actors.map(({ name }) => fairness(name)),
        pending(state) {
          const unmet = pending(system.view(state));
          tested['goal was pending'] ||= unmet.length > 0;
          return unmet;
        },
      },
    };
  }

  function fix(program: Listing): Space<Listing, string> {
    const system = new RuleSystem(rulesOf(protocol, program), taken);
    return { system, programOf: () => program, ...(liveness ? goals : safety)(program, system) };
  }

  const given = settings.program === undefined ? undefined : parseProgram(language, settings.program);
  const agents = counted(bounds.threads, 'agent');
  const size = `${agents} x ${counted(bounds.ops, 'operation')}, ${counted(bounds.vars, 'variable')}`;
  return {
    property,
    liveness,
    scope: given ? `the program ${printProgram(given)}` : protocol.operations ? size : agents,
    divisible: !settings.exhaustive || !(given || protocol.universal || !protocol.operations),
    *spaces() {
      const only = given ?? (shard.count > 1 ? undefined : modelCode('universal', () => protocol.universal?.(bounds)));
      const each = only ? [only] : (liveness ? shortestFirst : everyProgram)(language, bounds);
      for (const program of ownedBy(shard, each)) yield fix(program);
    },
    fix,
    programs: () => (given ? fc.constant(given) : programs(language, bounds)),
    meter: () => meter(protocol, taken, tested),
    *shrink(program) {
      if (protocol.universal) yield* decided(program);
      for (const smaller of simpler(program)) if (!language.malformed(smaller)) yield smaller;
    },
    printProgram,
    parseProgram: (text) => parseProgram(language, text),
    printEvents: (events) => events.map(() => undefined),
  };
}
