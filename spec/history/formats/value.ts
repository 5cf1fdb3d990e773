import { quote } from '../../text.js';
import type { Key, Value } from '../history.js';

export const BARE_KEY = String.raw`[\p{L}\p{M}\p{N}_][\p{L}\p{M}\p{N}_.:/\[\]-]*`;
const isBare = new RegExp(`^${BARE_KEY}$`, 'u');

export const showKey = (key: Key): string => (isBare.test(key) ? key : quote(key));

export function showValue(value: Value): string {
  if (typeof value === 'string') return quote(value);
  return String(value);
}

export const showBinding = (key: Key, value: Value): string => `${showKey(key)}=${showValue(value)}`;

/** Two integers that differ must stay different, however long they are and however they are spelled. */
export function parseNumber(text: string): number | bigint {
  const number = Number(text);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  if (/^-?\d+$/.test(text)) return BigInt(text);
  const parts = Number.isFinite(number) && /^(-?\d+)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!parts) return number;
  const [, whole, fraction = '', exponent = 0] = parts;
  const [digits, shift] = [BigInt(whole + fraction), Number(exponent) - fraction.length];
  const scale = 10n ** BigInt(Math.abs(shift));
  return shift >= 0 ? digits * scale : digits % scale === 0n ? digits / scale : number;
}

export const isValue = (input: unknown): input is Value =>
  input === null ||
  Number.isFinite(input) ||
  typeof input === 'string' ||
  typeof input === 'boolean' ||
  typeof input === 'bigint';

/** The one form of a value that `===` compares correctly: 1n is 1, and 1e20 is 100000000000000000000n. */
export function normalized(value: Value): Value {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

/** A long list is shown by its end, which is what tells it from others. */
export const showList = (list: readonly Value[]): string =>
  `[${list.length > 12 ? '... ' : ''}${list.slice(-12).map(showValue).join(' ')}]`;
