// Why a formula is true or false: down through the subintervals and bindings that decide it.
import type { Budget } from '../deciders/budget.js';
import { showValue } from '../history/formats/value.js';
import { excerpt, indented } from '../text.js';
import { Evaluator, holds } from './evaluator.js';
import { printFormula, printTerm } from './print.js';
import { type Formula, subterms, type Term, termsOf } from './syntax.js';
import type { Table } from './table.js';
import { argumentsOf, type Bindings, bind, type Interval, termValue, valuesOf } from './terms.js';

export interface Reason {
  /** In the ASCII syntax. */
  readonly formula: string;
  readonly holds: boolean;
  /** Its first and last state. */
  readonly interval: readonly [number, number];
  /** The static variables in scope, with their values as text. */
  readonly bindings: Readonly<Record<string, string>>;
  /** For a true chop or star, the states at which it splits. */
  readonly split?: readonly number[];
  /** For an atom, what it found. */
  readonly note?: string;
  readonly because: readonly Reason[];
}

/** A subformula on a subinterval, and its truth there. */
interface Fact {
  readonly F: Formula;
  readonly i: number;
  readonly j: number;
  readonly bindings: Bindings;
  readonly truth: boolean;
}

const MAX_FACTS = 40;
const MAX_SPLITS = 20;

function first(from: number, to: number, test: (k: number) => boolean): number {
  for (let k = from; from <= to ? k <= to : k >= to; k += from <= to ? 1 : -1) if (test(k)) return k;
  return -1;
}

class Reasoner {
  private facts = 0;

  constructor(
    private readonly trace: Interval,
    private readonly budget: Budget,
  ) {}

  reason(fact: Fact): Reason {
    const { F, i, j, bindings, truth } = fact;
    // The verdict stands without its reasons, so running out here only shortens them.
    const grounds =
      (this.facts++ < MAX_FACTS && this.budget.optional(Infinity, (budget) => this.grounds(fact, budget))) || [];
    const splits = truth && (F.kind === 'chop' || F.kind === 'star');
    const note = this.note(fact);
    return {
      formula: printFormula(F),
      holds: truth,
      interval: [i, j],
      bindings: Object.fromEntries([...bindings].map(([name, value]) => [name, showValue(value)])),
      ...(splits && { split: grounds.slice(1).map((ground) => ground.i) }),
      ...(note && { note }),
      because: grounds.slice(0, F.kind === 'star' ? 2 : undefined).map((ground) => this.reason(ground)),
    };
  }

  private note({ F, i, j, bindings }: Fact): string | undefined {
    if (F.kind !== 'compare' && F.kind !== 'predicate') return undefined;
    const varying = (term: Term): Term[] =>
      term.kind === 'arithmetic'
        ? subterms(term).flatMap(varying)
        : term.kind === 'constant' || (term.kind === 'variable' && bindings.has(term.name))
          ? []
          : [term];
    const found = termsOf(F)
      .flatMap(varying)
      .map((term) => {
        const value = termValue(term, this.trace, i, j, bindings);
        return `${printTerm(term)} ${value === undefined ? 'has no value' : `is ${excerpt(showValue(value))}`}`;
      });
    const label = F.kind === 'predicate' ? this.trace.label?.(i) : undefined;
    const line = this.trace.line?.(i);
    const said = [...new Set(found), ...(label ? [`state ${i} is ${label}`] : [])].join(', ');
    return said && (line ? `${said} (line ${line})` : said);
  }

