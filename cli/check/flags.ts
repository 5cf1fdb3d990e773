// The flags of `check`. Its code is loaded when it runs.
import type { Command } from 'commander';
import { integer } from '../flags.js';

export function addCheck(check: Command): void {
  check
    .argument(
      '<files...>',
      'our notation or JSON Lines, Jepsen or Porcupine logs, or the folder of a Jepsen run; gzip is unpacked; - is standard input',
    )
    .option(
      '--criterion <name>',
      'opacity (the default), final-state-opacity, conflict-opacity, tms2, linearizable, sequential, strict-serializable, strong-snapshot-isolation, repeatable-read, read-committed, read-uncommitted; serializable, snapshot-isolation, parallel-snapshot-isolation, prefix, causal or read-atomic, each also with strong-session- before it; or all',
    )
    .option(
      '--workload <name>',
      'rw-register, list-append, multi-register, cas-register, kv, mutex, queue, bank, set or counter (default: inferred)',
    )
    .option(
      '--init <[key=]value>',
      'an initial value, of one key or of all; may be repeated',
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option('--total <amount>', 'what the accounts of a bank add up to (default: inferred)', integer)
    .option('--negative-balances', 'the accounts of a bank may be overdrawn')
    .option('--html <file>', 'also write a page that shows each verdict')
    .option('--order <file>', 'transaction ids in the order in which they are thought to have committed')
    .action(async (files, flags) => (await import('./command.js')).checkCommand(files, flags));
}
