import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { parseCounterexample } from '../../refinement/evidence/counterexample.js';
import { replayOn } from '../../refinement/evidence/replay.js';
import { showCounterexample } from '../../refinement/report/text.js';
import { printable } from '../../spec/text.js';
import { assertApart, readText, writeText } from '../io/files.js';
import { isModelFile, loadModel } from '../io/models.js';
import { EXIT, eachFile, note, print, printJsonLine, printVerdict, settle } from '../io/output.js';
import { isCertificate, replayCertificate } from './certificate.js';
import { regressionTest, storeRegressionTest } from './regression.js';

interface Flags {
  readonly model?: string;
  readonly html?: string;
  readonly asTest?: boolean;
  readonly json?: boolean;
}

export function replayCommand(file: string, flags: Flags): Promise<void> {
  return eachFile([file], flags.json, async () => {
    const text = await readText(file);
    if (isCertificate(text)) return replayCertificate(file, text, { ...flags });
    const saved = parseCounterexample(text);
    const source = saved.source && (isAbsolute(saved.source) ? saved.source : join(dirname(file), saved.source));
    const name = flags.model ?? source ?? saved.model;
    if (flags.html !== undefined) {
      assertApart(flags.html, [file, name]);
      writeText(flags.html, (await import('../../refinement/report/html/pages.js')).counterexamplePage(saved));
    }
    if (flags.asTest) {
      const path = isModelFile(name) ? `./${relative('.', name).replaceAll(sep, '/')}` : undefined;
      if (saved.store && path) return print(storeRegressionTest(saved, path));
      return print(regressionTest(saved, path ? saved.model : name, path));
    }
    // The record is shown first, since it is worth reading even if its model is gone.
    if (!flags.json) print(`${showCounterexample(saved)}\n`);
    if (source && !flags.model) note(`Loading the model from ${source}`);
    const model = saved.store ? undefined : await loadModel(name);
    const result = model
      ? replayOn(saved, model)
      : await (await import('../../refinement/stores/driver.js')).replayStore(saved, name);
    const verdict = result.outcome === 'reproduced' ? 'violated' : 'unknown';
    settle(EXIT[verdict]);
    if (flags.json)
      printJsonLine({
        file,
        model: model?.id ?? saved.model,
        property: saved.property,
        verdict,
        ...result,
        history: saved.history,
      });
    else if (result.outcome === 'reproduced')
      printVerdict(verdict, `Reproduced: all ${saved.steps.length} steps ran as recorded.`);
    else {
      const { step, expected, actual } = result;
      printVerdict(
        verdict,
        [`Diverged at step ${step}.`, `  recorded: ${expected}`, `  now:      ${actual}`].map(printable).join('\n'),
      );
    }
  });
}
