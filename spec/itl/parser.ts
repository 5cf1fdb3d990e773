// The ASCII syntax. `next`, `fin` and parentheses serve both terms and formulas, so the parser builds each phrase as
// whichever of the two it can be, and its context picks.
import { InputError } from '../errors.js';
import { isValue, normalized, parseNumber } from '../history/formats/value.js';
import { excerpt } from '../text.js';
import { minus } from './combinators.js';
import { LEVEL } from './print.js';
import {
  ARITHMETIC,
  COMPARISONS,
  type Definition,
  type Domain,
  type Formula,
  NULLARY,
  PREFIX,
  type Term,
} from './syntax.js';

const MAX_LENGTH = 20_000;
export const MAX_DEPTH = 200;

interface Token {
  /** Empty at the end of the input. */
  readonly text: string;
  readonly at: number;
}

interface Phrase {
  readonly at: number;
  readonly depth: number;
  readonly term?: Term;
  readonly formula?: Formula;
}

const TOKEN =
  /\s+|#.*|(\d+(?:\.\d+)?(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{M}\p{N}_]*|"(?:[^"\\\n]|\\.)*"|\.\.|[<>!]=|[-+*/%=<>;:,(){}])/uy;

const INFIX: ReadonlyMap<string, number> = new Map([
  ['implies', LEVEL.implies],
  [';', LEVEL.chop],
  ['or', LEVEL.or],
  ['and', LEVEL.and],
  ...COMPARISONS.map((op): [string, number] => [op, LEVEL.compare]),
  ...ARITHMETIC.map((op): [string, number] => [op, op === '+' || op === '-' ? LEVEL.sum : LEVEL.product]),
]);

const KEYWORDS = new Set<string>([...NULLARY, ...PREFIX, ...INFIX.keys(), 'forall', 'exists', 'in', 'null', '_']);
const isName = (text: string): boolean => /^[\p{L}_]/u.test(text) && !KEYWORDS.has(text);
const among = <Word extends string>(words: readonly Word[], text: string): Word | undefined =>
  words.find((word) => word === text);

