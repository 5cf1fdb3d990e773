import type { Limits } from '../../refinement/search/control.js';
import { criteria } from '../../spec/criteria/definitions.js';
import { InputError, oneOf } from '../../spec/errors.js';
import { parseJson } from '../../spec/history/formats/json.js';
import type { ReadOptions } from '../../spec/history/formats/options.js';
import { isValue, normalized } from '../../spec/history/formats/value.js';
import { type BankOptions, workloads } from '../../spec/history/formats/workloads.js';
import type { Value } from '../../spec/history/history.js';
import { excerpt, printable } from '../../spec/text.js';
import { assertApart, bytesOf, headOf, historyIn, readText, rejoined, writeText } from '../io/files.js';
import { describeError, EXIT, eachFile, print, printVerdict, settle } from '../io/output.js';
import { progressBar } from '../io/progress.js';
import { gaveUp, type Job, judge, type Report } from './judge.js';

interface Flags extends Limits, BankOptions {
  readonly criterion?: string;
  readonly workload?: string;
  readonly init?: readonly string[];
  readonly order?: string;
  readonly html?: string;
  readonly json?: boolean;
}

function readValue(text: string): Value {
  try {
    const value = text === 'nil' ? null : parseJson(text);
    if (isValue(value)) return normalized(value);
  } catch {
    // The message below says more than the parser's would.
  }
  throw new InputError(
    `--init takes VALUE or KEY=VALUE, and '${excerpt(text)}' is no number, "string", boolean or nil`,
  );
}

function readOptions({ workload, init = [], total, negativeBalances }: Flags): ReadOptions {
  const pairs = init
    .map((text) => /^(?:([^="][^=]*)=)?(.*)$/s.exec(text) ?? [])
    .map(([, key, value]) => [key, readValue(value)] as const);
  return {
    total,
    negativeBalances,
    workload: workload === undefined ? undefined : oneOf('workload', workload, workloads),
    initial: pairs.findLast(([key]) => key === undefined)?.[1],
    init: Object.fromEntries(pairs.filter(([key]) => key !== undefined)),
  };
}

async function readOrder(file: string): Promise<number[]> {
  try {
    const words = (await readText(file)).split(/[\s,[\]]+/).filter(Boolean);
    const stray = words.find((word) => !/^T?\d{1,15}$/.test(word));
    if (stray !== undefined) throw new InputError(`'${excerpt(stray)}' is not the id of a transaction`);
    return words.map((word) => Number(word.replace('T', '')));
  } catch (error) {
    throw new InputError(describeError(error, file));
  }
}

/** After unpacking. */
const MAX_MEGABYTES = 2048;
/** From this size on, a history is worth a process of its own. */
const LONG_BYTES = 4 * 2 ** 20;
const MAX_TIMER_MS = 2 ** 31 - 1;

async function report(job: Job, path: string): Promise<Report> {
  const signal =
    job.timeout === undefined ? undefined : AbortSignal.timeout(Math.min(Math.ceil(1000 * job.timeout), MAX_TIMER_MS));
  const started = performance.now();
  const timely = (): Job =>
    job.timeout === undefined ? job : { ...job, timeout: job.timeout - (performance.now() - started) / 1000 };
  const bar = await progressBar();
  let [read, size] = [0, 0];
  const show = (doing: string): void =>
    bar.show(`MB of ${job.file}: ${doing}`, { done: read >> 20, total: Math.max(read, size) >> 20 });
  const bytes = bytesOf(path, {
    megabytes: MAX_MEGABYTES,
    signal,
    progress(done, total = 0) {
      [read, size] = [done, total];
      if (done > LONG_BYTES) show('reading');
    },
  });
  try {
    const head = await headOf(bytes, LONG_BYTES);
    if (head.length < LONG_BYTES) return await judge(timely(), rejoined(head, bytes));
    const { judgeApart } = await import('./apart.js');
    return await judgeApart(timely(), rejoined(head, bytes), signal, () => show('deciding'));
  } catch (error) {
    if (signal?.aborted && (error as Error).name === 'AbortError') return gaveUp(job, 'time');
    throw error;
  } finally {
    bar.clear();
  }
}

export async function checkCommand(files: readonly string[], flags: Flags): Promise<void> {
  const { json, maxMemory, html } = flags;
  const criterion =
    flags.criterion === undefined ? undefined : oneOf('criterion', flags.criterion, [...criteria, 'all']);
  const reading = readOptions(flags);
  const order = flags.order === undefined ? undefined : await readOrder(flags.order);
  const deadline = performance.now() + 1000 * (flags.timeout ?? Infinity);
  const sections: string[] = [];
  if (html !== undefined) assertApart(html, [...files, flags.order]);
  await eachFile(files, json, async (file) => {
    const path = historyIn(file);
    if (html !== undefined) assertApart(html, [path]);
    const notes = path === file ? [] : [`Lines are those of ${printable(path)}.`];
    const timeout = deadline < Infinity ? Math.max(0, deadline - performance.now()) / 1000 : undefined;
    const job = { file, criterion, reading, order, notes, json, html: html !== undefined, timeout, maxMemory };
    const {
      verdict,
      output,
      sections: own,
    } = await report(job, path).catch((error) => {
      throw path === file || !(error instanceof InputError) ? error : new InputError(describeError(error, path));
    });
    settle(EXIT[verdict]);
    if (json) print(printable(output));
    else printVerdict(verdict, `${printable(file)}: ${output}`);
    sections.push(...own);
  });
  if (html === undefined || sections.length === 0) return;
  const [{ historyPage }, { Markup }] = await Promise.all([
    import('../../refinement/report/html/pages.js'),
    import('../../refinement/report/html/markup.js'),
  ]);
  writeText(html, historyPage(sections.map((text) => new Markup(text))));
}
