// Self-contained pages: for histories, for a counterexample, and for the results of a run.

import { type Claim, familyOf } from '../../../hw/claims/claim.js';
import { check } from '../../../spec/check.js';
import { criteria } from '../../../spec/criteria/definitions.js';
import { explain, reasons } from '../../../spec/deciders/explain.js';
import type { Verdict, Violated } from '../../../spec/deciders/verdict.js';
import { parseHistory } from '../../../spec/history/formats/parse.js';
import type { OperationLog } from '../../../spec/history/formats/workloads.js';
import type { History } from '../../../spec/history/history.js';
import { isolationProperties } from '../../../spec/properties/isolation.js';
import type { Counterexample } from '../../evidence/counterexample.js';
import type { Result } from '../../evidence/result.js';
import { asExpected, columnOf, extentOf, KEY, knownToFail } from '../matrix.js';
import { covered } from '../text.js';
import { argument } from './argument.js';
import { operationLanes, transactionLanes } from './lanes.js';
import { badge, type Content, clipped, html, type Markup, page } from './markup.js';
import { stepper } from './stepper.js';

const why = ({ clause, anomaly, refutation }: Violated): Markup =>
  html`<h2>Why${anomaly && `: ${anomaly}`}</h2><p>Required: ${clause}.</p>${argument(refutation)}`;

const lanesOf = (log: History | OperationLog, verdict: Verdict): Markup =>
  'events' in log
    ? html`<h2>Transactions</h2>${transactionLanes(log, verdict)}`
    : html`<h2>Operations</h2>${operationLanes(log.operations, verdict)}`;

/** One checked file. It keeps nothing of the log but what it shows. */
export function historySection(file: string, log: History | OperationLog, verdict: Verdict): Markup {
  const event = verdict.verdict === 'violated' ? verdict.event : undefined;
  return html`<article>
    <h1>${badge(verdict.verdict, `${verdict.criterion} ${verdict.verdict}`)} <span class="soft">${file}</span></h1>
    ${event && html`<p>It first goes wrong at <code>${clipped(event.token, 200)}</code>${event.line !== undefined && `, line ${event.line}`}.</p>`}
    ${verdict.verdict === 'violated' ? why(verdict) : html`<p>${explain(verdict).replace(/\n\s*/g, '. ')}</p>`}
    ${lanesOf(log, verdict)}</article>`;
}

export const historyPage = (sections: readonly Markup[]): string => page('tmspec check', sections);

export function counterexamplePage(counterexample: Counterexample): string {
  const { model, property, options, program, explanation, steps } = counterexample;
  const named: Partial<Record<string, string>> = isolationProperties;
  const criterion = criteria.find((each) => each === (named[property] ?? property));
  const parsed = parseHistory(counterexample.history ?? '');
  const history = parsed._tag === 'Right' ? parsed.right : undefined;
  const verdict = history && check(history, criterion ?? 'opacity', { steps: criterion ? 1e7 : 0 });
  // What the explanation adds to the argument: a phantom, or what a store's scheduler held back.
  const argued = verdict?.verdict === 'violated' ? reasons(verdict) : explanation;
  const remarks = explanation.slice(explanation.findLastIndex((line) => argued.includes(line)) + 1);
  const title = `violates ${(property === 'itl' && options.itl) || property}${options.memory === 'tso' ? ' under TSO' : ''}`;
  return page(
    `${model} ${title}`,
    html`<h1>${model} ${badge('violated', title)}</h1>
      <p>Program: <code>${program}</code></p>
      ${verdict?.verdict === 'violated' ? why(verdict) : html`<h2>Why</h2>${explanation.map((line) => html`<pre>${line}</pre>`)}`}
      ${remarks.map((line) => html`<pre>${line}</pre>`)}
      ${history && verdict && lanesOf(history, verdict)}
      ${steps.length > 0 && html`<h2>Step by step</h2>${stepper(counterexample)}`}`,
  );
}

export interface Listed {
  readonly result: Result;
  readonly claim?: Claim;
  /** The name of its counterexample's page. */
  readonly link?: string;
}

function entry({ result, claim, link }: Listed, failing: boolean): Markup {
  const { verdict, search } = result;
  const surprising = claim && verdict !== 'unknown' && !asExpected({ claim, result });
  const word =
    verdict === 'holds' ? { exhaustive: 'proved', unbounded: 'UNBOUNDED', random: 'sampled' }[search] : verdict;
  // Beside a failure of the same property, a pass says only where the fault is not.
  const label =
    failing && verdict === 'holds'
      ? badge('unknown', 'not seen at')
      : badge(verdict, surprising ? `${word}, UNEXPECTED` : word);
  const shown = html`${label} <span class="soft">${extentOf([result])}</span>`;
  const title = [covered(result), result.reason, claim?.source].filter(Boolean).join('. ');
  return link
    ? html`<a href="./${encodeURIComponent(link)}" title="${title}">${shown}</a>`
    : html`<span title="${title}">${shown}</span>`;
}

export function indexPage(results: readonly Listed[]): string {
  const groups = (among: readonly Listed[], name: (result: Result) => string): [string, Listed[]][] =>
    [...new Set(among.map(({ result }) => name(result)))].map((each) => [
      each,
      among.filter(({ result }) => name(result) === each),
    ]);
  const outcomes = results.map(({ result }) => ({ claim: result, result }));
  const tables = groups(results, ({ model }) => familyOf(model)).map(([family, own]): Content => {
    const columns = groups(own, columnOf).map(([name]) => name);
    const rows = groups(own, ({ model }) => model).map(
      ([model, row]) =>
        html`<tr><th>${model}</th>${columns.map((column) => html`<td>${row.filter(({ result }) => columnOf(result) === column).map((each) => entry(each, knownToFail(each.result, outcomes).length > 0))}</td>`)}</tr>`,
    );
    return html`<h2>${family}</h2><div class="scroll"><table class="matrix"><thead><tr><th></th>${columns.map((name) => html`<th>${name}</th>`)}</tr></thead>${rows}</table></div>`;
  });
  const claimed = results.flatMap(({ claim, result }) => (claim ? [asExpected({ claim, result })] : []));
  return page(
    'tmspec verify',
    html`<h1>${claimed.length > 0 ? `${claimed.filter(Boolean).length} of ${claimed.length} claims came out as expected` : 'Results'}</h1>
      <p class="soft">${KEY.join(' ')} A violation links to its counterexample.</p>${tables}`,
  );
}
