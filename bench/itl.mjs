// How the ITL evaluator grows: linearly for state formulas under one operator, polynomially for chop and star.
import { machine, scratch, tmspec } from './measure.mjs';

const trace = (states) =>
  scratch(
    `trace-${states}.jsonl`,
    Array.from({ length: states }, (_, i) => `{"A":${i},"last":${i === states - 1}}\n`).join(''),
  );

const CASES = [
  ['always A >= 0 and sometimes last and fin last and halt last', [100_000, 1_000_000]],
  ['always ((A >= 0 and more ; (skip ; true)*)* ; fin last)', [1000, 2000]],
  ['ba (true ; ((A % 2 = 0 ; true) or A % 2 = 1 ; fin A >= A))*', [1000, 2000]],
];

const rows = CASES.flatMap(([formula, sizes]) =>
  sizes.map((states) => {
    const { seconds, megabytes } = tmspec(['itl', formula, trace(states)]);
    return { formula, states, seconds, megabytes };
  }),
);
console.log(machine);
console.table(rows);