class Parser {
  private readonly tokens: Token[] = [];
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly source: string,
    private readonly definitions: ReadonlyMap<string, Definition>,
  ) {
    if (source.length > MAX_LENGTH)
      throw new InputError(`the formula is longer than the limit of ${MAX_LENGTH} characters`);
    for (let at = 0; at < source.length; at = TOKEN.lastIndex) {
      TOKEN.lastIndex = at;
      const match = TOKEN.exec(source);
      if (!match)
        this.fail(at, source[at] === '"' ? 'this string is not closed' : `unexpected '${excerpt(source[at])}'`);
      if (match[1]) this.tokens.push({ text: match[1], at });
    }
  }

  parse(): Formula {
    const phrase = this.phrase(0);
    if (this.peek().text) this.unexpected('an operator');
    return this.formula(phrase);
  }

  private phrase(level: number): Phrase {
    if (++this.nesting > MAX_DEPTH) this.tooDeep(this.peek().at);
    let left = this.operand();
    for (;;) {
      const { text, at } = this.peek();
      // A star multiplies when an operand follows it, and otherwise repeats.
      const following = this.peek(1).text;
      const repeats = text === '*' && (/^[):,}]?$/.test(following) || (INFIX.has(following) && following !== '-'));
      const own = repeats ? LEVEL.star : INFIX.get(text);
      if (own === undefined || own < level) break;
      this.position++;
      if (repeats) left = this.built(left.at, [left], { formula: { kind: 'star', f: this.formula(left) } });
      else left = this.infix(left, { text, at }, this.phrase(text === 'implies' ? own : own + 1));
    }
    this.nesting--;
    return left;
  }

  private infix(a: Phrase, { text }: Token, b: Phrase): Phrase {
    const [op, comparison] = [among(ARITHMETIC, text), among(COMPARISONS, text)];
    const built = (meaning: Partial<Phrase>): Phrase => this.built(a.at, [a, b], meaning);
    if (op) return built({ term: { kind: 'arithmetic', op, left: this.term(a), right: this.term(b) } });
    if (comparison)
      return built({ formula: { kind: 'compare', op: comparison, left: this.term(a), right: this.term(b) } });
    return built({
      formula: { kind: among(['and', 'or', 'implies'], text) ?? 'chop', f: this.formula(a), g: this.formula(b) },
    });
  }

  private operand(): Phrase {
    const { text, at } = this.peek();
    const [nullary, prefix] = [among(NULLARY, text), among(PREFIX, text)];
    if (!nullary && !prefix && !isName(text) && !/^([\d"(-]|null$|forall$|exists$)/.test(text))
      this.unexpected('a formula or a term');
    this.position++;
    if (text === '(') return this.closed(this.phrase(0), ')');
    if (text === 'forall' || text === 'exists') return this.quantified(text, at);
    if (text === '-' && /^\d/.test(this.peek().text))
      return this.constant({ text: `-${this.tokens[this.position++].text}`, at });
    if (text === '-') {
      const operand = this.phrase(LEVEL.shift);
      return this.built(at, [operand], { term: minus(0, this.term(operand)) });
    }
    if (prefix === 'next' || prefix === 'fin') {
      const operand = this.phrase(LEVEL.shift);
      const { term, formula } = operand;
      return this.built(at, [operand], {
        term: term && { kind: `${prefix}-value`, term },
        formula: formula && { kind: prefix, f: formula },
      });
    }
    if (prefix) {
      const operand = this.phrase(LEVEL.prefix);
      return this.built(at, [operand], { formula: { kind: prefix, f: this.formula(operand) } });
    }
    if (nullary)
      return {
        ...(/true|false/.test(text) ? this.constant({ text, at }) : { at, depth: 0 }),
        formula: { kind: nullary },
      };
    return isName(text) ? this.named(text, at) : this.constant({ text, at });
  }

  private constant({ text, at }: Token): Phrase {
    try {
      const value = /^[-\d]/.test(text) ? parseNumber(text) : JSON.parse(text);
      if (isValue(value)) return { at, depth: 0, term: { kind: 'constant', value: normalized(value) } };
    } catch {
      // A bad escape in a string gets the same message as a number that is too large.
    }
    return this.fail(at, `${excerpt(text)} is not a valid constant`);
  }

  private named(name: string, at: number): Phrase {
    const phrases = this.accept('(') ? this.list(')', () => (this.accept('_') ? null : this.phrase(0))) : [];
    const args = phrases.map((phrase) => phrase && this.term(phrase));
    const parts = phrases.filter((phrase) => phrase !== null);
    const definition = this.definitions.get(name);
    const term: Term | undefined =
      args.length === 0
        ? { kind: 'variable', name }
        : args.length === 1 && args[0]
          ? { kind: 'apply', name, arg: args[0] }
          : undefined;
    if (!definition) return this.built(at, parts, { term, formula: { kind: 'predicate', name, args } });
    const { params } = definition;
    if (parts.length === params.length && args.length === params.length) {
      return this.built(at, parts, {
        term,
        formula: { kind: 'use', definition, args: parts.map((part) => this.term(part)) },
      });
    }
    // A state variable may have the name of a definition.
    if (args.length === 0) return this.built(at, [], { term, formula: { kind: 'predicate', name, args } });
    return this.fail(at, `${name} is written ${name}${params.length > 0 ? `(${params.join(', ')})` : ''}`);
  }

  private quantified(kind: 'forall' | 'exists', at: number): Phrase {
    const bound: [string, Domain][] = [];
    do {
      const names = this.list('in', () =>
        isName(this.peek().text) ? this.tokens[this.position++].text : this.unexpected('a name'),
      );
      const domain = this.domain();
      for (const name of names) bound.push([name, domain]);
    } while (this.accept(','));
    this.closed(undefined, ':');
    return bound.reduceRight(
      (body, [name, domain]) => this.built(at, [body], { formula: { kind, name, domain, f: this.formula(body) } }),
      this.phrase(0),
    );
  }

  private domain(): Domain {
    const term = (): Term => this.term(this.phrase(LEVEL.sum));
    if (this.accept('{')) return { kind: 'set', items: this.accept('}') ? [] : this.list('}', term) };
    const from = term();
    if (this.accept('..')) return { kind: 'range', from, to: term() };
    return from.kind === 'variable' ? { kind: 'named', name: from.name } : this.unexpected("'..'");
  }

  private list<A>(closer: string, item: () => A): A[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return this.closed(items, closer);
  }

  private built(at: number, parts: readonly Phrase[], meaning: Partial<Phrase>): Phrase {
    const depth = 1 + Math.max(0, ...parts.map((part) => part.depth));
    return depth > MAX_DEPTH ? this.tooDeep(at) : { ...meaning, at, depth };
  }

  private formula({ formula, at }: Phrase): Formula {
    return formula ?? this.fail(at, 'this is a term, where a formula is needed');
  }

  private term({ term, at }: Phrase): Term {
    return term ?? this.fail(at, 'this is a formula, where a term is needed');
  }

  private peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? { text: '', at: this.source.length };
  }

  private accept(text: string): boolean {
    const found = this.peek().text === text;
    if (found) this.position++;
    return found;
  }

  private closed<A>(result: A, closer: string): A {
    return this.accept(closer) ? result : this.unexpected(`'${closer}'`);
  }

  private unexpected(expected: string): never {
    const { text, at } = this.peek();
    return this.fail(at, `expected ${expected}, but ${text ? `found '${excerpt(text)}'` : 'the formula ends'}`);
  }

  private tooDeep(at: number): never {
    return this.fail(at, `the formula is nested deeper than the limit of ${MAX_DEPTH}`);
  }

  private fail(at: number, reason: string): never {
    const lines = this.source.slice(0, at).split('\n');
    throw new InputError(
      `syntax error in the formula: ${reason}`,
      this.source.includes('\n') ? lines.length : undefined,
      [...lines[lines.length - 1]].length + 1,
    );
  }
}

/** Throws an `InputError` with the line and column of a syntax error. */
export const readFormula = (text: string, definitions: ReadonlyMap<string, Definition>): Formula =>
  new Parser(text, definitions).parse();
