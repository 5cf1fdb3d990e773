// A file as JavaScript, with its syntax, and the way back to the lines that its author wrote.

import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import { getLineInfo, type Program, parse } from 'acorn';
import type { Jiti } from 'jiti';
import { InputError } from '../../../spec/errors.js';
import { plainText } from '../../../spec/text.js';
import { fileOf } from '../positions.js';

export interface Place {
  /** Relative to the working folder, if it lies within that. */
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

const WIDTH = 160;
const ERASING = /typescript|decorators|resource-management|blockHoist/;

export const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);

export const syntaxOf = (code: string, sourceType: Program['sourceType']): Program =>
  parse(code, { ecmaVersion: 'latest', sourceType, ranges: true, allowReturnOutsideFunction: sourceType === 'script' });

/** Of a minified line, only the part from `column` on is worth showing. */
function placeIn(file: string, text: string, line: number, column: number): Place {
  const whole = text.split(/\r\n?|\n/)[line - 1] ?? '';
  return { file: fileOf(file), line, text: (whole.length > WIDTH ? whole.substr(column, WIDTH) : whole).trim() };
}

/** jiti's Babel, less the plugins that rewrite imports: those move code to other lines. */
function withoutTypes(jiti: Jiti, filename: string, source: string): string {
  const wrapPluginVisitorMethod = (plugin: string, _: string, visit: unknown): unknown =>
    ERASING.test(plugin) ? visit : () => {};
  const code = jiti.transform({ source, filename, ts: true, retainLines: true, babel: { wrapPluginVisitorMethod } });
  const failure = /^exports\.__JITI_ERROR__ = (.*)/.exec(code);
  if (!failure) return code;
  const { line, message } = JSON.parse(failure[1]);
  throw new InputError(`${fileOf(filename)}:${line}: ${message.trim()}`);
}

export class Source {
  /** Each piece of it is on the line where the file has it. */
  readonly code: string;
  readonly format: Program['sourceType'];
  private readonly text: string;
  private parsed?: Program;
  private map?: TraceMap | null;

  /** `declared` is what the file's package says that it is. Syntax that only a module may have overrides that. */
  constructor(
    readonly file: string,
    declared: Program['sourceType'],
    jiti: Jiti,
  ) {
    this.text = plainText(readFileSync(file, 'utf8')).replace(/^#!/, '//');
    this.code = isTypeScript(file) ? withoutTypes(jiti, file, this.text) : this.text;
    const errors: (SyntaxError & { pos: number })[] = [];
    for (const format of new Set([declared, 'module'] as const)) {
      try {
        this.parsed = syntaxOf(this.code, format);
        this.format = format;
        return;
      } catch (error) {
        errors.push(error as (typeof errors)[number]);
      }
    }
    const [{ pos, message }] = errors.sort((a, b) => b.pos - a.pos);
    throw new InputError(`${fileOf(file)}:${getLineInfo(this.code, pos).line}: ${message.replace(/ \(.*\)$/, '')}`);
  }

  /** It is large, so it is kept only until it is first asked for. */
  syntax(): Program {
    const syntax = this.parsed ?? syntaxOf(this.code, this.format);
    this.parsed = undefined;
    return syntax;
  }

  placeAt(offset: number): Place {
    const { line, column } = getLineInfo(this.code, offset);
    return this.placeOn(line, column);
  }

  /** Follows the file's source map, where that leads to a source that can be read. */
  placeOn(line: number, column = 0): Place {
    try {
      const map = this.sourceMap();
      const found = map && originalPositionFor(map, { line, column });
      if (map && found?.source) {
        const file = found.source.startsWith('file:') ? fileURLToPath(found.source) : found.source;
        return placeIn(
          file,
          sourceContentFor(map, found.source) ?? readFileSync(file, 'utf8'),
          found.line,
          found.column,
        );
      }
    } catch {
      // Packages often name a map, or sources, that they do not ship.
    }
    return placeIn(this.file, this.text, line, column);
  }

  private sourceMap(): TraceMap | null {
    if (this.map !== undefined) return this.map;
    this.map = null;
    const link = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(this.text)?.[1];
    if (!link) return null;
    const inline = /^data:[^,]*;base64,(.*)/.exec(link)?.[1];
    const url = new URL(inline ? '' : link, pathToFileURL(this.file));
    this.map = new TraceMap(String(inline ? Buffer.from(inline, 'base64') : readFileSync(url)), url.href);
    return this.map;
  }
}
