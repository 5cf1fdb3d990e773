// The functions of JavaScript that a model may call. Each is given only operands that it merely moves, or that hold no
// symbols. Any other is refused.
import * as instructions from '../../../hw/machine/instructions.js';
import { textOf } from '../../source/parse.js';
import { cursorsOver } from './heap.js';
import { END, next } from './iteration.js';
import * as library from './library.js';
import { changeable, identity, keysOf } from './objects.js';
import { truthy } from './operators.js';
import { type Collection, Cursor, Gap, hasGap, plain, refuse, Symbolic, text, type Vm } from './state.js';

type Native = (vm: Vm, self: unknown, args: unknown[]) => unknown;
type Functions = Readonly<Record<string, (...args: never[]) => unknown>>;

interface Builtin {
  readonly native?: Native;
  /** Code to interpret in its place. */
  readonly instead?: unknown;
  readonly method?: boolean;
  /** How many arguments that code knows of. */
  readonly most?: number;
  /** What `new` does with it. */
  readonly construct?: unknown;
}

const builtins = new Map<unknown, Builtin>();

const provide = (code: unknown, native: Native): unknown => builtins.set(code, { ...builtins.get(code), native });

function replace(holder: object, functions: Functions, method: boolean, most = Infinity): void {
  for (const [name, instead] of Object.entries(functions))
    builtins.set(Reflect.get(holder, name), { instead, method, most });
}

/** Lets these functions run as they are, once `admit` has seen their operands. */
function allow(holder: object, names: string, admit: (...call: [...Parameters<Native>, string]) => unknown): void {
  for (const name of names.split(' ')) {
    const code = Reflect.get(holder, name);
    provide(code, (vm, self, args) => {
      admit(vm, self, args, name);
      return vm.computed(() => Reflect.apply(code, self, args));
    });
  }
}

function primitives(operands: readonly unknown[], name: string): void {
  for (const operand of operands) plain(operand, `in ${name}()`);
}

function array(self: unknown, name: string, mayBeLog = false): unknown[] {
  if (!Array.isArray(self) || Object.getPrototypeOf(self) !== Array.prototype) refuse(`applies ${name}() to no array`);
  return !mayBeLog && hasGap(self) ? refuse(`applies ${name}() to a log that may be of any length`) : self;
}

/** For each method of arrays that only moves items, the arguments that are indexes. */
const INDEXES = {
  pop: [0],
  shift: [0],
  splice: [0, 2],
  fill: [1],
  at: [0],
  slice: [0],
  toSpliced: [0, 2],
  with: [0, 1],
  flat: [0],
};

for (const [method, range] of Object.entries(INDEXES)) {
  allow(Array.prototype, method, (vm, self, args) => {
    if (['pop', 'shift', 'splice', 'fill'].includes(method)) changeable(vm, self);
    primitives(args.slice(...range), method);
    array(self, method, method === 'slice' && args.length === 0);
  });
}
allow(Array.prototype, 'concat toReversed', (_, self, _args, name) => array(self, name, true));
for (const name of ['push', 'unshift', 'reverse'] as const) {
  provide(Array.prototype[name], (vm, self, args) => {
    const list = array(changeable(vm, self), name, true);
    if (name !== 'push' && hasGap(list) && cursorsOver(vm, list).length > 0)
      refuse('reorders a log while going through it');
    const result = list[name](...args);
    return name !== 'reverse' && hasGap(list) ? new Symbolic('count') : result;
  });
}
provide(Array.prototype.join, (_, self, [separator = ',']) => text(array(self, 'join'), text(separator)));
provide(library.backwards, (_, _self, [list]) => {
  const place = (i: number): unknown => (hasGap(list) ? new Symbolic('count') : i);
  const entry = (item: unknown, i: number): unknown =>
    item instanceof Gap ? new Gap(item.like.map(entry)) : [place(i), item];
  return array(list, 'findLast', true).map(entry).reverse();
});
provide(
  library.entriesOf,
  (_, _self, [list]) => new Cursor(array(list, 'a method', true), 'entries', (list as unknown[]).length),
);
replace(Array.prototype, library.ARRAY_METHODS, true, 1);
replace(Array.prototype, { reduce: library.ARRAY_METHODS.reduce }, true);
replace(Array, { from: library.arrayFrom }, false, 2);
allow(Array, 'isArray', () => {});

