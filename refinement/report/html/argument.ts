// A refutation as a drawing of its cycle, with a numbered reason for each edge.
import type { Constraint, Refutation } from '../../../spec/deciders/verdict.js';
import { type Content, clipped, html, type Markup } from './markup.js';

const MAX_DRAWN = 16;
const MAX_LISTED = 200;

function drawing(cycle: readonly number[], constraints: readonly Constraint[]): Markup {
  const radius = 62 + 12 * cycle.length;
  const [width, height] = [2 * radius + 170, 2 * radius + 64];
  /** A point on the circle, `place` nodes round from the left. */
  const at = (place: number, distance = radius): [number, number] => {
    const angle = Math.PI + (2 * Math.PI * place) / cycle.length;
    return [Math.round(width / 2 + distance * Math.cos(angle)), Math.round(height / 2 + distance * Math.sin(angle))];
  };
  const parts = cycle.map((id, i) => {
    const index = constraints.findLastIndex(
      ({ before, after }) => before === id && after === cycle[(i + 1) % cycle.length],
    );
    const { kind, key } = constraints[index];
    const half = 14 + 4.5 * `T${id}`.length;
    // An arrow stops short of a node by as much as the node reaches along the circle there.
    const gap = (place: number): number =>
      ((20 + (half - 14) * Math.abs(Math.sin((2 * Math.PI * place) / cycle.length))) / radius) *
      (cycle.length / (2 * Math.PI));
    const [[x, y], [labelX, labelY]] = [at(i), at(i + 0.5, radius + 16)];
    const side = Math.abs(labelX - width / 2) < 20 ? 'middle' : labelX < width / 2 ? 'end' : 'start';
    return html`
      <path class="edge ${kind}" marker-end="url(#arrow)" d="M ${at(i + gap(i)).join()} A ${radius} ${radius} 0 0 1 ${at(i + 1 - gap(i + 1)).join()}"/>
      <text x="${labelX}" y="${labelY}" style="text-anchor: ${side}">${index + 1}. ${kind} ${clipped(key ?? '', 8)}</text>
      <rect x="${x - half}" y="${y - 14}" width="${2 * half}" height="28" rx="14"/><text x="${x}" y="${y}">T${id}</text>`;
  });
  return html`<svg width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="A cycle of ${cycle.length} transactions">
    <marker id="arrow" viewBox="0 0 10 10" refX="8" refY="5" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0 10 5 0 10z"/></marker>
    ${parts}</svg>`;
}

const sentence = (text: string, lines: readonly number[] = []): Markup =>
  html`${clipped(text, 600)}.${lines.length > 0 && html` <span class="soft">Line${lines.length > 1 && 's'} ${lines.join(', ')}.</span>`}`;

export function argument(refutation: Refutation): Content {
  switch (refutation.kind) {
    case 'cycle': {
      const { cycle, constraints } = refutation;
      const items = constraints
        .slice(0, MAX_LISTED)
        .map(
          ({ before, after, reason, lines }) =>
            html`<li><b>T${before} before T${after}:</b> ${sentence(reason, lines)}</li>`,
        );
      return html`<div class="argument">${cycle.length <= MAX_DRAWN && drawing(cycle, constraints)}<ol>${items}</ol></div>
        ${constraints.length > MAX_LISTED && html`<p class="soft">${constraints.length - MAX_LISTED} more are left out.</p>`}`;
    }
    case 'cases':
      return refutation.cases.map(
        (each) => html`<div class="case"><p>If ${clipped(each.assumption, 600)}:</p>${argument(each.refutation)}</div>`,
      );
    case 'read':
      return html`<p>${sentence(refutation.reason, refutation.lines)}</p>`;
    case 'search':
      return html`<p>${sentence(refutation.reason[0].toUpperCase() + refutation.reason.slice(1))}</p>${refutation.details?.map((line) => html`<p>${line}</p>`)}`;
  }
}
