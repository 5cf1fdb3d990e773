// A protocol as a question. Its programs are lists of words, so one enumerator, arbitrary and shrinker serve them all.
import fc from 'fast-check';
import { modelCode } from '../../hw/machine/errors.js';
import { alternatives, type Listing, type Protocol, RuleSystem, type Size } from '../../hw/machine/protocol.js';
import type { State } from '../../hw/machine/system.js';
import { InputError, oneOf } from '../../spec/errors.js';
import { counted, excerpt } from '../../spec/text.js';
import { pick, upTo } from './arbitraries.js';
import { RANGES, type Settings } from './options.js';
import { DEADLOCK_FREEDOM, type Meter, type Question, type Space } from './question.js';
import { ownedBy } from './shard.js';

const printProgram = (program: Listing): string => program.map((words) => words.join(' ') || 'idle').join(' | ');

const extended = (program: Listing, word: string): Listing => program.with(-1, [...program[program.length - 1], word]);

function* everyProgram(protocol: Protocol, size: Size, program: Listing = [[]]): Generator<Listing> {
  if (program.length < size.threads) yield* everyProgram(protocol, size, [...program, []]);
  else if (!protocol.malformed(program)) yield program;
  if (program[program.length - 1].length === size.ops) return;
  for (const word of protocol.operations(program, size)) yield* everyProgram(protocol, size, extended(program, word));
}

function programs(protocol: Protocol, size: Size): fc.Arbitrary<Listing> {
  const build = (picks: number[][]): Listing => {
    let program: Listing = [];
    for (const own of picks) {
      program = [...program, []];
      for (const number of own) {
        const words = protocol.operations(program, size);
        if (words.length > 0) program = extended(program, words[number % words.length]);
      }
    }
    return program;
  };
  const agents = fc.array(upTo(size.ops, 0, pick), { minLength: size.threads, maxLength: size.threads });
  return agents.map(build).filter((program) => !protocol.malformed(program));
}

/** Programs with an agent, a word or two words less: some operations, such as lock and unlock, can only go in pairs. */
function* simpler(program: Listing): Generator<Listing> {
  if (program.length > 1) for (const i of program.keys()) yield program.toSpliced(i, 1);
  const dropOne = (from: Listing): Listing[] =>
    from.flatMap((words, i) => words.map((_, j) => from.with(i, words.toSpliced(j, 1))));
  yield* dropOne(program);
  yield* dropOne(program).flatMap(dropOne);
}

/** Programs in which one choice has been made. */
const decided = (program: Listing): Listing[] =>
  program.flatMap((words, i) =>
    words.flatMap((word, j) =>
      alternatives(word).flatMap((choice) => (choice === word ? [] : [program.with(i, words.with(j, choice))])),
    ),
  );

function meter({ exercises }: Protocol): Meter<string> {
  const coverage: Record<string, number> = Object.fromEntries(exercises.map((kind) => [kind, 0]));
  return {
    start: undefined,
    coverage,
    record(_, kind) {
      if (Object.hasOwn(coverage, kind)) coverage[kind]++;
    },
    evidence: () => Object.fromEntries(exercises.map((kind) => [`${kind} step was taken`, coverage[kind] > 0])),
  };
}

export function protocolQuestion(protocol: Protocol, settings: Settings): Question<Listing, string> {
  const { bounds, shard } = settings;
  const names = [...new Set([...Object.keys(protocol.properties), DEADLOCK_FREEDOM])];
  const property = oneOf('property', settings.property ?? names[0], names);
  if (settings.memory !== 'sc')
    throw new InputError(`${protocol.id} does not run on shared memory, so it has no memory model to choose`);

  function parseProgram(text: string): Listing {
    const program = text.split('|').map((part) => part.split(/\s+/).filter((word) => word !== '' && word !== 'idle'));
    const large = program.length > RANGES.threads[1] || program.some((words) => words.length > RANGES.ops[1]);
    const fault = large ? 'it is larger than the greatest bounds' : protocol.malformed(program);
    if (fault) throw new InputError(`in the program '${excerpt(text)}': ${fault}`);
    return program;
  }

  function fix(program: Listing): Space<Listing, string> {
    const { invariant, final, mayDeadlock } = modelCode(property, () => protocol.properties[property]?.(program)) ?? {};
    const system = new RuleSystem(modelCode('a rule', () => protocol.rules(program)));
    if (mayDeadlock) system.waiting = () => [];
    return {
      system,
      programOf: () => program,
      invariant: invariant && ((state: State) => modelCode(property, () => invariant(system.view(state)))),
      final:
        final &&
        ((state: State) =>
          system.waiting(state).length > 0 ? undefined : modelCode(property, () => final(system.view(state)))),
    };
  }

  const given = settings.program === undefined ? undefined : parseProgram(settings.program);
  const size = `${counted(bounds.threads, 'agent')} x ${counted(bounds.ops, 'operation')}, ${counted(bounds.vars, 'variable')}`;
  return {
    property,
    scope: given ? `the program ${printProgram(given)}` : size,
    divisible: !settings.exhaustive || !(given || protocol.universal),
    *spaces() {
      const only = given ?? (shard.count > 1 ? undefined : protocol.universal?.(bounds));
      for (const program of ownedBy(shard, only ? [only] : everyProgram(protocol, bounds))) yield fix(program);
    },
    fix,
    programs: () => (given ? fc.constant(given) : programs(protocol, bounds)),
    meter: () => meter(protocol),
    *shrink(program) {
      if (protocol.universal) yield* decided(program);
      for (const smaller of simpler(program)) if (!protocol.malformed(smaller)) yield smaller;
    },
    printProgram,
    parseProgram,
    printEvents: (events) => events.map(() => undefined),
  };
}
