// Whatever is put into markup is escaped, unless it is markup already.
import { printable } from '../../../spec/text.js';
import { STYLE } from './style.js';

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const html = (strings: TemplateStringsArray, ...contents: readonly Content[]): Markup =>
  new Markup(strings.map((string, i) => string.replace(/\n\s+/g, '\n') + render(contents[i])).join(''));

/** A whole page. Its policy lets it fetch nothing. */
export const page = (title: string, body: Content): string =>
  html`<!doctype html>
    <html lang="en">
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
    <title>${title}</title>
    <style>${new Markup(STYLE)}</style>
    <body>${body}</body>
    </html>
  `.text;

const SIGNS = { holds: '✓', violated: '✗', unknown: '?' };

/** A sign and a word, so that the colour is never the only cue. */
export const badge = (verdict: keyof typeof SIGNS, text: string = verdict): Markup =>
  html`<span class="badge ${verdict}">${SIGNS[verdict]} ${text}</span>`;

export const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;