for (const { prototype } of [Array, Map, Set]) {
  // A Set's `keys` is its `values`.
  for (const gives of ['keys', 'values', 'entries'] as const)
    provide(prototype[gives], (_, self) =>
      Object.getPrototypeOf(self ?? 0) === prototype
        ? new Cursor(self as Collection, gives)
        : refuse(`misuses ${gives}()`),
    );
}
provide([].values().next, (vm, self) => {
  const value = self instanceof Cursor ? next(vm, self) : refuse('keeps an iterator outside its transaction');
  return value === END ? { value: undefined, done: true } : { value, done: false };
});

for (const { prototype } of [Map, Set]) {
  const isMap = prototype === Map.prototype;
  replace(prototype, library.COLLECTION_METHODS, true, 1);
  allow(prototype, isMap ? 'has get' : 'has', (_, _self, [key]) => identity(key));
  allow(prototype, isMap ? 'set' : 'add', (vm, self, [key]) => [changeable(vm, self), identity(key)]);
  allow(prototype, 'delete clear', (vm, self, [key], name) => {
    if (!(changeable(vm, self) instanceof (isMap ? Map : Set))) refuse(`misuses ${name}()`);
    const at = [...(self as Set<unknown>).keys()].indexOf(identity(key));
    for (const cursor of cursorsOver(vm, self))
      cursor.index = name === 'clear' ? 0 : cursor.index - Number(at >= 0 && at < cursor.index);
  });
}
builtins.set(Map, { construct: library.newMap }).set(Set, { construct: library.newSet });
builtins.set(Array, { construct: library.newArray });
provide(library.emptyMap, library.emptyMap);
provide(library.emptySet, library.emptySet);

replace(Object, library.OBJECT_FUNCTIONS, false);
provide(Object.keys, (_, _self, [object]) => keysOf(object));
replace(Function.prototype, library.FUNCTION_METHODS, true);
provide(Function.prototype.call, (vm, code, [self, ...args]) => vm.call(code, self, args));

provide(Boolean, (vm, _, [value]) => truthy(vm, value));
allow(globalThis, 'Array Number String', (_, _self, args, name) => primitives(args, name));
allow(Number, 'isInteger isSafeInteger isFinite parseInt', (_, _self, args, name) =>
  primitives(args, `Number.${name}`),
);
allow(Math, 'abs ceil clz32 floor imul log2 max min pow round sign sqrt trunc', (_, _self, args, name) =>
  primitives(args, `Math.${name}`),
);
allow(
  String.prototype,
  'at charAt charCodeAt codePointAt endsWith includes indexOf localeCompare slice split startsWith toLowerCase toUpperCase',
  (_, self, args, name) => primitives([self, ...args], name),
);
allow(RegExp.prototype, 'test', (_, self, args) => {
  if (!(self instanceof RegExp) || self.global || self.sticky) refuse('uses a regular expression that keeps state');
  primitives(args, 'test');
});

replace(instructions, library.INSTRUCTIONS, false);
provide(library.fail, (_, _self, [message]) => refuse(text(message)));
provide(library.SHARED.get, (vm, _, [cell]) => vm.world.read(cell));
provide(library.SHARED.set, (vm, _, [cell, value]) => vm.world.write(cell, value));

/** A model's loader may have brought in a second copy of the instructions. */
function original(callee: unknown): unknown {
  if (typeof callee !== 'function' || !Object.hasOwn(library.INSTRUCTIONS, callee.name)) return undefined;
  const own = Reflect.get(instructions, callee.name);
  return own && textOf(own) === textOf(callee) ? own : undefined;
}

export const builtinFor = (callee: unknown): Builtin | undefined =>
  typeof callee === 'function' ? builtins.get(original(callee) ?? callee) : undefined;
