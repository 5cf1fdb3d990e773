// The mutants of a source file. They come from its syntax tree, so types and comments have none.
import { parseAst } from 'rolldown/parseAst';

const OPERATORS = { '===': '!==', '!==': '===', '<': '<=', '<=': '<', '>': '>=', '>=': '>', '&&': '||', '||': '&&' };
const QUANTIFIERS = new Map(Object.entries({ every: 'some', some: 'every' }));

function* nodes(node) {
  if (node === null || typeof node !== 'object' || /^TS.*Type|^TSInterface/.test(node.type)) return;
  if (node.type) yield node;
  for (const child of Object.values(node)) yield* nodes(child);
}

/** Each change is a span and its new text. */
function* swaps(node, source) {
  const { operator, left, right, callee } = node;
  if (OPERATORS[operator]) {
    const start = left.end + source.slice(left.end, right.start).lastIndexOf(operator);
    yield [{ start, end: start + operator.length }, OPERATORS[operator]];
  }
  if (QUANTIFIERS.has(callee?.property?.name)) yield [callee.property, QUANTIFIERS.get(callee.property.name)];
}

function* slips(node) {
  const { type, operator, value, start } = node;
  if (/^(Expression|Continue)Statement$/.test(type) || (type === 'ReturnStatement' && !node.argument))
    yield [node, ';'];
  if (type === 'Literal' && typeof value === 'number') for (const by of [-1, 1]) yield [node, `(${value + by})`];
  if (type === 'Literal' && typeof value === 'boolean') yield [node, `${!value}`];
  if (operator === '!') yield [{ start, end: start + 1 }, ''];
  if (operator === '&&' || operator === '||')
    for (const side of [node.left, node.right]) if (side.operator !== operator) yield [side, `${operator === '&&'}`];
}

/** A mutant's name is its line with the change marked, so it outlasts edits elsewhere in the file. */
export function mutantsOf(file, source, thorough) {
  const seen = new Map();
  return [...nodes(parseAst(source, { lang: 'ts' }))].flatMap((node) =>
    [...swaps(node, source), ...(thorough ? slips(node) : [])].map(([{ start, end }, text]) => {
      const [before, after] = [source.slice(0, start), source.slice(end)];
      const lines = before.split('\n');
      const marked = `${lines.at(-1)}«${source.slice(start, end)} → ${text}»${after.split('\n', 1)[0]}`;
      const name = marked.trim().replace(/\s+/g, ' ');
      const count = seen.set(name, (seen.get(name) ?? 0) + 1).get(name);
      return {
        file,
        line: lines.length,
        name: count > 1 ? `${name} #${count}` : name,
        source: before + text + after,
        node,
      };
    }),
  );
}

/** The source, made to call `__reached` with the place of a mutant whenever that mutant's code runs. */
export function probed(file, source, mutants) {
  const sites = [...new Set(mutants.filter((mutant) => mutant.file === file).map(({ node }) => node))];
  const edits = sites.flatMap((node, order) => {
    const probe = `__reached('${placeOf({ file, node })}')`;
    const [open, close] = node.type.endsWith('Statement') ? [`{${probe};`, '}'] : [`(${probe},`, ')'];
    return [
      { at: node.start, order, text: open },
      { at: node.end, order: -1 - order, text: close },
    ];
  });
  edits.sort((a, b) => b.at - a.at || b.order - a.order);
  return edits.reduce((code, { at, text }) => code.slice(0, at) + text + code.slice(at), source);
}

export const placeOf = ({ file, node }) => `${file}:${node.start}-${node.end}`;
