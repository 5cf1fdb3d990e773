// The results of a simulation as one SVG file, with a panel for each measure. Series differ by marker and dash as well
// as by colour.
import type { Estimate } from '../../refinement/simulate/statistics.js';
import { type Outcome, valueAt } from '../../refinement/simulate/sweep.js';
import { printable } from '../../spec/text.js';

interface Layout {
  /** The parameter on the horizontal axis, and its values. */
  readonly across: string;
  readonly values: readonly number[];
  /** The other swept parameters, each value of which is a series. */
  readonly others: readonly string[];
  readonly measures: readonly string[];
  readonly caption: readonly string[];
}

interface Sample {
  readonly x: number;
  readonly measures: Readonly<Record<string, Estimate>>;
}

const PANEL = { width: 440, height: 290, left: 76, right: 410, top: 34, bottom: 240 };
const LINE = 20;
const CHARACTER = 7;
const COLOURS = ['#000000', '#0072b2', '#d55e00', '#00795a', '#a8487f'];
const DASHES = ['none', '7 4', '2 3', '9 3 2 3', '14 4'];
const MARKERS = [
  'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  'M-4-4h8v8h-8z',
  'M0-5l5 9h-10z',
  'M0-6l5 6l-5 6l-5-6z',
  'M-4-4l8 8m0-8l-8 8',
  'M0 5l5-9h-10z',
];

/** XML has no way to write a lone surrogate, or the last two characters of the first plane. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const round = (pixels: number): number => Math.round(pixels * 10) / 10;
const number = (value: number): string => String(Number(value.toPrecision(10)));

const text = (x: number, y: number, words: string, attributes = ''): string =>
  `<text x="${round(x)}" y="${round(y)}"${attributes && ` ${attributes}`}>${escaped(words)}</text>`;

/** A line through points, with their markers and the intervals about them. */
function curve(series: number, points: readonly { x: number; y: number; spread: number }[]): string {
  const path = points.map(({ x, y }) => `${round(x)},${round(y)}`).join(' ');
  const marks = points.map(({ x, y, spread }) => {
    const bar = spread > 0 ? `M-3 ${round(-spread)}h6m-3 0V${round(spread)}m-3 0h6` : '';
    return `<path transform="translate(${round(x)} ${round(y)})" d="${MARKERS[series % MARKERS.length]}${bar}"/>`;
  });
  const line = `<polyline points="${path}" stroke-dasharray="${DASHES[series % DASHES.length]}"/>`;
  return `<g fill="none" stroke="${COLOURS[series % COLOURS.length]}" stroke-width="1.4">${line}${marks.join('')}</g>`;
}

/** Round values that cover `low` to `high`. */
function ticks(low: number, high: number): number[] {
  const rough = (high - low || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, i) => (first + i) * step);
}

function panel(measure: string, series: readonly (readonly Sample[])[], { across, values }: Layout): string[] {
  const { left, right, top, bottom } = PANEL;
  const xs = values.toSorted((a, b) => a - b);
  const [least, most] = [xs[0], xs[xs.length - 1]];
  const logarithmic = least > 0 && most >= 8 * least && xs[xs.length >> 1] < (least + most) / 2 && xs[1] >= 2 * least;
  const scale = logarithmic ? Math.log : Number;
  const xAt = (x: number): number =>
    left + 10 + ((right - left - 20) * (scale(x) - scale(least))) / (scale(most) - scale(least));
  const estimates = series.flat().map(({ measures }) => measures[measure]);
  const ys = ticks(
    Math.min(0, ...estimates.map(({ mean, margin }) => mean - margin)),
    Math.max(0, ...estimates.map(({ mean, margin }) => mean + margin)),
  );
  const unit = (bottom - top) / (ys[ys.length - 1] - ys[0]);
  const yAt = (y: number): number => bottom - (y - ys[0]) * unit;

  const parts = [text(left, top - 14, measure, 'font-weight="bold"')];
  for (const y of ys) {
    parts.push(`<path d="M${left} ${round(yAt(y))}H${right}" stroke="#ddd"/>`);
    parts.push(text(left - 6, yAt(y) + 4, number(y), 'text-anchor="end"'));
  }
  parts.push(`<path d="M${left} ${top}V${bottom}H${right}" fill="none" stroke="#000"/>`);
  let taken = -Infinity;
  for (const x of xs) {
    parts.push(`<path d="M${round(xAt(x))} ${bottom}v4" stroke="#000"/>`);
    const half = (number(x).length * CHARACTER) / 2 + 3;
    if (xAt(x) - half < taken) continue;
    taken = xAt(x) + half;
    parts.push(text(xAt(x), bottom + 17, number(x), 'text-anchor="middle"'));
  }
  parts.push(
    text((left + right) / 2, bottom + 35, across + (logarithmic ? ' (log scale)' : ''), 'text-anchor="middle"'),
  );
  const place = ({ x, measures }: Sample) => ({
    x: xAt(x),
    y: yAt(measures[measure].mean),
    spread: measures[measure].margin * unit,
  });
  return [...parts, ...series.map((samples, i) => curve(i, samples.toSorted((a, b) => a.x - b.x).map(place)))];
}

function seriesOf(outcomes: readonly Outcome[], { across, values, others }: Layout): Map<string, Sample[]> {
  const series = new Map<string, Sample[]>();
  for (const outcome of outcomes) {
    const { model, measures } = outcome;
    if (!measures) continue;
    const own = others.filter((name) => valueAt(outcome, name) !== undefined);
    const label = [model.id, ...own.map((name) => `${name} ${valueAt(outcome, name)}`)].join(', ');
    const x = valueAt(outcome, across);
    // A model without the parameter is the same at each of its values.
    const samples = (x === undefined ? values : [x]).map((each) => ({ x: each, measures }));
    series.set(label, [...(series.get(label) ?? []), ...samples]);
  }
  return series;
}

export function plot(outcomes: readonly Outcome[], layout: Layout): string {
  const { measures, caption, across } = layout;
  const series = seriesOf(outcomes, layout);
  const labels = [...series.keys()];
  const columns = Math.min(2, measures.length);
  const below = Math.ceil(measures.length / columns) * PANEL.height + 12;
  const longest = Math.max(...[...labels, ...caption].map((line) => printable(line).length));
  const width = Math.max(columns * PANEL.width, 90 + longest * CHARACTER);
  const height = below + (labels.length + caption.length) * LINE + 10;
  const sample = (i: number) => [24, 64].map((x) => ({ x, y: below + i * LINE, spread: 0 }));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="12">`,
    `<title>${escaped(`${measures.join(', ')} against ${across}`)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...measures.flatMap((measure, i) => [
      `<g transform="translate(${(i % columns) * PANEL.width} ${Math.floor(i / columns) * PANEL.height})">`,
      ...panel(measure, [...series.values()], layout),
      '</g>',
    ]),
    ...labels.flatMap((label, i) => [curve(i, sample(i)), text(78, below + i * LINE + 4, label)]),
    ...caption.map((line, i) => text(20, below + (labels.length + i) * LINE + 10, line)),
    '</svg>\n',
  ].join('\n');
}
