// A protocol may be plain JavaScript, where a misspelt `invariant`, or one that returns `false`, would pass in silence.
// So everything that it hands over is checked here, and its defaults are filled in.
import { ModelError, modelCode } from '../../../hw/machine/errors.js';
import {
  alternatives,
  type Checks,
  type Fairness,
  type Goals,
  type Listing,
  type Protocol,
  type Rules,
  type Size,
} from '../../../hw/machine/protocol.js';
import { excerpt, listed } from '../../../spec/text.js';
import { RANGES } from '../options.js';
import type { Language } from './programs.js';

/** A move has eight bits for its actor. */
const MAX_ACTORS = 256;
const PARTS = ['rules', 'properties', 'progress', 'operations', 'malformed', 'universal'];
const FAIRNESS: readonly unknown[] = ['weak', 'strong', 'none'] satisfies Fairness[];

function sketch(value: unknown): string {
  if (typeof value === 'string') return `'${excerpt(value)}'`;
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise';
  if (Array.isArray(value)) return `[${value.slice(0, 3).map(sketch).join(', ')}${value.length > 3 ? ', ...' : ''}]`;
  return isRecord(value) ? `an object with {${excerpt(Object.keys(value).join(', '))}}` : String(value);
}

function demand(met: boolean, what: string, expected: string, value: unknown): void {
  if (!met) throw new ModelError(`${what} must be ${expected}, not ${sketch(value)}`);
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Promise);
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every((item) => typeof item === 'string');

function strings<A>(what: string, value: A): A {
  demand(isStrings(value), what, 'an array of strings', value);
  return value;
}

/** What is wrong, in words, or nothing. */
function complaint(who: string, code: () => unknown): string | undefined {
  const value = modelCode(who, code);
  const expected = 'a sentence that says what is wrong, or undefined if nothing is';
  demand(value === undefined || (typeof value === 'string' && value !== ''), `the result of ${who}`, expected, value);
  return value as string | undefined;
}

/** `types` has each field that it may have, and the type of that field. */
function assertFields(what: string, value: unknown, types: Readonly<Record<string, string>>): void {
  const known = listed(Object.keys(types), 'or');
  demand(isRecord(value), what, `an object with ${known}`, value);
  const record = value as Record<string, unknown>;
  const stray = Object.keys(record).find((name) => !Object.hasOwn(types, name));
  if (stray !== undefined) throw new ModelError(`${what} has '${excerpt(stray)}', which is not ${known}`);
  for (const [name, type] of Object.entries(types))
    demand([type, 'undefined'].includes(typeof record[name]), `${name} in ${what}`, `a ${type}`, record[name]);
}

export function assertProtocol(protocol: Protocol): void {
  const { properties = {}, progress = {}, exercises = [] } = protocol;
  for (const name of ['operations', 'universal', 'malformed'] as const)
    demand(protocol[name] === undefined || isFunction(protocol[name]), name, 'a function', protocol[name]);
  for (const [name, table] of Object.entries({ properties, progress })) {
    demand(isRecord(table), name, 'an object with a function for each name', table);
    for (const [key, entry] of Object.entries(table))
      demand(isFunction(entry), `'${excerpt(key)}' in ${name}`, 'a function of the program', entry);
  }
  const twice = Object.keys(progress).find((name) => Object.hasOwn(properties, name));
  if (twice !== undefined) throw new ModelError(`'${excerpt(twice)}' is both in properties and in progress`);
  strings('exercises', exercises);
  demand(typeof (protocol.endless ?? false) === 'boolean', 'endless', 'true or false', protocol.endless);
  // A protocol may carry data of its own, but code under another name is a check that would never be made.
  const holdsCode = (value: unknown): boolean =>
    isFunction(value) || (isRecord(value) && Object.values(value).some(isFunction));
  const stray = Object.entries(protocol).find(([name, value]) => !PARTS.includes(name) && holdsCode(value));
  if (stray)
    throw new ModelError(`it has '${excerpt(stray[0])}', which nothing reads. Its code goes in ${listed(PARTS, 'or')}`);
}

