// Partitioned Bloom filters, and the estimates of Appendix D.

import type { Key } from '../../../spec/history/history.js';
import { inOrder } from '../../machine/sorted.js';

/** The bits that are set, in order. */
export type Filter = readonly number[];

/** An object's bit in each partition. */
export type Hash = (key: Key) => Filter;

export const union = (...filters: readonly Filter[]): Filter => inOrder(filters.flat());

export const covers = (filter: Filter, bits: Filter): boolean => bits.every((bit) => filter.includes(bit));

/** Ours: two partitions of two bits. x shares a bit with y and its other with z, so those two make it a false hit. */
export const tinyHash: Hash = (key) => {
  const code = [...key].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  return [code & 1, 2 + ((code >> 1) & 1)];
};

interface Shape {
  readonly bits: number;
  readonly partitions: number;
}

/** The chance that any of `probed` new objects hits a filter of `stored` others. For more than one it is ours, and an estimate. */
export function falseHit({ bits, partitions }: Shape, stored: number, probed = 1): number {
  const one = (1 - (1 - partitions / bits) ** stored) ** partitions;
  return 1 - (1 - one) ** probed;
}

/** The most objects that keep the chance of a false hit within `rate`. */
export const capacity = ({ bits, partitions }: Shape, rate: number): number =>
  Math.floor(Math.log(1 - rate ** (1 / partitions)) / Math.log(1 - partitions / bits));

/** The estimate of D.2 that the filters of two disjoint sets meet in every partition. It takes pairs to be independent. */
export const falseOverlap = (shape: Shape, left: number, right: number): number => falseHit(shape, left * right);
