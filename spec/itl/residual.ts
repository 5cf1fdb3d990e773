// Brzozowski derivatives for ITL. After each state, a residual says what the rest of the interval must satisfy, so
// histories with the same residual need not be told apart. Quantifiers are expanded over a universe given beforehand.
import { showValue } from '../history/formats/value.js';
import type { Value } from '../history/history.js';
import { and, empty, sometimes } from './combinators.js';
import { unfold } from './derived.js';
import { type Formula, lookahead, termsOf } from './syntax.js';
import {
  argumentsOf,
  atomHolds,
  type Bindings,
  bind,
  type Interval,
  type Pattern,
  patternOf,
  valuesOf,
} from './terms.js';

type Form =
  | { readonly kind: 'true' | 'false' | 'more' }
  | { readonly kind: 'atom'; readonly name: string; readonly args: Pattern }
  /** Does this member of the universe occur in the history? It may yet, so that is known only at the end. */
  | { readonly kind: 'member'; readonly domain: string; readonly value: Value }
  | { readonly kind: 'not' | 'next' | 'star' | 'and' | 'chop'; readonly parts: readonly Residual[] };

/** Equal residuals are one object. */
export type Residual = Form & { readonly id: number };

/** Which atoms and members are true in one state. A member that is still open is `undefined`. */
export type Letter = (leaf: Residual) => boolean | undefined;

export class Residuals {
  private readonly interned = new Map<string, Residual>();
  readonly true = this.intern({ kind: 'true' }, '');
  readonly false = this.intern({ kind: 'false' }, '');
  /** The atoms and members that the residuals so far mention. */
  readonly leaves: Residual[] = [];
  readonly quantified = new Set<string>();
  private readonly grounded = new Map<string, Residual>();

  /** `universe` has the functions, and for each named domain every value that it may turn out to have. */
  constructor(private readonly universe: Interval) {}

  of(F: Formula, bindings: Bindings = new Map()): Residual {
    const { universe } = this;
    const of = (f: Formula): Residual => this.of(f, bindings);
    switch (F.kind) {
      case 'compare':
      case 'predicate': {
        // A history has no state variables, so a term has one value on every interval that is long enough.
        const shift = Math.max(0, ...termsOf(F).map(lookahead));
        const args = F.kind === 'predicate' && patternOf(F.args, universe, 0, shift, bindings);
        let long = this.true;
        for (let k = 0; k < shift; k++) long = this.composite('next', [long]);
        if (F.kind === 'compare') return atomHolds(F, universe, 0, shift, bindings) ? long : this.false;
        if (!args) return this.false;
        const key = `${F.name}(${args.map((arg) => (arg === undefined ? '_' : showValue(arg)))})`;
        return this.and([long, this.leaf({ kind: 'atom', name: F.name, args }, key)]);
      }
      case 'true':
        return this.true;
      case 'more':
        return this.intern({ kind: 'more' }, '');
      case 'not':
        return this.not(of(F.f));
      case 'and': {
        const f = of(F.f);
        return f === this.false ? f : this.and([f, of(F.g)]);
      }
      case 'or':
        return this.or([of(F.f), of(F.g)]);
      case 'next':
      case 'star':
        return this.composite(F.kind, [of(F.f)]);
      case 'chop':
        return this.chop(of(F.f), of(F.g));
      case 'sometimes':
        return this.chop(this.true, of(F.f));
      case 'di':
        return this.chop(of(F.f), this.true);
      case 'fin':
        return of(sometimes(and(empty, F.f)));
      case 'halt': {
        const [f, more] = [of(F.f), of({ kind: 'more' })];
        return this.and([
          this.chop(this.true, this.and([this.not(more), f])),
          this.not(this.chop(this.true, this.and([more, f]))),
        ]);
      }
      case 'exists': {
        const { domain } = F;
        if (domain.kind === 'named') this.quantified.add(domain.name);
        const occurs = (value: Value): Residual =>
          domain.kind === 'named'
            ? this.leaf({ kind: 'member', domain: domain.name, value }, `${domain.name} ${showValue(value)}`)
            : this.true;
        return this.or(
          valuesOf(domain, universe, bindings).map((value) =>
            this.and([occurs(value), this.of(F.f, bind(bindings, F.name, value))]),
          ),
        );
      }
      case 'use': {
        const args = argumentsOf(F.definition, F.args, universe, bindings);
        const key = `${F.definition.name}(${[...args.values()].map(showValue)})`;
        if (!this.grounded.has(key)) this.grounded.set(key, this.of(F.definition.body, args));
        return this.grounded.get(key) as Residual;
      }
      default:
        return of(unfold(F));
    }
  }