  /** The facts that make this one so. There are none when it rests on all subintervals or all values alike. */
  private grounds(fact: Fact, budget: Budget): Fact[] {
    const { F, i, j, bindings, truth } = fact;
    const on = (f: Formula, from: number, to: number, value = truth): Fact => ({
      F: f,
      i: from,
      j: to,
      bindings,
      truth: value,
    });
    const evaluated = (f: Formula, inner = bindings): Fact => ({
      ...fact,
      F: f,
      bindings: inner,
      truth: holds(f, this.trace, i, j, inner, budget),
    });
    const table = (f: Formula, anyStart: boolean, anyEnd: boolean): ((from: number, to: number) => boolean) => {
      const found: Table = new Evaluator(this.trace, i, budget).table(f, { last: j - i, anyStart, anyEnd }, bindings);
      return (from, to) => found.has(from - i, to - i);
    };
    const witnessed = truth === ['sometimes', 'di', 'da', 'dm', 'exists'].includes(F.kind);
    switch (F.kind) {
      case 'not':
        return [on(F.f, i, j, !truth)];
      case 'and':
      case 'or': {
        if (truth === (F.kind === 'and')) return [on(F.f, i, j), on(F.g, i, j)];
        return [evaluated(F.f).truth === truth ? on(F.f, i, j) : on(F.g, i, j)];
      }
      case 'implies':
        if (!truth) return [on(F.f, i, j, true), on(F.g, i, j)];
        return [evaluated(F.f).truth ? on(F.g, i, j) : on(F.f, i, j, false)];
      case 'use':
        return [{ ...fact, F: F.definition.body, bindings: argumentsOf(F.definition, F.args, this.trace, bindings) }];
      case 'forall':
      case 'exists':
        for (const value of witnessed ? valuesOf(F.domain, this.trace, bindings) : []) {
          const instance = evaluated(F.f, bind(bindings, F.name, value));
          if (instance.truth === truth) return [instance];
        }
        return [];
      case 'next':
        return i < j ? [on(F.f, i + 1, j)] : [];
      case 'fin':
        return [on(F.f, j, j)];
      case 'halt': {
        const f = table(F.f, true, false);
        const k = truth ? j : first(i, j, (k) => f(k, j) !== (k === j));
        return [on(F.f, k, j, f(k, j))];
      }
      case 'sometimes':
      case 'always':
      case 'dm':
      case 'bm': {
        const f = witnessed && table(F.f, true, false);
        return f
          ? [
              on(
                F.f,
                first(i, j, (k) => f(k, j) === truth),
                j,
              ),
            ]
          : [];
      }
      case 'di':
      case 'bi': {
        const f = witnessed && table(F.f, false, true);
        return f
          ? [
              on(
                F.f,
                i,
                first(i, j, (k) => f(i, k) === truth),
              ),
            ]
          : [];
      }
      case 'da':
      case 'ba': {
        if (!witnessed) return [];
        // The earliest end, and for it the latest start.
        const within = table({ kind: F.kind === 'da' ? 'sometimes' : 'always', f: F.f }, false, true);
        const end = first(i, j, (k) => within(i, k) === truth);
        const f = new Evaluator(this.trace, i, budget).table(
          F.f,
          { last: end - i, anyStart: true, anyEnd: false },
          bindings,
        );
        return [
          on(
            F.f,
            first(end, i, (k) => f.has(k - i, end - i) === truth),
            end,
          ),
        ];
      }
      case 'chop': {
        const [f, g] = [table(F.f, false, true), table(F.g, true, false)];
        const k = first(i, j, (k) => f(i, k) && (!truth || g(k, j)));
        // A false chop is shown at the first split that its left side allows.
        return k < 0 ? [] : [on(F.f, i, k, true), on(F.g, k, j)];
      }
      case 'star': {
        if (!truth) return [];
        const [f, rest] = [table(F.f, true, true), table(F, true, false)];
        const parts: Fact[] = [];
        for (let from = i; from < j; from = parts[parts.length - 1].j) {
          parts.push(
            on(
              F.f,
              from,
              first(from + 1, j, (k) => f(from, k) && rest(k, j)),
            ),
          );
        }
        return parts;
      }
      default:
        return [];
    }
  }
}

export const reasonFor = (F: Formula, trace: Interval, bindings: Bindings, truth: boolean, budget: Budget): Reason =>
  new Reasoner(trace, budget).reason({ F, i: 0, j: trace.length, bindings, truth });

const WIDTH = 72;

/** A line for each reason, with the bindings that are new in it. */
export function reasonLines(reason: Reason, known: Reason['bindings'] = {}): string[] {
  const { formula, holds, interval, bindings, split, note, because } = reason;
  // A run of quantifiers, conjunctions or negations is one step of the argument.
  const [inner] = because;
  const passing = because.length === 1 && /^(forall|exists) /.test(formula) && /^(forall|exists) /.test(inner.formula);
  if (passing) return reasonLines(inner, known);
  const fresh = Object.entries(bindings).filter(([name, value]) => known[name] !== value);
  const splits = split?.length
    ? `${split.slice(0, MAX_SPLITS).join(', ')}${split.length > MAX_SPLITS ? ', ...' : ''}`
    : '';
  const line = [
    fresh.length > 0 ? `with ${fresh.map(([name, value]) => `${name} = ${excerpt(value)}`).join(', ')}: ` : '',
    formula.length > WIDTH ? `${formula.slice(0, WIDTH)} ...` : formula,
    ` is ${holds} on ${interval[0]}..${interval[1]}`,
    splits && `, split at ${splits}`,
    note ? `: ${note}` : '',
  ];
  return [line.join(''), ...indented(because.flatMap((each) => reasonLines(each, bindings)))];
}
