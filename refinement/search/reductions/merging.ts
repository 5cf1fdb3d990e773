// Merging: two nodes of a thread are one if the thread has the same future from both.

import type { Node } from '../../../hw/machine/node.js';
import type { Thread } from '../../../hw/machine/thread.js';
import type { Reduction } from './reduction.js';

const classes = new WeakMap<object, number | undefined>();
let classCount = 0;

/** A number for each class whose instances show all of their state. Built-ins and `#private` fields do not. */
function classId(prototype: object | null): number | undefined {
  if (prototype === null || prototype === Object.prototype) return 0;
  if (!classes.has(prototype)) {
    const maker = Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined;
    const open = typeof maker === 'function' && !/\.#|\[native code\]/.test(Function.prototype.toString.call(maker));
    const hidden = !open || classId(Object.getPrototypeOf(prototype)) === undefined;
    classes.set(prototype, hidden ? undefined : ++classCount);
  }
  return classes.get(prototype);
}

/**
 * Local states with the same fingerprint behave alike. There is none for a state that we cannot see through, such as a
 * closure: threads in such states are never merged, which is slower and still exact.
 */
export function fingerprint(root: unknown): string | undefined {
  const seen = new Map<object, number>();
  let opaque = false;
  const visit = (value: unknown): string => {
    if (typeof value === 'function' || typeof value === 'symbol') opaque = true;
    if (opaque) return '';
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value);
    // Two fields that share one array behave unlike two fields with equal arrays.
    if (seen.has(value)) return `@${seen.get(value)}`;
    seen.set(value, seen.size);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Array.prototype) return `[${(value as unknown[]).map(visit)}]`;
    if (prototype === Set.prototype) return `Set${visit([...(value as Set<unknown>)])}`;
    if (prototype === Map.prototype) return `Map${visit([...(value as Map<unknown, unknown>)])}`;
    const id = classId(prototype);
    opaque = id === undefined;
    const fields = Reflect.ownKeys(value).map((name) => {
      const field = Object.getOwnPropertyDescriptor(value, name);
      return `${visit(name)}:${visit(field?.get ?? field?.value)}`;
    });
    return `${id}{${fields}}`;
  };
  const text = visit(root);
  return opaque ? undefined : text;
}

/** A name for all that the thread will do from `node` on, where we can tell. */
function future<E>(node: Node<E>, thread: Thread<E>): string | undefined {
  if (node.instruction?.kind === 'checkpoint') return fingerprint(node.instruction.state());
  if (node.instruction?.kind === 'loop') {
    const state = fingerprint(node.instruction.state);
    return state && `loop ${thread.loopEntry(node)} ${state}`;
  }
  if (node.kind !== 'store' && node.kind !== 'fence') return undefined;
  // These learn nothing, so we can look ahead. It merges write-backs that differ only in variables that are dead.
  const { write, events, node: next } = thread.outcome(node, undefined);
  return `${write?.id}>${next.id}${fingerprint(events)}`;
}

export const merging: Reduction = { threads: () => ({ identify: future }) };