export function languageOf(protocol: Protocol, bounds: Size): Language {
  function operations(program: Listing, size: Size): readonly string[] {
    const words = modelCode('operations', () => (protocol.operations ? protocol.operations(program, size) : []));
    // Otherwise a saved counterexample would read back as another program.
    const odd = strings('the result of operations', words).find((word) => !/^[^\s|]+$/.test(word) || word === 'idle');
    demand(odd === undefined, 'an operation', "one word, without '|', and other than 'idle'", odd);
    return words;
  }
  function unspelt(program: Listing): string | undefined {
    const sizes = [bounds, { threads: program.length, ops: RANGES.ops[1], vars: RANGES.vars[1] }];
    for (const [i, words] of program.entries()) {
      for (const [j, word] of words.entries()) {
        const [near, far] = sizes.map((size) => operations([...program.slice(0, i), words.slice(0, j)], size));
        const choices = protocol.universal ? alternatives(word) : [word];
        if (choices.every((choice) => near.includes(choice) || far.includes(choice))) continue;
        const hint =
          near.length > 0 ? `choose from ${excerpt(near.join(', '))}` : "write 'idle' for an agent without words";
        return `'${excerpt(word)}' is no operation there; ${hint}`;
      }
    }
    return undefined;
  }
  const { malformed } = protocol;
  return {
    operations,
    malformed: malformed ? (program) => complaint('malformed', () => malformed.call(protocol, program)) : unspelt,
  };
}

export function rulesOf<S>(protocol: Protocol<S>, program: Listing): Rules<S> {
  const rules = modelCode('rules', () => protocol.rules(program));
  demand(isRecord(rules), 'the result of rules', 'an object with actors, initial, transitions and waiting', rules);
  const { actors, initial } = rules;
  const twice = strings('actors', actors).find((name, i) => actors.indexOf(name) < i);
  if (twice !== undefined) throw new ModelError(`two actors are named '${excerpt(twice)}'`);
  if (actors.length > MAX_ACTORS) throw new ModelError(`it has ${actors.length} actors, and may have ${MAX_ACTORS}`);
  demand(initial !== undefined && !isFunction(initial), 'initial', 'the first state, as plain data', initial);
  for (const name of ['transitions', 'waiting'] as const)
    demand(isFunction(rules[name]), name, 'a function', rules[name]);
  return {
    actors,
    initial,
    transitions(state) {
      const result = rules.transitions(state);
      demand(isFunction(result?.[Symbol.iterator]), 'the result of transitions', 'an array or a generator', result);
      const transitions = [...result];
      for (const each of transitions) {
        const whole = typeof each?.actor === 'string' && typeof each.action === 'string' && each.next !== undefined;
        demand(whole, 'a transition', 'an object with the strings actor and action, and the state next', each);
      }
      return transitions;
    },
    waiting: (state) => strings('the result of waiting', rules.waiting(state)),
    inspect: rules.inspect?.bind(rules),
  };
}

export function checksOf<S>(name: string, property: (program: Listing) => Checks<S>, program: Listing): Checks<S> {
  const checks = modelCode(name, () => property(program));
  assertFields(`the property ${name}`, checks, { invariant: 'function', final: 'function', mayDeadlock: 'boolean' });
  if (!checks.invariant && !checks.final) throw new ModelError(`the property ${name} has neither invariant nor final`);
  return {
    invariant: checks.invariant && ((state) => complaint(`the invariant of ${name}`, () => checks.invariant?.(state))),
    final: checks.final && ((state) => complaint(`the final check of ${name}`, () => checks.final?.(state))),
    mayDeadlock: checks.mayDeadlock,
  };
}

export function goalsOf<S>(
  name: string,
  property: (program: Listing) => Goals<S>,
  program: Listing,
): Required<Goals<S>> {
  const goals = modelCode(name, () => property(program));
  assertFields(`the property ${name}`, goals, { pending: 'function', fairness: 'function' });
  demand(isFunction(goals.pending), `pending in the property ${name}`, 'a function', goals.pending);
  return {
    pending: (state) => modelCode(name, () => strings('the result of pending', goals.pending(state))),
    fairness(actor) {
      const owed = modelCode(name, () => (goals.fairness ? goals.fairness(actor) : 'weak'));
      demand(FAIRNESS.includes(owed), `the fairness of ${excerpt(actor)}`, "'weak', 'strong' or 'none'", owed);
      return owed;
    },
  };
}
