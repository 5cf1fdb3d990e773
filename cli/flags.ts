import { type Command, InvalidArgumentError } from 'commander';

export function integer(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError('It should be a whole number.');
  return Number(text);
}

export function count(text: string): number {
  if (integer(text) < 1) throw new InvalidArgumentError('It should be at least 1.');
  return Number(text);
}

function positive(text: string): number {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError('It should be a positive number.');
  return Number(text);
}

export const list = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

/** The flags of every command that can take long. */
export const limited = (long: Command): Command =>
  long
    .option('--timeout <seconds>', 'give up with "unknown" after this long in all', positive)
    .option(
      '--max-memory <MB>',
      'give up with "unknown" past this much memory (default: half the machine\'s)',
      positive,
    );
