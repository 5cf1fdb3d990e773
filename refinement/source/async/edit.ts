// What the rewrites of one file share. They only wrap code, inner nodes first, and add no line.
import type { AnyNode } from 'acorn';
import type MagicString from 'magic-string';

/** The variable through which rewritten code reaches its runtime. */
export const HOOKS = '__tmspec';

export interface Edit {
  readonly text: MagicString;
  /** A number by which the runtime can name the place of this offset. */
  site(offset: number): number;
}

/** Visits a node after its children. `path` leads from the program to the node itself. */
export type Rewrite = (node: AnyNode, path: readonly AnyNode[]) => void;

export function wrap(
  { text }: Edit,
  { start, end }: { start: number; end: number },
  before: string,
  after: string,
): void {
  text.prependRight(start, before);
  text.appendLeft(end, after);
}
