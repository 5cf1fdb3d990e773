// A lane for each transaction of the core and of its neighbourhood. Time runs to the right, and is not to scale.

import type { Refutation, Verdict } from '../../../spec/deciders/verdict.js';
import { showBinding, showKey, showList } from '../../../spec/history/formats/value.js';
import {
  type Access,
  type History,
  type Key,
  type Transaction,
  type TxId,
  transactions,
} from '../../../spec/history/history.js';
import type { Operation } from '../../../spec/linearizability/operation.js';
import { showCall } from '../../../spec/linearizability/violation.js';
import { counted } from '../../../spec/text.js';
import { clipped, html, type Markup } from './markup.js';

interface Mark {
  readonly time: number;
  readonly text: string;
  readonly role?: 'cited' | 'culprit';
}

interface Lane {
  readonly id: TxId;
  readonly note: string;
  readonly marks: readonly Mark[];
  /** It has not ended. */
  readonly open: boolean;
}

const [MAX_LANES, MAX_NEIGHBOURS, MAX_MARKS] = [24, 4, 8];

/** About as many characters as a page is wide. */
const WIDTH = 110;

const box = ({ text, role }: Mark): Markup => html`<span class="${role}">${clipped(text, 40)}</span>`;

function draw(lanes: readonly Lane[], core: readonly TxId[] | undefined, total: number, noun: string): Markup {
  const columns = lanes.flatMap(({ marks }) => marks).sort((a, b) => a.time - b.time);
  const fits = columns.reduce((width, { text }) => width + text.length + 3, 0) <= WIDTH;
  const ends = lanes
    .flatMap(({ marks, open }) => [marks[0].time, open ? Infinity : marks[marks.length - 1].time])
    .sort((a, b) => a - b || 0);

  const inPlace = ({ marks, open }: Lane): Markup[] => {
    const places = marks.map((mark) => columns.indexOf(mark));
    const [first, last] = [Math.min(...places), open ? Infinity : Math.max(...places)];
    return columns.map((mark, at) =>
      at >= first && at <= last ? html`<td class="during">${marks.includes(mark) && box(mark)}</td>` : html`<td></td>`,
    );
  };
  // A column for every event would push the core off the screen, so a bar shows the time and the events follow it.
  const beside = ({ marks, open }: Lane): Markup => {
    const from = ends.indexOf(marks[0].time);
    const to = open ? ends.length - 1 : ends.lastIndexOf(marks[marks.length - 1].time);
    const percent = (places: number): string => `${((100 * places) / ends.length).toFixed(1)}%`;
    return html`<td class="bar"><div class="${open && 'open'}" style="margin-left:${percent(from)};width:${percent(to - from + 1)}"></div></td>
      <td class="events">${marks.filter(({ text }) => text !== 'begin' && text !== 'return').map(box)}</td>`;
  };

  const rows = lanes.map(
    (lane) =>
      html`<tr class="${core && !core.includes(lane.id) && 'bystander'}"><th>T${lane.id} <span class="soft">${lane.note}</span></th>${fits ? inPlace(lane) : beside(lane)}</tr>`,
  );
  const legend = core ? ' Bold boxes are cited above; lanes in italics are bystanders.' : '';
  return html`<div class="scroll"><table class="lanes">${rows}</table></div>
    <p class="soft">${lanes.length} of ${counted(total, noun)}. Time runs to the right.${legend}</p>`;
}

/** For each transaction, the keys that the argument speaks of. */
function cited(refutation: Refutation): [TxId, Key | undefined][] {
  if (refutation.kind === 'cases') return refutation.cases.flatMap((each) => cited(each.refutation));
  if (refutation.kind === 'read') return [refutation.tx, ...refutation.writers].map((tx) => [tx, refutation.key]);
  return refutation.kind === 'cycle'
    ? refutation.constraints.flatMap(({ before, after, key }) =>
        [before, after].map((tx): [TxId, Key | undefined] => [tx, key]),
      )
    : [];
}

