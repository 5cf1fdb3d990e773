#!/usr/bin/env node
// Flags only. Each command's code is loaded when it runs, because the libraries behind some take long to load.
import { Command, CommanderError } from 'commander';
import { count, integer, limited, list, shard, VERSION } from './flags.js';
import { complain, EXIT, settle } from './io/output.js';
import { addSimulate } from './simulate/flags.js';

const program = new Command('tmspec')
  .description('An executable specification of transactional memory.')
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError('(--help shows the usage)')
  .addHelpText('afterAll', '\nExit codes: 0 holds, 1 violated, 2 bad input or usage, 3 unknown.');

const command = (name: string, description: string): Command =>
  program.command(name).description(description).option('--json', 'print one JSON object a line');

limited(command('verify', "run the catalogue's claims, or ask one question of a model"))
  .argument('[models...]', 'families, model ids, or files whose default export is a model (default: the catalogue)')
  .option(
    '--property <name>',
    'a criterion, deadlock-freedom, fifo, local, global, doomed, fresh, or one of the model (default: opacity)',
  )
  .option('--itl <formula>', 'instead of a property: an ITL formula, to hold on the history of every complete run')
  .option('--memory <model>', 'sc or tso (default: sc)')
  .option('--exhaustive', 'search every program and schedule within the bounds, not a sample')
  .option('--threads <n>', 'threads (default: 2 if exhaustive, else 3)', integer)
  .option('--txns <n>', 'transactions on each thread (default: 1)', integer)
  .option('--ops <n>', 'up to this many reads and writes in each (default: 2 if exhaustive, else 3)', integer)
  .option('--vars <n>', 'variables (default: 2)', integer)
  .option('--retries <n>', 'times that an aborted transaction runs again (default: 0)', integer)
  .option('--values <n>', 'write values from 0 to n-1, so that they repeat (default: each write its own)', integer)
  .option('--aborts', 'let clients ask to abort')
  .option('--program <text>', 'one program instead of all within the bounds, such as "rx wy | ry wx"')
  .option('--without <reductions>', 'switch off symmetry, merging, fusion, summary, laziness or subsumption', list)
  .option('--runs <n>', 'random runs (default: 2000)', integer)
  .option('--seed <n>', 'seed of the random search (default: 1)', integer)
  .option('--workers <n>', 'threads that search side by side (default: one for each core, where that is faster)', count)
  .option('--shard <I/N>', "do the I-th of N shares of the claims, or of a question's programs; see merge", shard)
  .option('--deep', "ask the references' claims at larger bounds")
  .option('--out <dir>', 'where counterexamples, their pages and an index are saved (default: tmspec-out)')
  .action(async (models, flags) => (await import('./verify/command.js')).verifyCommand(models, flags));

command('merge', 'make one verdict of the shards of a verify')
  .argument('<files...>', 'what verify --shard I/N --json printed; - is standard input')
  .action(async (files, flags) => (await import('./merge.js')).mergeCommand(files, flags));

limited(command('check', 'check histories against a criterion'))
  .argument('<files...>', 'our notation or JSON Lines, or Jepsen or Porcupine logs; - is standard input')
  .option(
    '--criterion <name>',
    'opacity (the default), final-state-opacity, strict-serializable, serializable, snapshot-isolation, strong-session-serializable, strong-session-snapshot-isolation, conflict-opacity, tms2 or linearizable',
  )
  .option(
    '--workload <name>',
    'rw-register, list-append, multi-register, cas-register, kv, mutex or queue (default: inferred)',
  )
  .option(
    '--init <[key=]value>',
    'an initial value, of one key or of all; may be repeated',
    (text, earlier: string[] = []) => [...earlier, text],
  )
  .option('--html <file>', 'also write a page that shows each verdict')
  .option('--order <file>', 'transaction ids in the order in which they are thought to have committed')
  .action(async (files, flags) => (await import('./check/command.js')).checkCommand(files, flags));

limited(command('itl', 'evaluate an Interval Temporal Logic formula on traces or histories'))
  .argument('<formula>', "such as 'always (A >= 0)' or 'Local and Global'")
  .argument('<files...>', 'histories, or JSON Lines with an object of variables for each state; - is standard input')
  .action(async (formula, files, flags) => (await import('./itl.js')).itlCommand(formula, files, flags));

limited(command('litmus', 'list the final states of litmus tests under a memory model'))
  .argument('<files...>', "herd's .litmus files for X86 or X86_64, or ours for SRS; - is standard input")
  .option(
    '--model <name>',
    'sc, tso, srs, srs-token, srs-op, srs-op-token, srs-chained or sc-token (default: tso, or srs)',
  )
  .action(async (files, flags) => (await import('./litmus.js')).litmusCommand(files, flags));

addSimulate(
  limited(command('simulate', 'measure TM models under a random workload; a list of values, such as 1,2,4, is swept')),
);

command('replay', 'show a saved counterexample, and run it again')
  .argument('<file>', 'a file that verify saved; - is standard input')
  .option('--html <file>', 'also write a page with a step-through')
  .option('--as-test', 'print a vitest regression test instead')
  .option('--model <model>', 'run it on this model id or file instead')
  .action(async (file, flags) => (await import('./replay/command.js')).replayCommand(file, flags));

command('list', "list the catalogue's models").action(async (flags) => (await import('./list.js')).listCommand(flags));

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') complain(error);
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) complain(error);
  else if (error.exitCode !== 0) settle(EXIT.error);
}
