import { readFileSync } from 'node:fs';

export const DOCS = new URL('../../../docs/', import.meta.url);
export const FINDINGS = readFileSync(new URL('findings.md', DOCS), 'utf8');

/** An id is written in full, as a code span of its own. */
export const idsIn = (text) => text.match(/(?<=`)[a-z0-9-]+\/[a-z0-9-]+(?=`)/g) ?? [];

const cellsOf = (line) =>
  line
    .split(/(?<!\\)\|/)
    .slice(1, -1)
    .map((cell) => cell.trim().replaceAll('\\|', '|'));

/** The rows of all the tables in a page, each by the names of its columns. */
export const rowsOf = (page) =>
  (page.match(/(^\|.*\n)+/gm) ?? []).flatMap((table) => {
    const [names, , ...rows] = table.trim().split('\n').map(cellsOf);
    return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
  });
