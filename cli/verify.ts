import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type Claim, familyOf } from '../refinement/claim.js';
import { deepened } from '../refinement/deep.js';
import { type Model, questionOf } from '../refinement/model.js';
import { covered } from '../refinement/report.js';
import type { Result, VerifyOptions } from '../refinement/result.js';
import { type Options, settle as settleOptions } from '../refinement/settings.js';
import { divided, owns, type Shard, WHOLE } from '../refinement/shard.js';
import { concluded, pooled, type Share } from '../refinement/share.js';
import { InputError } from '../spec/errors.js';
import { counted, printable } from '../spec/text.js';
import { VERSION } from './flags.js';
import { isModelFile, loadModel } from './models.js';
import { complain, describeError, EXIT, print, printJsonLine, settle } from './output.js';
import { type PoolLimits, runJobs, usable } from './pool.js';
import { type ProgressBar, progressBar } from './progress.js';
import { exitCodeOf, jsonOf, printOutcomes, printReport, type Saved } from './results.js';
import { save, saveIndex } from './save.js';
import type { Job } from './worker.js';

interface Flags extends VerifyOptions {
  readonly out?: string;
  readonly workers?: number;
  readonly shard?: Shard;
  readonly deep?: boolean;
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

/** A worker takes about as long to start as this many claims take to check. */
const CLAIMS_PER_WORKER = 10;

/** A question that ends within so many seconds is not worth dividing. */
const ALONE = 3;

/** What the searches of one command share. */
interface Command {
  readonly flags: Flags;
  readonly bar: ProgressBar;
  readonly signal: AbortSignal;
  /** For `merge`: which run a result belongs to, and which of its questions and claims it answers. */
  stamp(item: number): object | undefined;
}

interface Asked {
  readonly name: string;
  readonly model: Model;
}

/** A claim, then what is asked instead if it takes too long. */
type Candidates = readonly Claim[];

const limitsLeft = ({ flags: { timeout = Infinity, maxMemory }, signal }: Command): PoolLimits => ({
  timeout: timeout - process.uptime(),
  maxMemory,
  signal,
});

/** One bad model does not stop the others. */
function refuse(model: string, error: unknown, { json }: Flags): void {
  complain(error);
  if (json) printJsonLine({ model, error: describeError(error) });
}

function saving(result: Result, { out = DEFAULT_OUT }: Flags, modelFile?: string): Saved {
  try {
    return { result, file: result.counterexample && save(result.counterexample, out, modelFile) };
  } catch (error) {
    // The counterexample is still printed.
    complain(error);
    return { result };
  }
}

async function search({ name, model }: Asked, workers: number, command: Command, seconds = Infinity): Promise<Share> {
  const { flags, bar, signal } = command;
  const jobs = divided(flags.shard ?? WHOLE, usable(workers)).map(
    (shard): Job => ({ model: name, candidates: [flags], shard }),
  );
  const needless = new AbortController();
  const { timeout = Infinity, ...limits } = limitsLeft(command);
  const shares: Share[] = [];
  const running = runJobs(
    jobs,
    workers,
    {
      ...limits,
      timeout: Math.min(timeout, seconds),
      signal: AbortSignal.any([signal, needless.signal]),
      onProgress: (progress) => bar.show(model.id, progress),
    },
    (share) => (typeof share === 'string' || share.counterexample?.property === share.property) && needless.abort(),
  );
  try {
    for await (const share of running) {
      if (typeof share === 'string') throw new InputError(share);
      shares.push(share);
    }
  } finally {
    bar.clear();
  }
  return pooled(shares);
}

async function answer(asked: Asked, command: Command): Promise<Share> {
  const { flags, signal } = command;
  const cores = availableParallelism();
  // Starting again must not use up a short time limit.
  const worthwhile = cores > 1 && (flags.timeout ?? Infinity) - process.uptime() > 4 * ALONE;
  if (flags.workers || !worthwhile || !questionOf(asked.model, settleOptions(flags)).divisible)
    return search(asked, flags.workers ?? 1, command);
  const started = performance.now();
  const share = await search(asked, 1, command, ALONE + 0.01);
  return signal.aborted || performance.now() - started < 1000 * ALONE ? share : search(asked, cores, command);
}

async function ask(asked: Asked, item: number, command: Command): Promise<Saved> {
  const { flags } = command;
  const { index, count } = flags.shard ?? WHOLE;
  const share = await answer(asked, command);
  const { evidence, ...own } = share;
  const saved = saving(count > 1 ? own : concluded(share), flags, isModelFile(asked.name) ? asked.name : undefined);
  settle(EXIT[saved.result.verdict]);
  if (flags.json) printJsonLine({ ...jsonOf(saved), ...(flags.shard && { evidence }), shard: command.stamp(item) });
  else if (count === 1 || own.verdict !== 'holds') printReport(saved);
  else {
    print(printable(`${own.model}: shard ${index}/${count} has no violation of ${own.itl ?? own.property}`));
    print(`  Its share of: ${covered(own)}\n  For a verdict, run every shard with --json, and then tmspec merge.`);
  }
  return saved;
}

async function claimsOf(name: string | undefined, flags: Flags): Promise<Map<Claim, Candidates>> {
  const { memory, exhaustive, seed, runs, without, deep } = flags;
  const { catalogue } = await import('../refinement/catalogue.js');
  const claims = catalogue
    .filter(({ model }) => name === undefined || name === model.id || name === familyOf(model.id))
    .flatMap((entry) =>
      entry.claims
        .filter((claim) => (!memory || memory === (claim.memory ?? 'sc')) && (!exhaustive || claim.exhaustive))
        .map((claim) => {
          const candidates = deep ? deepened(claim, entry) : [claim];
          return [claim, candidates.map((each) => ({ ...each, seed, runs: runs ?? each.runs, without }))] as const;
        }),
    );
  if (claims.length === 0)
    throw new InputError(`${name} has no claim under these flags; ask a question with --property`);
  return new Map(claims);
}

/** The claims are the items from `first` on. */
async function runClaims(all: readonly Candidates[], first: number, command: Command): Promise<Saved[]> {
  const { flags, bar } = command;
  const own = [...all.entries()].filter(([i]) => owns(flags.shard ?? WHOLE, i));
  const jobs = own.map(([, candidates]): Job => ({ model: candidates[0].model, candidates }));
  const worthwhile = flags.deep ? jobs.length : Math.ceil(jobs.length / CLAIMS_PER_WORKER);
  const outcomes: (Saved & { readonly claim: Claim })[] = [];
  let [done, answered] = [0, 0];
  const advance = (): unknown => flags.json || bar.show('claims', { done: ++done, total: jobs.length });
  try {
    const workers = flags.workers ?? Math.min(availableParallelism(), worthwhile);
    for await (const share of runJobs(jobs, workers, limitsLeft(command), advance)) {
      const [i, [claim]] = own[answered++];
      if (typeof share === 'string') {
        refuse(claim.model, new InputError(share), flags);
        continue;
      }
      const outcome = { ...saving(concluded(share), flags), claim };
      outcomes.push(outcome);
      settle(exitCodeOf(outcome));
      if (flags.json) printJsonLine({ ...jsonOf(outcome), shard: command.stamp(first + i) });
    }
  } finally {
    bar.clear();
  }
  if (flags.json) return outcomes;
  printOutcomes(outcomes, printReport, jobs.length);
  const saved = outcomes.filter(({ file }) => file).length;
  const where = `saved in ${flags.out ?? DEFAULT_OUT}; index.html there has the matrix`;
  if (saved > 0) print(printable(`${counted(saved, 'counterexample')} ${where}.`));
  if (jobs.length < all.length) print(`The other shards have ${counted(all.length - jobs.length, 'more claim')}.`);
  return outcomes;
}

/** Shards belong together only if they asked the same of the same models. */
function runOf(questions: readonly Asked[], claims: readonly Candidates[], options: Options): string {
  const models = questions.map(({ name }) => (isModelFile(name) ? readFileSync(name, 'utf8') : name));
  const text = JSON.stringify([VERSION, settleOptions(options), models, claims]);
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

export async function verifyCommand(names: readonly string[], flags: Flags): Promise<void> {
  settleOptions(flags);
  const question = QUESTION_FLAGS.find((name) => flags[name] !== undefined);
  if (question && names.length === 0) throw new InputError(`--${question} needs a model; 'tmspec list' names them`);
  if (flags.deep && (question || names.some(isModelFile)))
    throw new InputError("--deep widens the catalogue's claims; give a question larger bounds instead");
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());

  const guarded = (name: string, work: () => Promise<unknown>): Promise<unknown> =>
    work().catch((error) => refuse(name, error, flags));
  const questions: Asked[] = [];
  const claims = names.length === 0 ? await claimsOf(undefined, flags) : new Map<Claim, Candidates>();
  for (const name of names) {
    await guarded(name, async () => {
      const model = await loadModel(name);
      if (question || isModelFile(name)) questions.push({ name, model });
      else for (const entry of await claimsOf(name, flags)) claims.set(...entry);
    });
  }

  const run = flags.shard && { ...flags.shard, run: runOf(questions, [...claims.values()], flags) };
  const command: Command = {
    flags,
    bar: await progressBar(),
    signal: interruption.signal,
    stamp: (item) => run && { ...run, item: item + 1, items: questions.length + claims.size },
  };
  const results: Saved[] = [];
  for (const [item, asked] of questions.entries())
    await guarded(asked.name, async () => results.push(await ask(asked, item, command)));
  if (claims.size > 0) results.push(...(await runClaims([...claims.values()], questions.length, command)));
  // Unless a folder was asked for, a run that finds nothing leaves nothing behind. A shard knows too little for an index.
  if (!flags.shard && results.some(({ file }) => file || flags.out !== undefined))
    saveIndex(results, flags.out ?? DEFAULT_OUT);
}
