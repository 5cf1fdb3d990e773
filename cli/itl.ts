import { exhaustion, type Limits } from '../refinement/search/control.js';
import { evaluate, explain, parse } from '../spec/itl/evaluate.js';
import { printable } from '../spec/text.js';
import { readText } from './io/files.js';
import { EXIT, eachFile, printJsonLine, printVerdict, settle } from './io/output.js';

export async function itlCommand(
  text: string,
  files: readonly string[],
  flags: Limits & { readonly json?: boolean },
): Promise<void> {
  const formula = parse(text);
  const stop = exhaustion(flags);
  await eachFile(files, flags.json, async (file) => {
    const evaluation = evaluate(formula, await readText(file), { stop });
    settle(EXIT[evaluation.verdict]);
    if (flags.json) printJsonLine({ file, ...evaluation });
    else printVerdict(evaluation.verdict, `${printable(file)}: ${explain(evaluation)}`);
  });
}
