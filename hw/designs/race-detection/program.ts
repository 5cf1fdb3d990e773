// The program under observation. Its words are `rx`, `wx`, `acq-m`, `rel-m`, `fork-2`, `join-2` and `barrier`.

import { isEdge, type TraceEvent, threadsOf } from '../../../spec/systems/races.js';
import { excerpt } from '../../../spec/text.js';
import type { Listing, Size } from '../../machine/protocol.js';
import { keysOf } from '../../machine/tm.js';

const WORD = /^([rw][a-z]\d*|(acq|rel)-[a-z]|(fork|join)-[1-9]\d?|barrier)$/;

const count = (words: readonly string[], word: string): number => words.filter((each) => each === word).length;

const holds = (words: readonly string[], lock: string): boolean =>
  count(words, `acq-${lock}`) > count(words, `rel-${lock}`);

/** There is one lock, and a second from three threads on. A thread forks and joins only later ones. */
export function operations(program: Listing, { threads, vars }: Size): string[] {
  const own = program[program.length - 1];
  const addresses = keysOf(vars);
  const later = Array.from({ length: threads - program.length }, (_, i) => program.length + i + 1);
  return [
    ...addresses.flatMap((address) => [`w${address}`, `r${address}`]),
    ...(threads < 3 ? ['m'] : ['m', 'n']).map((lock) => `${holds(own, lock) ? 'rel' : 'acq'}-${lock}`),
    ...later.map((child) => `fork-${child}`).filter((word) => !program.flat().includes(word)),
    ...later.map((child) => `join-${child}`),
    'barrier',
  ];
}

export function malformed(program: Listing): string | undefined {
  for (const [t, words] of program.entries())
    for (const [pc, word] of words.entries()) {
      if (!WORD.test(word)) return `'${excerpt(word)}' is not like rx, wx, acq-m, rel-m, fork-2, join-2 or barrier`;
      const [verb, object] = word.split('-');
      if ((verb === 'acq' || verb === 'rel') && holds(words.slice(0, pc), object) !== (verb === 'rel'))
        return `thread ${t + 1} ${verb === 'rel' ? 'releases a lock that it lacks' : 'acquires a lock that it holds'}`;
      if ((verb === 'fork' || verb === 'join') && (Number(object) <= t + 1 || Number(object) > program.length))
        return `'${word}' names no later thread`;
      if (verb === 'fork' && count(program.flat(), word) > 1) return `thread ${object} is forked twice`;
    }
  return undefined;
}

/** The nth barrier gathers every thread that has an nth. */
function decode(program: Listing, thread: number, pc: number): TraceEvent {
  const word = program[thread][pc];
  const [verb, object] = word.split('-');
  if (verb === 'acq' || verb === 'rel') return { kind: verb === 'acq' ? 'acquire' : 'release', thread, lock: object };
  if (verb === 'fork' || verb === 'join') return { kind: verb, thread, child: Number(object) - 1 };
  if (verb === 'barrier') {
    const passed = count(program[thread].slice(0, pc), word);
    return { kind: verb, threads: [...program.keys()].filter((t) => count(program[t], word) > passed) };
  }
  return {
    kind: word[0] === 'w' ? 'write' : 'read',
    thread,
    address: word.slice(1),
    id: `${word}@${thread + 1}.${pc + 1}`,
  };
}

/** For each thread, how many words it has run. */
export type Counters = readonly number[];

/** Gives the events that can come next. With none the program has exited, be it in a deadlock of its own. */
export function interpreter(program: Listing): (pcs: Counters) => TraceEvent[] {
  const code = program.map((words, t) => words.map((_, pc) => decode(program, t, pc)));
  const forks = program.map((_, child) =>
    code.map((own) => own.findIndex((each) => each.kind === 'fork' && each.child === child)),
  );
  return (pcs) => {
    const started = (child: number): boolean => forks[child].every((at, parent) => at < pcs[parent]);
    const possible = (event: TraceEvent | undefined, t: number): boolean => {
      if (!event || !started(t)) return false;
      if (event.kind === 'acquire') return !program.some((words, u) => holds(words.slice(0, pcs[u]), event.lock));
      if (event.kind === 'join') return started(event.child) && pcs[event.child] === code[event.child].length;
      if (event.kind !== 'barrier') return true;
      return t === event.threads[0] && event.threads.every((u) => started(u) && program[u][pcs[u]] === 'barrier');
    };
    return code.map((events, t) => events[pcs[t]]).filter(possible);
  };
}

export const advanced = (pcs: Counters, event: TraceEvent): Counters =>
  pcs.map((pc, t) => (threadsOf(event).includes(t) ? pc + 1 : pc));

/** Events with no edge between them are kept in thread order, so that runs with the same edges have one trace. */
export function extended(trace: readonly TraceEvent[], event: TraceEvent): TraceEvent[] {
  let at = trace.findLastIndex((earlier) => isEdge(earlier, event)) + 1;
  while (at < trace.length && threadsOf(trace[at])[0] < threadsOf(event)[0]) at++;
  return trace.toSpliced(at, 0, event);
}
