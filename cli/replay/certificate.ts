import { refusalOf } from '../../refinement/unbounded/certificate/audit.js';
import { decodeCertificate } from '../../refinement/unbounded/certificate/format.js';
import { InputError } from '../../spec/errors.js';
import { counted, printable } from '../../spec/text.js';
import { EXIT, printJsonLine, printVerdict, settle } from '../io/output.js';

export const isCertificate = (text: string): boolean => /"format"\s*:\s*"tmspec-certificate"/.test(text);

/** A certificate that is refused shows nothing about its model, so the verdict is then `unknown`. */
export function replayCertificate(file: string, text: string, flags: Readonly<Record<string, unknown>>): void {
  if (flags.model || flags.html || flags.asTest)
    throw new InputError('it is a certificate; --model, --html and --as-test are for counterexamples');
  const certificate = decodeCertificate(text);
  const { model, property, network, states } = certificate;
  const reason = refusalOf(certificate);
  const verdict = reason === undefined ? 'holds' : 'unknown';
  const outcome = reason === undefined ? 'accepted' : 'refused';
  settle(EXIT[verdict]);
  if (flags.json)
    printJsonLine({ file, model, property, verdict, outcome, reason, search: 'unbounded', states: states.length });
  else if (reason !== undefined) printVerdict(verdict, printable(`The certificate is refused: ${reason}.`));
  else {
    const scope = `${counted(network.clients, 'thread')} and ${counted(network.keys.length, 'variable')}, and any transactions`;
    const lines = [
      `${model}: the certificate of ${property} is accepted`,
      `  ${scope}; ${network.memory.toUpperCase()}; ${counted(states.length, 'state')}`,
      '  It is about the automata in the file. That they are those of the model is not checked here.',
    ];
    printVerdict(verdict, lines.map(printable).join('\n'));
  }
}
