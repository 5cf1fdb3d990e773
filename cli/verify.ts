import { catalogue, familyOf } from '../refinement/catalogue.js';
import type { Claim } from '../refinement/claim.js';
import { asExpected, matrix, type Outcome } from '../refinement/matrix.js';
import type { Model } from '../refinement/model.js';
import { report } from '../refinement/report.js';
import type { Progress } from '../refinement/search/control.js';
import { settle as settleOptions } from '../refinement/settings.js';
import { type Result, type VerifyOptions, verify } from '../refinement/verify.js';
import { InputError } from '../spec/errors.js';
import { counted, printable } from '../spec/text.js';
import { isModelFile, loadModel } from './models.js';
import { complain, describeError, EXIT, print, printJsonLine, printVerdict, settle, shellWord } from './output.js';
import { checkClaims } from './pool.js';
import { type ProgressBar, progressBar } from './progress.js';
import { pageOf, save, saveIndex } from './save.js';

interface Flags extends VerifyOptions {
  readonly out?: string;
  readonly workers?: number;
  readonly json?: boolean;
}

/** Any of these makes the command a question of its own, where it would otherwise run claims. */
const QUESTION_FLAGS = [
  'property',
  'itl',
  'aborts',
  'threads',
  'txns',
  'ops',
  'vars',
  'retries',
  'values',
  'program',
] as const;

const DEFAULT_OUT = 'tmspec-out';

interface Saved {
  readonly result: Result;
  readonly file?: string;
  readonly claim?: Claim;
}

/** What the searches of one command share. */
interface Command {
  readonly flags: Flags;
  readonly bar: ProgressBar;
  readonly signal: AbortSignal;
}

const limitsLeft = ({ flags: { timeout = Infinity, maxMemory }, signal }: Command) => ({
  timeout: timeout - process.uptime(),
  maxMemory,
  signal,
});

function saving(result: Result, { out = DEFAULT_OUT }: Flags, modelFile?: string): Saved {
  try {
    return { result, file: result.counterexample && save(result.counterexample, out, modelFile) };
  } catch (error) {
    // The counterexample is still printed.
    complain(error);
    return { result };
  }
}

function ask(model: Model, command: Command): Promise<Result> {
  const { flags, bar } = command;
  const onProgress = (progress: Progress): void => bar.show(model.id, progress);
  return verify(model, { ...flags, ...limitsLeft(command), onProgress }).finally(bar.clear);
}

function printJson({ result, file }: Saved, claim?: Claim): void {
  const { counterexample: found, ...fields } = result;
  const counterexample = found && {
    file,
    property: found.property,
    program: found.program,
    history: found.history,
    explanation: found.explanation,
  };
  printJsonLine({ ...fields, expected: claim?.expected, source: claim?.source, counterexample });
}

function printReport({ result, file }: Saved): void {
  // npm does not put a package's own command on the path, but npx finds it.
  const command = process.env.npm_command ? 'npx tmspec' : 'tmspec';
  printVerdict(result.verdict, report(result));
  if (file) print(printable(`  Replay: ${command} replay ${shellWord(file)}`));
  if (file) print(printable(`  Page: ${pageOf(file)}`));
}

function claimsOf(name: string | undefined, { memory, exhaustive }: Flags): Claim[] {
  const claims = catalogue
    .filter(({ model }) => name === undefined || name === model.id || name === familyOf(model.id))
    .flatMap((entry) => entry.claims)
    .filter((claim) => (!memory || memory === (claim.memory ?? 'sc')) && (!exhaustive || claim.exhaustive));
  if (claims.length === 0)
    throw new InputError(`${name} has no claim under these flags; ask a question with --property`);
  return claims;
}