  /** How residuals read one letter. It remembers its answers, so keep it for as long as the letter recurs. */
  reading(letter: Letter): Reading {
    const leaf = (r: Residual): Residual => {
      const truth = r.kind === 'atom' || r.kind === 'member' ? letter(r) : undefined;
      return truth === undefined ? r : truth ? this.true : this.false;
    };
    const ending = remembering((r): Residual => {
      // biome-ignore format: a line for each operator
      switch (r.kind) {
        case 'more': case 'next': return this.false;
        case 'star':              return this.true;
        case 'not':               return this.not(ending(r.parts[0]));
        case 'and': case 'chop':  return this.and(r.parts.map(ending));
        default:                  return leaf(r);
      }
    });
    const continuing = remembering((r): Residual => {
      // biome-ignore format: a line for each operator
      switch (r.kind) {
        case 'more': return this.true;
        case 'next': return r.parts[0];
        case 'star': return this.chop(continuing(r.parts[0]), r);
        case 'not':  return this.not(continuing(r.parts[0]));
        case 'and':  return this.and(r.parts.map(continuing));
        case 'chop': {
          const [f, g] = r.parts;
          return this.or([this.chop(continuing(f), g), this.and([ending(f), continuing(g)])]);
        }
        default:     return leaf(r);
      }
    });
    return { ending, continuing };
  }

  private not(r: Residual): Residual {
    if (r === this.true || r === this.false) return r === this.true ? this.false : this.true;
    return r.kind === 'not' ? r.parts[0] : this.composite('not', [r]);
  }

  private and(all: readonly Residual[]): Residual {
    const parts = new Set(all.flatMap((r) => (r.kind === 'and' ? r.parts : r === this.true ? [] : [r])));
    if (parts.has(this.false) || all.some((r) => r.kind === 'not' && parts.has(r.parts[0]))) return this.false;
    const sorted = [...parts].sort((a, b) => a.id - b.id);
    return sorted.length > 1 ? this.composite('and', sorted) : (sorted[0] ?? this.true);
  }

  private or(all: readonly Residual[]): Residual {
    return this.not(this.and(all.map((r) => this.not(r))));
  }

  private chop(f: Residual, g: Residual): Residual {
    if (f === this.false || g === this.false) return this.false;
    return f === this.true && g === this.true ? f : this.composite('chop', [f, g]);
  }

  private composite(kind: 'not' | 'next' | 'star' | 'and' | 'chop', parts: readonly Residual[]): Residual {
    return this.intern({ kind, parts }, parts.map(({ id }) => id).join());
  }

  private leaf(form: Form, key: string): Residual {
    const known = this.interned.size;
    const leaf = this.intern(form, key);
    if (leaf.id === known) this.leaves.push(leaf);
    return leaf;
  }

  private intern(form: Form, key: string): Residual {
    const name = `${form.kind} ${key}`;
    if (!this.interned.has(name)) this.interned.set(name, { ...form, id: this.interned.size });
    return this.interned.get(name) as Residual;
  }
}

export interface Reading {
  /** What is left to decide if the interval ends with this state: only members, if anything. */
  ending(residual: Residual): Residual;
  /** What the interval from the next state on must satisfy. */
  continuing(residual: Residual): Residual;
}

function remembering(compute: (r: Residual) => Residual): (r: Residual) => Residual {
  const known = new Map<Residual, Residual>();
  return (r) => {
    const result = known.get(r) ?? compute(r);
    known.set(r, result);
    return result;
  };
}
