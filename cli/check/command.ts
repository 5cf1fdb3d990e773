import type { Markup } from '../../refinement/report/html/markup.js';
import { exhaustion, type Limits } from '../../refinement/search/control.js';
import { checkLog } from '../../spec/check.js';
import { criteria } from '../../spec/criteria/definitions.js';
import { explain } from '../../spec/deciders/explain.js';
import { InputError, oneOf, orThrow } from '../../spec/errors.js';
import { parseJson } from '../../spec/history/formats/json.js';
import { type ReadOptions, readLog } from '../../spec/history/formats/parse.js';
import { isValue, normalized } from '../../spec/history/formats/value.js';
import { workloads } from '../../spec/history/formats/workloads.js';
import type { Value } from '../../spec/history/history.js';
import { excerpt, printable } from '../../spec/text.js';
import { assertApart, readText, writeText } from '../io/files.js';
import { describeError, EXIT, eachFile, printJsonLine, printVerdict, settle } from '../io/output.js';

interface Flags extends Limits {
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

function readOptions({ workload, init = [] }: Flags): ReadOptions {
  const pairs = init
    .map((text) => /^(?:([^="][^=]*)=)?(.*)$/s.exec(text) ?? [])
    .map(([, key, value]) => [key, readValue(value)] as const);
  return {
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

export async function checkCommand(files: readonly string[], flags: Flags): Promise<void> {
  const criterion = flags.criterion === undefined ? undefined : oneOf('criterion', flags.criterion, criteria);
  const reading = readOptions(flags);
  const order = flags.order === undefined ? undefined : await readOrder(flags.order);
  const stop = exhaustion(flags);
  const pages = flags.html === undefined ? undefined : await import('../../refinement/report/html/pages.js');
  const sections: Markup[] = [];
  if (flags.html !== undefined) assertApart(flags.html, [...files, flags.order]);
  await eachFile(files, flags.json, async (file) => {
    const log = orThrow(readLog(await readText(file), reading));
    const verdict = orThrow(checkLog(log, criterion, { stop, order }));
    settle(EXIT[verdict.verdict]);
    const why =
      !criterion && 'operations' in log ? '\n  It holds no transactions, so linearizability was checked.' : '';
    if (flags.json) printJsonLine({ file, ...verdict });
    else printVerdict(verdict.verdict, `${printable(file)}: ${explain(verdict)}${why}`);
    if (pages) sections.push(pages.historySection(file, log, verdict));
  });
  if (pages && sections.length > 0) writeText(flags.html as string, pages.historyPage(sections));
}
