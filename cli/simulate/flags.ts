// The flags of `simulate`. Its code is loaded when it runs.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { list } from '../flags.js';

const DECIMAL = /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Adds to the values of an earlier use of the same flag. */
function numbers(text: string, earlier: readonly number[] = []): number[] {
  const words = text.split(',');
  if (!words.every((word) => DECIMAL.test(word)))
    throw new InvalidArgumentError('It should be a number, or several with commas between them.');
  return [...new Set([...earlier, ...words.map(Number)])];
}

function setting(text: string, earlier = new Map<string, number[]>()): Map<string, number[]> {
  const [, name, values] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It should look like entries=512,1024.');
  return earlier.set(name, numbers(values, earlier.get(name)));
}

export function addSimulate(command: Command): void {
  command
    .argument('<models...>', 'model ids, or files whose default export is a model')
    .option('--threads <n,...>', 'threads (default: 4)', numbers)
    .option('--txns <n,...>', 'transactions on each thread, in each run (default: 100)', numbers)
    .option('--ops <n,...>', 'reads and writes in each transaction (default: 10)', numbers)
    .option('--objects <n,...>', 'objects, all equally popular (default: 1000)', numbers)
    .option('--hot <n,...>', 'half of the transactions draw from this many other objects instead', numbers)
    .option('--writes <share,...>', 'the chance that an operation is a write (default: 0.5)', numbers)
    .option('--pattern <kinds>', 'instead of --writes: reads and writes in this order, such as rrw, repeated')
    .option('--work <time,...>', 'mean time after each read or write; a step takes 1 (default: 100)', numbers)
    .option('--backoff <time,...>', 'mean time from an abort to the restart (default: 100)', numbers)
    .option('--think <time,...>', 'mean time from a commit to the next transaction (default: 0)', numbers)
    .option('--miss <time,...>', "time to fetch a cell from another core's cache (default: 0)", numbers)
    .option('--lock-step', 'threads begin each transaction together, and make their requests together')
    .option('--redraw', 'a restart draws new operations, instead of repeating its own')
    .option('--set <name=n,...>', 'a parameter of the models, such as entries=512,1024', setting)
    .option('--runs <n,...>', 'independent runs behind each confidence interval (default: 10)', numbers)
    .option('--seed <n,...>', 'seed (default: 1)', numbers)
    .option(
      '--measures <names>',
      'of restarts, false-conflicts, requests, steps (these four by default), repeats, waste, concurrency, footprint, collisions, makespan and travel',
      list,
    )
    .addOption(new Option('--csv', 'print comma-separated values').conflicts('json'))
    .option('--svg <file>', 'also plot the measures against the parameter with the most values')
    .action(async (models, flags) => (await import('./command.js')).simulateCommand(models, flags));
}
