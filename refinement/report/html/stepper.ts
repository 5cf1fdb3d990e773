// The steps of a counterexample beside the state after each. It knows only lanes and named parts, so it serves any model.
import type { Counterexample, ShownStep } from '../../evidence/counterexample.js';
import { html, Markup } from './markup.js';

// It only shows and hides what is already in the page, so no text of a user's passes through it.
const SCRIPT = `
const steps = [...document.querySelectorAll('.trace tr[data-step]')];
const buttons = Object.fromEntries([...document.querySelectorAll('button')].map((button) => [button.id, button]));
let current = 0;
function show(step, scroll = true) {
  current = Math.max(0, Math.min(steps.length, step));
  steps.forEach((row, i) => { row.className = i + 1 === current ? 'current' : i + 1 > current ? 'later' : ''; });
  for (const row of document.querySelectorAll('.state tr[data-from]')) {
    const [from, until] = [Number(row.dataset.from), Number(row.dataset.until)];
    row.hidden = current < from || current >= until;
    row.className = current === from && from > 0 ? 'changed' : '';
    for (const old of row.querySelectorAll('del')) old.hidden = current !== from;
  }
  document.getElementById('position').textContent = current ? 'After step ' + current + ' of ' + steps.length : 'At the start';
  buttons.first.disabled = buttons.back.disabled = current === 0;
  buttons.last.disabled = buttons.forward.disabled = current === steps.length;
  if (scroll) steps[current - 1]?.scrollIntoView({ block: 'nearest' });
}
const moves = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => steps.length };
const keys = { Home: 'first', ArrowLeft: 'back', ArrowRight: 'forward', End: 'last' };
for (const name in moves) buttons[name].onclick = () => show(moves[name]());
steps.forEach((row, i) => { row.onclick = () => show(i + 1); });
addEventListener('keydown', (event) => {
  if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(moves[keys[event.key]]());
});
show(0, false);
`;

/** A row for each value that each part has, with the steps during which it has it. */
function stateRows({ initial, steps }: Counterexample): Markup[] {
  const spans = new Map<string, { from: number; value: string }[]>(
    initial.map(([name, value]) => [name, [{ from: 0, value }]]),
  );
  for (const [at, { changes }] of steps.entries()) {
    for (const [name, value] of changes) spans.set(name, [...(spans.get(name) ?? []), { from: at + 1, value }]);
  }
  return [...spans]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .flatMap(([name, values]) =>
      values.map(({ from, value }, i) => {
        const old = i > 0 && html`<del>${values[i - 1].value || 'empty'}</del>`;
        return html`<tr data-from="${from}" data-until="${values[i + 1]?.from ?? 'Infinity'}" ${from > 0 && 'hidden'}><th>${name}</th><td>${value || 'empty'}${old}</td></tr>`;
      }),
    );
}

const source = (place: ShownStep['at']): Markup =>
  html`<td class="source">${place && html`<span class="soft" title="${place.file}">${place.file.split('/').at(-1)}:${place.line}</span> ${place.text}`}</td>`;

export function stepper(counterexample: Counterexample): Markup {
  const { steps, loop } = counterexample;
  const lanes = counterexample.lanes.filter((lane) => steps.some((step) => step.lane === lane));
  const located = steps.some(({ at }) => at);
  const rows = steps.map(({ lane, action, events, at: place }, at) => [
    at === loop &&
      html`<tr class="loop"><td colspan="${lanes.length + (located ? 2 : 1)}">The steps from here on repeat for ever</td></tr>`,
    html`<tr data-step="${at + 1}"><td>${at + 1}</td>${lanes.map((each) => html`<td>${each === lane && [action, events.map((event) => html` <b>${event}</b>`)]}</td>`)}${located && source(place)}</tr>`,
  ]);
  return html`
    <div class="controls">
      <button id="first">Start</button><button id="back">← Back</button><button id="forward">Forward →</button><button id="last">End</button>
      <b id="position" aria-live="polite"></b> <span class="soft">Keys: ← → Home End</span>
    </div>
    <div class="stepper">
      <div class="steps"><table class="trace"><thead><tr><th>step</th>${lanes.map((lane) => html`<th>${lane}</th>`)}${located && html`<th>source</th>`}</tr></thead>${rows}</table></div>
      <div class="steps"><table class="state">${stateRows(counterexample)}</table></div>
    </div>
    <script>${new Markup(SCRIPT)}</script>`;
}
