// Which relay may come next in a memory order. The paper gives these two rules in prose only.
import type { MemoryModel } from './axioms.js';
import { initialHolder, type Program, type Relay } from './program.js';

/** The hand-over rule: RelayTo needs the token, and RelayFrom takes one that is on its way from the peer that it names. */
function handsOver(program: Program, earlier: readonly Relay[], next: Relay): boolean {
  const last = earlier.findLast(({ segment }) => segment === next.segment);
  if (!last) {
    const holder = initialHolder(program, next.segment);
    return next.op === 'relay-to' ? holder === next.thread : holder === 'memory' && next.peer === 'memory';
  }
  if (next.op === 'relay-to') return last.op === 'relay-from' && last.thread === next.thread;
  return (
    last.op === 'relay-to' &&
    (last.peer === 'memory' ? next.peer === 'memory' : last.peer === next.thread && next.peer === last.thread)
  );
}

export function mayFollow(model: MemoryModel, program: Program, earlier: readonly Relay[], next: Relay): boolean {
  if (model.relays === 'ignored') return true;
  const last = earlier.at(-1);
  if (last?.atomic && (last.thread !== next.thread || next.index !== last.index + 2)) return false;
  return model.relays !== 'token' || handsOver(program, earlier, next);
}
