// The flags of `check`. Its code is loaded when it runs.
import type { Command } from 'commander';

export function addCheck(check: Command): void {
  check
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
    .action(async (files, flags) => (await import('./command.js')).checkCommand(files, flags));
}
