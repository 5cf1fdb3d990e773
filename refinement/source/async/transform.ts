// The transform under which a scheduler can stop code wherever it waits.
import type { AnyNode } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import MagicString from 'magic-string';
import type { Transform } from '../modules/library.js';
import type { Place } from '../modules/source.js';
import { awaits } from './awaits.js';
import { calls } from './calls.js';
import type { Edit, Rewrite } from './edit.js';

/** A point in a user's code. Few are ever shown, so its place is worked out on demand. */
export type Site = () => Place | undefined;

/** It adds to `sites` each one that it numbers. With `threads`, code can stop inside a synchronous call too. */
export const stoppable =
  (sites: Site[], threads: boolean): Transform =>
  (source) => {
    const syntax = source.syntax();
    const edit: Edit = {
      text: new MagicString(source.code),
      site: (offset) => sites.push(() => source.placeAt(offset)) - 1,
    };
    const walk = (...rewrites: Rewrite[]): void =>
      fullAncestor(syntax, (node, _, path) => {
        for (const rewrite of rewrites) rewrite(node as AnyNode, path as AnyNode[]);
      });
    if (threads) {
      const { survey, rewrite } = calls(edit);
      walk(survey);
      walk(awaits(edit), rewrite);
    } else walk(awaits(edit));
    return edit.text.toString();
  };
