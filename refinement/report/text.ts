// Results and counterexamples as text.
import { aligned, counted, indented, printable } from '../../spec/text.js';
import type { Counterexample } from '../evidence/counterexample.js';
import type { Result } from '../evidence/result.js';

const SCREEN = { width: 120, rows: 30 };

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(last < 0 ? word : `  ${word}`);
  }
  return lines;
}

/** A column for each lane. In a long trace, consecutive steps of one lane share a row as far as they fit. */
function trace({ lanes, steps, loop }: Counterexample): string[] {
  const used = lanes.filter((lane) => steps.some((step) => step.lane === lane));
  const width = Math.max(24, Math.floor((SCREEN.width - 6) / used.length) - 3);
  const rows: { first: number; lane: string; text: string }[] = [];
  for (const [i, { lane, action, events }] of steps.entries()) {
    const text = printable([action, events.length > 0 ? `<${events.join(' ')}>` : ''].join(' ').trim());
    const last = rows.at(-1);
    if (steps.length > SCREEN.rows && i !== loop && last?.lane === lane && last.text.length + 2 + text.length <= width)
      last.text += `; ${text}`;
    else rows.push({ first: i + 1, lane, text });
  }
  const cells = rows.flatMap(({ first, lane, text }) => [
    ...(first - 1 === loop ? [['loop', ...used.map(() => '(for ever)')]] : []),
    ...wrap(text, width).map((line, i) => [
      String(i === 0 ? first : '').padStart(4),
      ...used.map((each) => (each === lane ? line : '')),
    ]),
  ]);
  return steps.length === 0 ? [] : aligned([['step', ...used.map(printable)], ...cells], ' | ');
}

type Violation = Pick<Counterexample, 'model' | 'property' | 'explanation' | 'program' | 'history'> & {
  readonly options: Pick<Counterexample['options'], 'itl' | 'memory'>;
};

/** A counterexample without its steps. */
export function showViolation({ model, property, options, explanation, program, history }: Violation): string {
  const head = `${model} violates ${(property === 'itl' && options.itl) || property}${options.memory === 'tso' ? ' under TSO' : ''}`;
  const facts = [`Program: ${program}`, ...(history === undefined ? [] : [`History: ${history}`])];
  return [printable(head), ...indented([...explanation, '', ...facts].map(printable))].join('\n');
}

export const showCounterexample = (counterexample: Counterexample): string =>
  [showViolation(counterexample), '', ...indented(trace(counterexample))].join('\n');

export function covered(result: Result): string {
  const { states, runs, cutOff, seed, coverage } = result;
  const unfinished = cutOff ? ` (${cutOff} cut off)` : '';
  const effort =
    states === undefined ? `${counted(runs ?? 0, 'random run')}${unfinished}, seed ${seed}` : counted(states, 'state');
  const counts = Object.entries(coverage).map(([name, count]) =>
    counted(count, /[^s]s$/.test(name) ? name.slice(0, -1) : `${name} step`),
  );
  return [printable(result.scope), result.memory?.toUpperCase(), effort, printable(counts.join(', '))]
    .filter(Boolean)
    .join('; ');
}

/** A result as text for people. Only an exhaustive search says "proved". */
export function report(result: Result): string {
  const { verdict, search, counterexample } = result;
  const subject = printable(`${result.model}: ${result.itl ?? result.property}`);
  if (counterexample) return `${showCounterexample(counterexample)}\n\n  Found in: ${covered(result)}`;
  if (verdict === 'unknown')
    return `${subject} is unknown (${printable(result.reason ?? '')})\n  Searched: ${covered(result)}`;
  return `${subject} ${search === 'exhaustive' ? 'is proved within these bounds' : 'holds in every run sampled'}\n  ${covered(result)}`;
}
