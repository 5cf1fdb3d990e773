import { readLitmus } from '../hw/litmus/parse.js';
import { observe, showObservation } from '../hw/litmus/run.js';
import { exhaustion, type Limits } from '../refinement/search/control.js';
import { oneOf } from '../spec/errors.js';
import { memoryModelNames } from '../spec/memory/axioms.js';
import { printable } from '../spec/text.js';
import { readText } from './io/files.js';
import { EXIT, eachFile, print, printJsonLine, settle } from './io/output.js';

interface Flags extends Limits {
  readonly model?: string;
  readonly json?: boolean;
}

export async function litmusCommand(files: readonly string[], flags: Flags): Promise<void> {
  const model = flags.model === undefined ? undefined : oneOf('memory model', flags.model, memoryModelNames);
  const stop = exhaustion(flags);
  await eachFile(files, flags.json, async (file) => {
    const test = readLitmus(await readText(file), model);
    const result = observe(test, { stop });
    if (result.budget) settle(EXIT.unknown);
    if (flags.json) printJsonLine({ file, ...result });
    else print(`${files.length > 1 ? `File ${printable(file)}\n` : ''}${showObservation(test, result)}\n`);
  });
}
