// The cells that a model uses, and the shapes of what they hold.
import { modelCode } from '../../../hw/machine/errors.js';
import type { Cell } from '../../../hw/machine/instructions.js';
import type { TmModel } from '../../../hw/machine/tm.js';
import { copy, describe } from '../interpreter/heap.js';
import { get } from '../interpreter/objects.js';
import { Gap, isObject, NOUNS, refuse, Symbolic, sealed, type Vm } from '../interpreter/state.js';
import { type Facts, kindOf } from './facts.js';

export interface Shape {
  /** The contents, in which the n-th number is register n. */
  readonly template: unknown;
  readonly sorts: readonly string[];
  /** The whole numbers in it that are no timestamps or values, by their places. */
  readonly plain: ReadonlyMap<string, number>;
  /** Some search has loaded it, so the automata must provide for it. */
  needed: boolean;
  /** The calls under way when it was first written. */
  writer?: unknown;
}

export interface Place {
  readonly index: number;
  readonly name: string;
  readonly shapes: Shape[];
  readonly numbers: Map<string, number>;
  readonly initial: readonly number[];
  readonly original: string;
}

const MAX_DEPTH = 50;

/** Data as the machine keeps it, with `leaf` applied to each primitive and symbol. */
export function shared(
  vm: Vm,
  value: unknown,
  leaf = (part: unknown, _path: string): unknown => part,
  path = '',
): unknown {
  if (typeof value === 'symbol') refuse('shares a symbol');
  if (!isObject(value)) return leaf(value, path);
  if (value instanceof Gap) refuse('shares a log that may be of any length');
  if (
    ![Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value)) ||
    (Array.isArray(value) && Object.keys(value).length !== value.length) ||
    path.split('.').length > MAX_DEPTH
  )
    refuse('shares something that is no plain data');
  const part = (key: string | number, item: unknown): unknown => shared(vm, item, leaf, `${path}.${key}`);
  const data = Array.isArray(value)
    ? Array.from(value, (item, i) => part(i, item))
    : Object.fromEntries(Object.keys(value).map((key) => [key, part(key, get(vm, value, key))]));
  sealed.set(data, 'shared');
  return data;
}

/** Whether the cell of a name is among the clocks. An array is known by what the name of its element starts with. */
export function clockTest({ clocks = [] }: TmModel, keys: readonly string[]): (name: string) => boolean {
  const names = clocks.flatMap((clock) => (typeof clock === 'function' ? [] : clock.name));
  const elements = clocks.flatMap((clock) =>
    typeof clock === 'function' ? keys.map((key) => String(modelCode('a clock', () => clock(key as never).name))) : [],
  );
  const prefixes = elements.flatMap((name) => /^.*\[/.exec(name) ?? []);
  return (name) => [...names, ...elements].includes(name) || prefixes.some((prefix) => name.startsWith(prefix));
}

export class Cells {
  readonly all: Place[] = [];
  private readonly byName = new Map<string, Place>();

  constructor(
    private readonly facts: Facts,
    private readonly isClock: (name: string) => boolean,
  ) {}

  locate(vm: Vm, cell: unknown): Place {
    const [name, initial] = ['name', 'initial'].map((field) => get(vm, cell, field));
    if (typeof name !== 'string') refuse('takes a step on something that is no cell');
    const whole: string[] = [];
    const note = (part: unknown, path: string): unknown => {
      if (part instanceof Symbolic) refuse(`starts a cell with ${NOUNS[part.kind]}`);
      if (Number.isSafeInteger(part)) whole.push(path);
      return part;
    };
    const original = describe(vm.host, shared(vm, initial, note, name));
    // Of several numbers in a declared cell, the one that keeps growing turns out to be the clock.
    if (whole.length === 1 && this.isClock(name) && !this.facts.places.has(whole[0]))
      this.facts.places.set(whole[0], `timestamp ${whole[0]}`);
    const place = this.byName.get(name) ?? this.add(vm, { name, initial }, original);
    return place.original === original ? place : refuse(`has two different cells named ${name}`);
  }

  /** A cell that nobody writes keeps a constant among the numbers of its sort. */
  constant(vm: Vm, sort: string, initial: number): Place {
    const name = `\0${initial} as a ${sort}`;
    this.facts.places.set(name, sort);
    return this.locate(vm, { name, initial });
  }

  private add(vm: Vm, { name, initial }: Cell<unknown>, original: string): Place {
    const numbers: number[] = [];
    const place = { index: this.all.length, name, shapes: [], numbers: new Map(), initial: numbers, original };
    const { shape, holes } = this.split(vm, place, initial);
    numbers.push(...(holes as number[]));
    const { sorts } = Object.assign((place as Place).shapes[shape], { needed: true });
    if (numbers.some((number, i) => number < 0 && kindOf(sorts[i]) === 'timestamp')) this.facts.require('descends');
    this.all.push(place);
    this.byName.set(name, place);
    return place;
  }

  /** Takes the timestamps and values out of some contents. */
  split(vm: Vm, place: Place, contents: unknown): { shape: number; holes: (Symbolic | number)[] } {
    const { facts } = this;
    const [holes, sorts, plain] = [[] as (Symbolic | number)[], [] as string[], new Map<string, number>()];
    const leaf = (part: unknown, path: string): unknown => {
      const known = facts.places.get(path);
      if (part instanceof Symbolic) {
        if (part.kind === 'id' || part.kind === 'count') refuse(`puts ${NOUNS[part.kind]} in a cell`);
        facts.join(part, known ?? facts.learn(facts.places.set(path, part.sort)));
      } else if (typeof part !== 'number' || !Number.isFinite(part)) return part;
      else if (known === undefined || !Number.isSafeInteger(part)) return plain.set(path, part) && part;
      const sort = facts.sort(known as string);
      sorts.push(sort);
      return new Symbolic(kindOf(sort), sort, holes.push(part) - 1);
    };
    const template = shared(vm, contents, leaf, place.name);
    const key = describe(vm.host, template);
    if (!place.numbers.has(key))
      place.numbers.set(key, place.shapes.push({ template, sorts, plain, needed: false }) - 1);
    return { shape: place.numbers.get(key) as number, holes };
  }

  /** The contents of a cell with this shape, whose numbers are in the registers from `first` on. */
  filled(vm: Vm, { template }: Shape, first: number): unknown {
    return copy(vm.host, template, ({ kind, sort, register }) => new Symbolic(kind, sort, first + register));
  }
}
