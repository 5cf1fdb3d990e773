// What one step does with timestamps and values: loading them into registers, comparing them, and storing them.
import { MAX_REGISTERS, type Note, type Term, type Write } from '../automaton.js';
import { describe } from '../interpreter/heap.js';
import { type Arithmetic, FORGOTTEN, NOUNS, refuse, Symbolic, type Vm } from '../interpreter/state.js';
import { type Place, shared } from './cells.js';
import { kindOf } from './facts.js';
import type { Knowledge } from './knowledge.js';
import { Postponed, postponedKey } from './postponed.js';
import { type Path, waysUpTo } from './tree.js';

/** No constant or modulus on a timestamp may be larger. */
export const MAX_REACH = 256;

export class Registers implements Arithmetic {
  readonly postponed = new Postponed();
  readonly notes: Note[] = [];
  readonly writes = new Map<Place, Write>();
  /** What each cell is known to hold during this step. */
  private readonly known = new Map<Place, unknown>();

  constructor(
    private readonly knowledge: Knowledge,
    private readonly vm: Vm,
    private readonly path: Path,
    private used: number,
  ) {}

  private reserve(count: number): number {
    this.used += count;
    return this.used > MAX_REGISTERS
      ? refuse(`holds more than ${MAX_REGISTERS} timestamps and values`)
      : this.used - count;
  }

  /** Chooses a value that has been postponed. */
  settled<A>(number: A | Symbolic): A | Symbolic {
    if (!(number instanceof Symbolic)) return number;
    const symbol = this.postponed.current(number);
    const key = postponedKey(symbol);
    if (key === undefined) return symbol;
    const value = this.postponed.choose(key, this.any(symbol.sort));
    this.notes.push({ type: 'chosen', key, register: value.register });
    return value;
  }

  private any(sort: string): Symbolic {
    this.path.decide({ op: 'any', sort: this.knowledge.sortNumber(sort) }, [0]);
    return new Symbolic('value', sort, this.reserve(1));
  }

  load(place: Place, direct = false): unknown {
    if (!this.known.has(place)) {
      const ways = waysUpTo(place.shapes.length).filter((shape) => place.shapes[shape].needed);
      const shape = place.shapes[this.path.decide({ op: 'load', cell: place.index, direct }, ways)];
      this.known.set(place, this.knowledge.cells.filled(this.vm, shape, this.reserve(shape.sorts.length)));
    }
    return this.known.get(place);
  }

  store(place: Place, contents: unknown): void {
    const { vm, knowledge } = this;
    // From here on, the commit may have taken effect.
    describe(vm.host, vm.frames, (symbol) => this.settled(symbol));
    const { shape, holes } = knowledge.cells.split(vm, place, contents);
    place.shapes[shape].writer ??= knowledge.reasons.trace(vm.frames);
    const terms = holes.map((hole, i) => this.term(hole, place.shapes[shape].sorts[i]));
    for (const term of terms) this.kept(term);
    this.writes.set(place, { cell: place.index, shape, terms });
    this.known.set(place, shared(vm, contents));
  }

  /** A term that outlives the step. */
  kept([, offset]: Term): void {
    if (offset < 0) this.knowledge.facts.require('descends');
    if (Math.abs(offset) > MAX_REACH) refuse(`moves a timestamp by more than ${MAX_REACH}`);
  }

  term(given: Symbolic | number, sort: string): Term {
    const number = this.settled(given);
    const { facts, cells } = this.knowledge;
    const isTime = kindOf(sort) === 'timestamp';
    if (typeof number === 'number') {
      if (!Number.isSafeInteger(number)) refuse(`mixes ${NOUNS[kindOf(sort)]} with ${number}`);
      const { register } = this.load(cells.constant(this.vm, sort, isTime ? 0 : number)) as Symbolic;
      return [register, isTime ? number : 0];
    }
    facts.join(number, sort);
    if (number.register !== FORGOTTEN) return [number.register, number.offset];
    return isTime ? refuse('stores a timestamp from the middle of a log') : [this.any(sort).register, 0];
  }

  test(op: 'less' | 'equal', left: Symbolic | number, right: Symbolic | number): boolean {
    const symbols = [left, right].map((each) => this.settled(each)).filter((each) => each instanceof Symbolic);
    const [{ sort }] = symbols;
    for (const { kind } of symbols) if (kind === 'id' || kind === 'count') refuse(`compares ${NOUNS[kind]}`);
    for (const symbol of symbols) this.knowledge.facts.join(symbol, sort);
    if (symbols.some(({ register }) => register === FORGOTTEN)) return this.path.choose(2) === 1;
    const [a, b] = [this.term(left, sort), this.term(right, sort)];
    if (a[0] === b[0]) return op === 'less' ? a[1] < b[1] : a[1] === b[1];
    if (Math.abs(a[1] - b[1]) > MAX_REACH) refuse(`compares a timestamp with a constant above ${MAX_REACH}`);
    return this.path.decide({ op, a, b, sort: this.knowledge.sortNumber(sort) }, [0, 1]) === 1;
  }

  residue({ sort, register, offset }: Symbolic, modulus: number): number {
    if (modulus > MAX_REACH) refuse(`takes a timestamp modulo more than ${MAX_REACH}`);
    if (register === FORGOTTEN) return this.path.choose(modulus);
    return this.path.decide(
      { op: 'residue', a: [register, offset], sort: this.knowledge.sortNumber(sort) },
      waysUpTo(modulus),
    );
  }

  remainder(timestamp: Symbolic, modulus: number): number {
    const residue = this.residue(timestamp, modulus);
    const mayBeNegative = timestamp.offset < 0 || this.knowledge.facts.traits.has('descends');
    return mayBeNegative && this.test('less', timestamp, 0) ? (residue - modulus) % modulus : residue;
  }
}