async function runClaims(claims: readonly Claim[], command: Command): Promise<Saved[]> {
  const { flags, bar } = command;
  const { seed, runs, without } = flags;
  const asked = claims.map((claim) => ({ ...claim, seed, runs: runs ?? claim.runs, without }));
  const outcomes: (Outcome & Saved)[] = [];
  try {
    for await (const result of checkClaims(asked, limitsLeft(command), flags.workers)) {
      const claim = claims[outcomes.length];
      const outcome = { claim, ...saving(result, flags) };
      outcomes.push(outcome);
      settle(result.verdict === 'unknown' ? EXIT.unknown : asExpected(outcome) ? EXIT.holds : EXIT.violated);
      if (flags.json) printJson(outcome, claim);
      else bar.show(claim.model, { done: outcomes.length, total: claims.length });
    }
  } finally {
    bar.clear();
  }
  if (!flags.json) printOutcomes(outcomes, flags);
  return outcomes;
}

function printOutcomes(outcomes: readonly (Outcome & Saved)[], flags: Flags): void {
  for (const line of matrix(outcomes)) print(line);
  print(
    'proved: every program and schedule within the bounds of the claim. sampled: random runs. --json has the bounds.\n',
  );
  const unknown = outcomes.filter(({ result }) => result.verdict === 'unknown');
  const surprises = outcomes.filter((outcome) => !asExpected(outcome) && !unknown.includes(outcome));
  const violations = outcomes.filter(({ result }) => result.counterexample);
  const published = violations.filter(({ claim }) => claim.model.endsWith('/as-published'));
  for (const outcome of surprises.length > 0 ? surprises : [...published, ...violations].slice(0, 1)) {
    print(`Expected to ${outcome.claim.expected === 'holds' ? 'hold' : 'fail'} (${outcome.claim.source}):`);
    printReport(outcome);
    print();
  }
  const met = outcomes.length - surprises.length - unknown.length;
  const reasons = [...new Set(unknown.map(({ result }) => result.reason))].join('; ');
  const others = [
    surprises.length > 0 && `${surprises.length} did not`,
    unknown.length > 0 && `${unknown.length} unknown (${reasons})`,
  ];
  const verdict = surprises.length > 0 ? 'violated' : unknown.length > 0 ? 'unknown' : 'holds';
  printVerdict(
    verdict,
    `${[`${met} of ${counted(outcomes.length, 'claim')} came out as expected`, ...others.filter(Boolean)].join('; ')}.`,
  );
  const saved = violations.filter(({ file }) => file).length;
  if (saved > 0)
    print(
      printable(
        `${counted(saved, 'counterexample')} saved in ${flags.out ?? DEFAULT_OUT}; index.html there has the matrix.`,
      ),
    );
}

export async function verifyCommand(names: readonly string[], flags: Flags): Promise<void> {
  settleOptions(flags);
  const question = QUESTION_FLAGS.find((name) => flags[name] !== undefined);
  if (question && names.length === 0) throw new InputError(`--${question} needs a model; 'tmspec list' names them`);
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const command = { flags, bar: await progressBar(), signal: interruption.signal };
  const claims = new Set(names.length === 0 ? claimsOf(undefined, flags) : []);
  const results: Saved[] = [];
  for (const name of names) {
    try {
      const model = await loadModel(name);
      if (!question && !isModelFile(name)) {
        for (const claim of claimsOf(name, flags)) claims.add(claim);
        continue;
      }
      const saved = saving(await ask(model, command), flags, isModelFile(name) ? name : undefined);
      results.push(saved);
      settle(EXIT[saved.result.verdict]);
      if (flags.json) printJson(saved);
      else printReport(saved);
    } catch (error) {
      complain(error);
      if (flags.json) printJsonLine({ model: name, error: describeError(error) });
    }
  }
  if (claims.size > 0) results.push(...(await runClaims([...claims], command)));
  // Unless a folder was asked for, a run that finds nothing leaves nothing behind.
  if (results.some(({ file }) => file || flags.out !== undefined)) saveIndex(results, flags.out ?? DEFAULT_OUT);
}
