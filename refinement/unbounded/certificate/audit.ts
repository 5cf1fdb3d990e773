import { CRITERIA } from '../question.js';
import { check } from './checker.js';
import { type Certificate, digestOf, firstState, Listed } from './format.js';

/** Why a certificate is no proof, if it is none. */
export function refusalOf(certificate: Certificate): string | undefined {
  if (!CRITERIA.includes(certificate.property)) return `TMS2 does not imply ${certificate.property}`;
  try {
    check(certificate.network, firstState(certificate.network), new Listed(certificate));
  } catch (error) {
    // The checker indexes freely, so a part that is missing or of the wrong type makes JavaScript throw.
    return error instanceof TypeError || error instanceof RangeError ? 'it is malformed' : (error as Error).message;
  }
  return digestOf(certificate) === certificate.digest ? undefined : 'it has been changed since it was saved';
}
