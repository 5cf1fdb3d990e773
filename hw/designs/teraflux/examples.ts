// The reports' two programs: Fibonacci (D6.4, Fig. 14) and the matrix product (D7.4, Appendix A).
import type { Datum, Effect, Frame, Handle } from '../../../spec/systems/dataflow.js';

type Code = (frame: Frame, self: Handle) => Effect[];

export const twrite = (thread: Datum, slot: Datum, value: Datum): Effect => ({
  kind: 'twrite',
  thread: String(thread),
  slot: String(slot),
  value,
});

/** Creates a thread and writes its arguments. It awaits `more` writes besides. */
export const spawn = (thread: Handle, code: string, frame: Frame, more = 0): Effect[] => [
  { kind: 'tschedule', thread, code, count: Object.keys(frame).length + more },
  ...Object.entries(frame).map(([slot, value]) => twrite(thread, slot, value)),
];

/** Ours: the figure leaves out the sum, for which each split has an adder. */
export const fibonacci: Readonly<Record<string, Code>> = {
  fib: ({ n, to, slot }, self) =>
    Number(n) >= 2
      ? [
          ...spawn(`${self}.1`, 'adder', { to, slot }, 2),
          ...spawn(`${self}.2`, 'fib', { n: Number(n) - 1, to: `${self}.1`, slot: 'left' }),
          ...spawn(`${self}.3`, 'fib', { n: Number(n) - 2, to: `${self}.1`, slot: 'right' }),
        ]
      : [twrite(to, slot, n)],
  adder: ({ to, slot, left, right }) => [twrite(to, slot, Number(left) + Number(right))],
};

/**
 * C = A x B, in `parts` ranges of elements. A holds 1, 2, 3 and so on by rows, and B goes on from there. Ours: frames
 * leave out the constants that the appendix hands from thread to thread.
 */
export function product(size: number, parts: number, joinCount: number): Record<string, Code> {
  const share = size ** 2 / parts;
  const term = (element: number, k: number): number =>
    (element - (element % size) + k + 1) * (size ** 2 + k * size + (element % size) + 1);
  return {
    main: (_, self) => [
      ...spawn(`${self}.1`, 'join_threads', { matrix: 'C', size }, joinCount - 2),
      ...spawn(`${self}.2`, 'main_ep_1', { join: `${self}.1`, part: 0 }),
    ],
    main_ep_1: ({ join, part }, self) => [
      ...spawn(`${self}.1`, 'mul_thread', { join, element: Number(part) * share }),
      ...(Number(part) + 1 < parts ? spawn(`${self}.2`, 'main_ep_1', { join, part: Number(part) + 1 }) : []),
    ],
    mul_thread: (frame, self) => spawn(`${self}.1`, 'mul_thread_next_el', frame),
    mul_thread_next_el: (frame, self) => spawn(`${self}.1`, 'calc_curr_el', { ...frame, k: 0, sum: 0 }),
    calc_curr_el({ join, element, k, sum }, self) {
      const next = { join, element, sum: Number(sum) + term(Number(element), Number(k)) };
      return Number(k) + 1 < size
        ? spawn(`${self}.1`, 'calc_curr_el', { ...next, k: Number(k) + 1 })
        : spawn(`${self}.1`, 'move_to_next_el', next);
    },
    move_to_next_el: ({ join, element, sum }, self) => [
      { kind: 'add', address: `C${element}`, value: Number(sum) },
      ...((Number(element) + 1) % share > 0
        ? spawn(`${self}.1`, 'mul_thread_next_el', { join, element: Number(element) + 1 })
        : spawn(`${self}.1`, 'mul_thread_end', { join })),
    ],
    mul_thread_end: ({ join }) => [twrite(join, 'done', 1)],
    join_threads: () => [],
  };
}
