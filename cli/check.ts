import { exhaustion } from '../refinement/search/control.js';
import { check } from '../spec/check.js';
import { criteria } from '../spec/criteria/definitions.js';
import { oneOf } from '../spec/errors.js';
import { explain } from '../spec/explain.js';
import { printable } from '../spec/text.js';
import { readText } from './files.js';
import { EXIT, eachFile, printJsonLine, printVerdict, settle } from './output.js';

interface Flags {
  readonly criterion?: string;
  readonly timeout?: number;
  readonly maxMemory?: number;
  readonly json?: boolean;
}

export async function checkCommand(files: readonly string[], flags: Flags): Promise<void> {
  const criterion = oneOf('criterion', flags.criterion ?? 'opacity', criteria);
  const stop = exhaustion(flags);
  await eachFile(files, flags.json, async (file) => {
    const verdict = check(await readText(file), criterion, { stop });
    settle(EXIT[verdict.verdict]);
    if (flags.json) printJsonLine({ file, ...verdict });
    else printVerdict(verdict.verdict, `${printable(file)}: ${explain(verdict)}`);
  });
}