const showAccess = ({ type, key, value, list }: Access): string =>
  `${type} ${list ? `${showKey(key)}=${showList(list)}` : showBinding(key, value)}`;

/** `total` is for an excerpt of a long log. */
export function transactionLanes(history: History & { readonly total?: number }, verdict: Verdict): Markup {
  const all = transactions(history);
  const violation = verdict.verdict === 'violated' ? verdict : undefined;
  const citations = violation ? cited(violation.refutation) : [];
  const [members, keys] = [new Set(violation?.core), new Set(citations.map(([, key]) => key))];
  const core = all.filter(({ id }) => !violation || members.has(id)).slice(0, MAX_LANES);
  const distance = (t: Transaction): number => Math.min(...core.map(({ start }) => Math.abs(start - t.start)));
  const near = all.filter(
    (t) =>
      violation && !members.has(t.id) && (all.length <= MAX_LANES / 2 || t.accesses.some(({ key }) => keys.has(key))),
  );
  const neighbours = near
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, all.length <= MAX_LANES / 2 ? undefined : MAX_NEIGHBOURS);

  const lane = (t: Transaction): Lane => {
    const { id, process, start, tried, end, status, accesses } = t;
    const isCited = ({ key }: Access): boolean => citations.some(([tx, each]) => tx === id && each === key);
    const role = (time: number, access?: Access): Mark['role'] =>
      time === violation?.event?.index && !(history.coarse && access)
        ? 'culprit'
        : access && isCited(access)
          ? 'cited'
          : undefined;
    const shown = (accesses.length > MAX_MARKS ? accesses.filter(({ key }) => keys.has(key)) : accesses).slice(
      0,
      MAX_MARKS,
    );
    const marks: Mark[] = [
      { time: start, text: 'begin' },
      ...shown.map((access) => ({
        time: history.coarse ? access.invoked : access.returned,
        text: showAccess(access),
        role: role(access.returned, access),
      })),
      ...(!history.coarse && tried < end - 1 ? [{ time: tried, text: 'try' }] : []),
      ...(end < Infinity ? [{ time: end, text: status === 'committed' ? 'commit' : 'abort', role: role(end) }] : []),
    ];
    const line = history.lines && history.lines[0] !== history.lines.at(-1) && `line ${history.lines[start]}`;
    const hidden = accesses.length - shown.length;
    const notes = [
      process !== undefined && `process ${process}`,
      line,
      end === Infinity && status,
      hidden > 0 && `${hidden} not shown`,
    ];
    return { id, note: notes.filter(Boolean).join(', '), marks, open: end === Infinity };
  };
  return draw(
    [...core, ...neighbours].sort((a, b) => a.start - b.start).map(lane),
    violation?.core,
    history.total ?? all.length,
    'transaction',
  );
}

export function operationLanes(operations: readonly Operation[], verdict: Verdict): Markup {
  const violation = verdict.verdict === 'violated' ? verdict : undefined;
  const members = new Set(violation?.core);
  const culprit = operations.find(({ returned }) => returned !== undefined && returned === violation?.event?.index);
  const earlier = operations
    .filter(({ key, returned = Infinity }) => culprit && key === culprit.key && returned < culprit.invoked)
    .slice(-MAX_NEIGHBOURS);
  const shown = culprit
    ? [...new Set([...earlier, ...operations.filter(({ id }) => members.has(id as number)).slice(-MAX_LANES), culprit])]
    : operations.filter(({ id }) => !violation || members.has(id as number)).slice(0, MAX_LANES);
  const lanes = shown
    .sort((a, b) => a.invoked - b.invoked)
    .map((operation): Lane => {
      const { id, line, invoked, returned } = operation;
      const role = operation === culprit ? 'culprit' : undefined;
      const marks: Mark[] = [
        { time: invoked, text: showCall(operation), role },
        ...(returned === undefined ? [] : [{ time: returned, text: 'return', role } as const]),
      ];
      return { id: id as number, note: line ? `line ${line}` : '', marks, open: returned === undefined };
    });
  return draw(lanes, violation?.core, operations.length, 'operation');
}
