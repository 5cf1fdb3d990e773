// The operators, and with them the discipline: what may be done with a timestamp or a value. All else is refused.
import { inspectable, keysOf, propertyKey } from './objects.js';
import { Closure, FORGOTTEN, isObject, NOUNS, plain, refuse, Symbolic, sealed, type Vm } from './state.js';

type Fields = Record<string, unknown>;

const ON_PRIMITIVES: Readonly<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  // biome-ignore lint/suspicious/noDoubleEquals: it is the model's
  '==': (a, b) => a == b,
};

const isWhole = (value: unknown): value is number => Number.isSafeInteger(value);
const isNumber = (value: unknown): value is number | Symbolic => typeof value === 'number' || value instanceof Symbolic;

export const truthy = (vm: Vm, value: unknown): boolean =>
  value instanceof Symbolic ? !same(vm, value, 0) : Boolean(value);

export function unary(vm: Vm, operator: string, value: unknown): unknown {
  if (operator === '!') return !truthy(vm, value);
  if (operator === 'void') return undefined;
  if (operator === 'typeof') return isNumber(value) ? 'number' : value instanceof Closure ? 'function' : typeof value;
  return operator === '~' ? binary(vm, '^', value, -1) : binary(vm, '*', value, operator === '-' ? -1 : 1);
}

export function binary(vm: Vm, operator: string, a: unknown, b: unknown): unknown {
  if (operator === '===') return same(vm, a, b);
  if (operator === '!==' || operator === '!=') return !binary(vm, operator.replace('!', '='), a, b);
  if (operator === '==' && (a === null || a === undefined || b === null || b === undefined))
    return (a ?? b ?? null) === null;
  if (operator === '==' && isNumber(a) && isNumber(b)) return same(vm, a, b);
  if (operator === 'in') return keysOf(b).includes(propertyKey(a)) || propertyKey(a) in inspectable(b);
  if (operator === 'instanceof') {
    if (typeof b !== 'function' || b[Symbol.hasInstance] !== Function[Symbol.hasInstance])
      refuse('redefines instanceof');
    return isObject(a) && (a instanceof Closure ? Function : inspectable(a)) instanceof b;
  }
  if (a instanceof Symbolic || b instanceof Symbolic) return symbolic(vm, operator, a, b);
  const [left, right] = [a, b].map((operand) => plain(operand, `with ${operator}`) as number);
  return vm.computed(() => ON_PRIMITIVES[operator](left, right));
}

function symbolic(vm: Vm, operator: string, a: unknown, b: unknown): unknown {
  const [own, other] = (a instanceof Symbolic ? [a, b] : [b, a]) as [Symbolic, unknown];
  if (['<', '>', '<=', '>='].includes(operator)) {
    // A word such as 'locked' is neither above nor below a number.
    if (other === undefined || (typeof other === 'string' && Number.isNaN(Number(other)))) return false;
    if (isNumber(a) && isNumber(b))
      return (operator === '<' || operator === '>=' ? less(vm, a, b) : less(vm, b, a)) === (operator.length === 1);
  }
  if (own.kind === 'timestamp' && isWhole(other)) {
    const moved = (by: number): Symbolic =>
      new Symbolic(own.kind, own.sort, own.register, own.offset + (own.register === FORGOTTEN ? Math.min(by, 0) : by));
    if (operator === '+') return moved(other);
    if (operator === '-' && own === a) return moved(-other);
    if (operator === '%' && own === a && other > 0) return vm.world.numbers.remainder(own, other);
    if (operator === '&' && other >= 0 && other < 2 ** 30)
      return vm.world.numbers.residue(own, 2 ** (32 - Math.clz32(other))) & other;
  }
  return refuse(`uses ${NOUNS[own.kind]} with ${operator}`);
}

function less(vm: Vm, a: number | Symbolic, b: number | Symbolic): boolean {
  const [own, other] = (a instanceof Symbolic ? [a, b] : [b, a]) as [Symbolic, number | Symbolic];
  if (own.kind === 'count' && typeof other === 'number' && (own === a ? own.offset >= other : own.offset > other))
    return own === b;
  if (own.kind !== 'timestamp') refuse(`compares ${NOUNS[own.kind]} by size`);
  if (other === Infinity || other === -Infinity) return (other === Infinity) === (own === a);
  return vm.world.numbers.test('less', a, b);
}

/** `===` */
export function same(vm: Vm, a: unknown, b: unknown): boolean {
  if (a instanceof Symbolic || b instanceof Symbolic) {
    const [own, other] = (a instanceof Symbolic ? [a, b] : [b, a]) as [Symbolic, unknown];
    if (!isNumber(other) || other === Infinity || other === -Infinity) return false;
    if (own.kind === 'count' && typeof other === 'number' && other < own.offset) return false;
    return vm.world.numbers.test('equal', own, other);
  }
  if (!isObject(a) || !isObject(b)) return a === b;
  const seals = [sealed.get(a), sealed.get(b)];
  if (seals.includes('folded')) refuse('compares an entry of a log by identity');
  return seals.every((seal) => seal === 'shared') ? equal(vm, a, b, true) : a === b;
}

/** By contents. `cas` does not mind the order of a record's fields, but the machine keeps records apart by it. */
export function equal(vm: Vm, a: unknown, b: unknown, inOrder = false): boolean {
  if (!isObject(a) || !isObject(b)) return same(vm, a, b);
  const [keys, others] = [a, b].map((each) => (inOrder ? Object.keys(each) : Object.keys(each).sort()));
  return (
    Array.isArray(a) === Array.isArray(b) &&
    JSON.stringify(keys) === JSON.stringify(others) &&
    keys.every((key) => equal(vm, (a as Fields)[key], (b as Fields)[key], inOrder))
  );
}
