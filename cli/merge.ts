// The JSON lines of the shards of one `verify`, as the verdict of the whole.
import * as t from 'io-ts';
import { concluded, type PartialResult, pooled } from '../refinement/evidence/partial-result.js';
import type { Result } from '../refinement/evidence/result.js';
import type { Outcome } from '../refinement/report/matrix.js';
import { report, showViolation } from '../refinement/report/text.js';
import { InputError } from '../spec/errors.js';
import { decode, guarded, Natural, parseJson } from '../spec/history/formats/json.js';
import { counted, listed, splitLines } from '../spec/text.js';
import { MAX_SHARDS } from './flags.js';
import { readText } from './io/files.js';
import { EXIT, eachFile, printJsonLine, printVerdict, settle } from './io/output.js';
import { type Brief, exitCodeOf, printOutcomes, printReplay } from './verify/results.js';

const among = <A extends string>(...names: A[]): t.Type<A> =>
  guarded(listed(names, 'or'), (input): input is A => names.includes(input as A));

const Stamp = t.type({ index: Natural, count: Natural, run: t.string, item: Natural, items: Natural }, 'an object');

const Line = t.intersection([
  t.type({
    model: t.string,
    property: t.string,
    verdict: among('holds', 'violated', 'unknown'),
    search: among('random', 'exhaustive', 'unbounded'),
    scope: t.string,
    bounds: t.UnknownRecord,
    coverage: t.record(t.string, Natural, 'counts'),
    shard: Stamp,
  }),
  t.partial({
    itl: t.string,
    memory: among('sc', 'tso'),
    reason: t.string,
    states: Natural,
    runs: Natural,
    cutOff: Natural,
    seed: t.number,
    expected: among('holds', 'violated'),
    source: t.string,
    evidence: t.record(t.string, t.boolean, 'flags'),
    counterexample: t.intersection([
      t.type({ property: t.string, program: t.string, explanation: t.array(t.string) }),
      t.partial({ file: t.string, history: t.string }),
    ]),
  }),
]);
type Line = t.TypeOf<typeof Line>;

type Merged = Omit<Result, 'counterexample'> & Pick<Line, 'expected' | 'source'> & { readonly counterexample?: Brief };

function readLine(text: string, at: number): Line {
  const json = decode(t.UnknownRecord, parseJson(text, at), at);
  if ('error' in json) throw new InputError(`this shard failed: ${json.error}`, at);
  if (!('shard' in json)) throw new InputError('it is not from verify --shard I/N --json', at);
  const line = decode(Line, json, at);
  const { index, count, item, items } = line.shard;
  if (index < 1 || index > count || count > MAX_SHARDS || item < 1 || item > items)
    throw new InputError("'shard' is out of range", at);
  if (!line.expected && !line.evidence) throw new InputError("'evidence' is missing", at);
  if ((line.verdict === 'violated') !== (line.counterexample !== undefined))
    throw new InputError("'verdict' and 'counterexample' disagree", at);
  return line;
}

/** One shard answers a claim; all of them answer a question. */
function mergeItem(lines: readonly Line[]): Merged {
  const [{ shard, expected }] = lines;
  const parts = lines.map(({ shard: _, ...part }) => part as unknown as PartialResult<Brief>);
  if (expected) return parts[0];
  const present = new Set(lines.map((line) => line.shard.index));
  const absent = Array.from({ length: shard.count }, (_, i) => i + 1).filter((index) => !present.has(index));
  const named = absent.length > 8 ? counted(absent.length, 'shard') : `shard ${listed(absent.map(String))}`;
  return concluded(pooled(parts), absent.length > 0 ? `nothing from ${named} of ${shard.count}` : undefined);
}

function printMerged({ counterexample: found, ...result }: Merged): void {
  const text = found ? showViolation({ ...found, model: result.model, options: result }) : report(result);
  printVerdict(result.verdict, text);
  printReplay(found?.file);
}

export async function mergeCommand(files: readonly string[], { json }: { readonly json?: boolean }): Promise<void> {
  const byItem = new Map<number, Line[]>();
  let first: Line['shard'] | undefined;
  await eachFile(files, json, async (file) => {
    for (const [i, text] of splitLines(await readText(file)).entries()) {
      if (text.trim() === '') continue;
      const line = readLine(text, i + 1);
      const { run, count, index, item, items } = line.shard;
      first ??= line.shard;
      if (run !== first.run || count !== first.count || items !== first.items)
        throw new InputError('it is from another run: the models, the flags or the number of shards differ', i + 1);
      const earlier = byItem.get(item) ?? [];
      if (earlier.some((other) => other.expected || line.expected || other.shard.index === index))
        throw new InputError(`shard ${index}/${count} has answered this already`, i + 1);
      byItem.set(
        item,
        [...earlier, line].sort((a, b) => a.shard.index - b.shard.index),
      );
    }
  });

  const results = [...byItem].sort(([a], [b]) => a - b).map(([, lines]) => mergeItem(lines));
  const missing = (first?.items ?? 1) - results.length;
  const outcomes: (Outcome & { readonly merged: Merged })[] = [];
  for (const merged of results) {
    const { expected, source = '' } = merged;
    if (expected) outcomes.push({ claim: { ...merged, expected, source }, result: merged, merged });
    settle(expected ? exitCodeOf(outcomes[outcomes.length - 1]) : EXIT[merged.verdict]);
    if (json) printJsonLine(merged);
    else if (!expected) printMerged(merged);
  }
  if (!json && outcomes.length > 0)
    printOutcomes(outcomes, ({ merged }) => printMerged(merged), outcomes.length + missing);
  if (missing === 0) return;
  settle(EXIT.unknown);
  const reason = first
    ? `a shard is missing or cut short: ${counted(missing, 'result')} of ${first.items} not found`
    : 'no shard gave a result';
  if (json) printJsonLine({ verdict: 'unknown', reason });
  else printVerdict('unknown', `The verdict is unknown (${reason}).`);
}
