// From the bytes of one history to what is printed of it.
import { exhaustion, type Limits } from '../../refinement/search/control.js';
import { checkLog, defaultQuestion, LONG } from '../../spec/check.js';
import type { Criterion } from '../../spec/criteria/definitions.js';
import { explain } from '../../spec/deciders/explain.js';
import { excerptOf } from '../../spec/deciders/long/decide.js';
import type { Verdict } from '../../spec/deciders/verdict.js';
import { orThrow } from '../../spec/errors.js';
import type { ReadOptions } from '../../spec/history/formats/options.js';
import { LogReader } from '../../spec/history/formats/parse.js';
import { Table } from '../../spec/history/jepsen/table.js';
import type { Log } from '../../spec/history/log.js';
import { textOf } from '../io/files.js';

/** Plain data, so that another process can do it. */
export interface Job extends Pick<Limits, 'timeout' | 'maxMemory'> {
  /** As the user gave it. */
  readonly file: string;
  readonly criterion?: Criterion | 'all';
  readonly reading: ReadOptions;
  readonly order?: readonly number[];
  readonly notes: readonly string[];
  readonly json?: boolean;
  readonly html?: boolean;
}

export interface Report {
  readonly verdict: Verdict['verdict'];
  /** A line of JSON, or the text after the file's name. */
  readonly output: string;
  /** Sections of a page, as HTML. */
  readonly sections: readonly string[];
}

export function gaveUp({ file, criterion = 'opacity', json }: Job, budget: string): Report {
  const output = json
    ? JSON.stringify({ file, verdict: 'unknown', criterion, budget })
    : `${criterion} unknown: the ${budget} budget ran out`;
  return { verdict: 'unknown', output, sections: [] };
}

const SHOWN_OF_LONG_LOG = 24;

async function sectionsOf(file: string, { subject }: Log, verdicts: readonly Verdict[]): Promise<string[]> {
  const { historySection } = await import('../../refinement/report/html/pages.js');
  return verdicts.map((verdict) => {
    if (!(subject instanceof Table)) return historySection(file, subject, verdict).text;
    if (subject.length < LONG) return historySection(file, subject.history(), verdict).text;
    const violated = verdict.verdict === 'violated';
    const excerpt = violated ? excerptOf(subject, verdict.core) : subject.history(Array(SHOWN_OF_LONG_LOG).keys());
    // An event's index is into the whole log.
    const shown = violated && verdict.event ? { ...verdict, event: { ...verdict.event, index: -1 } } : verdict;
    return historySection(file, Object.assign(excerpt, { total: subject.length }), shown).text;
  });
}

export async function judge(job: Job, bytes: AsyncGenerator<Buffer>): Promise<Report> {
  const { file, criterion, order, json, html } = job;
  const stop = exhaustion(job);
  const reader = new LogReader(job.reading);
  let length = 0;
  for await (const piece of textOf(bytes)) {
    const exhausted = length > 2 ** 16 && stop();
    if (exhausted) return gaveUp(job, exhausted);
    orThrow(reader.push(piece));
    length += piece.length;
  }
  const read = orThrow(reader.end());
  const log = { ...read, notes: [...job.notes, ...(read.notes ?? [])] };

  if (criterion === 'all') {
    const { surveyLog, explainSurvey } = await import('../../spec/survey.js');
    const survey = orThrow(surveyLog(log, { stop, order }));
    const shown =
      html && survey.weakest.length === 0
        ? survey.strongest.map((level) => orThrow(checkLog(log, level, { stop })))
        : survey.weakest;
    const output = json ? JSON.stringify({ file, ...survey }) : explainSurvey(survey);
    return { verdict: survey.verdict, output, sections: html ? await sectionsOf(file, log, shown) : [] };
  }
  const verdict = orThrow(checkLog(log, criterion, { stop, order }));
  const why =
    !criterion && defaultQuestion(log) === 'linearizable'
      ? '\n  It holds no transactions, so linearizability was checked.'
      : '';
  const output = json ? JSON.stringify({ file, ...verdict }) : `${explain(verdict)}${why}`;
  return { verdict: verdict.verdict, output, sections: html ? await sectionsOf(file, log, [verdict]) : [] };
}
