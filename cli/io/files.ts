// The one place where bytes become text, and text becomes files.
import {
  createReadStream,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../spec/errors.js';

const MAX_MEGABYTES = 256;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

export const fileCause = (error: unknown): string =>
  CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? (error as Error).message;

async function readBytes(file: string): Promise<Buffer> {
  const refuse = (size: number): void => {
    if (size > MAX_MEGABYTES * 2 ** 20) throw new InputError(`it is larger than the limit of ${MAX_MEGABYTES} MB`);
  };
  const stats = file === '-' ? undefined : statSync(file);
  refuse(stats?.size ?? 0);
  if (stats?.isFile()) return readFileSync(file);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
    size += chunk.length;
    refuse(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** All our formats start with ASCII, so a zero byte gives UTF-16 away even without a byte-order mark. */
function encodingOf([a, b, c, d]: Buffer): string {
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  if ((little && c === 0 && d === 0) || (a === 0 && b === 0))
    throw new InputError('it is UTF-32 or binary; save it as UTF-8', 1);
  if (a === 0x1f && b === 0x8b) throw new InputError('it is compressed; unpack it first', 1);
  return little ? 'utf-16le' : (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : 'utf-8';
}

function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // To guess a code page could make two different keys into one.
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\uFFFD')).split('\n').length;
    throw new InputError(`it is not valid ${encoding.toUpperCase()}; save it as UTF-8`, line);
  }
}

/** `-` is standard input. */
export async function readText(file: string): Promise<string> {
  try {
    return decodeText(await readBytes(file));
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(fileCause(error));
  }
}

/** A page must not replace what it is made from. */
export function assertApart(output: string, inputs: readonly (string | undefined)[]): void {
  const identity = (file: string): string => (existsSync(file) ? realpathSync(file) : resolve(file));
  if (inputs.some((input) => input !== undefined && identity(input) === identity(output)))
    throw new InputError(`${output} is an input, and would be overwritten`);
}

/** The file appears whole or not at all. */
export function writeText(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, text);
    try {
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw new InputError(`cannot write ${file}: ${fileCause(error)}`);
  }
}
