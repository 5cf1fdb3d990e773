// herd's .litmus files for X86 and X86_64, and ours in the same style for SRS.
import type { MemoryModelName } from '../../spec/memory/axioms.js';
import { unsupported } from '../../spec/memory/oracle.js';
import { type Instruction, misuse, type Program, type Segment } from '../../spec/memory/program.js';
import { excerpt, listed } from '../../spec/text.js';
import { ARCHITECTURES, type Architecture, integer, NAME } from './architectures.js';
import { type Proposition, placesOf, readProposition } from './condition.js';
import { type Span, withoutComments } from './source.js';

export interface Litmus {
  readonly name: string;
  readonly model: MemoryModelName;
  readonly program: Program;
  readonly quantifier: 'exists' | '~exists' | 'forall';
  readonly proposition: Proposition;
  /** The registers and addresses that a final state shows, in order. */
  readonly places: readonly string[];
}

/** The part of `span` before the first match, the match, and the part after. */
function around(span: Span, pattern: RegExp, missing: string): [Span, Span, Span] {
  const match = pattern.exec(span.text) ?? span.trim().slice(span.trim().text.length).fail(missing);
  const end = match.index + match[0].length;
  return [span.slice(0, match.index), span.slice(match.index, end), span.slice(end)];
}

const items = (span: Span): Span[] => span.split(';').filter(({ text }) => text !== '');

function readPlace(span: Span, architecture: Architecture, threads: number): string {
  const [, thread, register] = /^P?(\d+)\s*:\s*(.*)$/s.exec(span.text) ?? [];
  if (thread === undefined) {
    const address = span.text.replace(/^\[(.*)\]$/, '$1');
    return NAME.test(address) ? address : span.fail(`'${excerpt(span.text)}' is no register or address`);
  }
  if (Number(thread) >= threads) span.fail(`there is no thread ${thread}`);
  return `${Number(thread)}:${architecture.register(register) ?? span.fail(`unsupported register '${excerpt(register)}'`)}`;
}

/** `segment A: a b`, perhaps followed by `@ P0`, `@ m`, `@ readonly` or `@ private P1`. */
function readSegment(span: Span, threads: number): [string, Segment] {
  const match = /^segment\s+(\S+?)\s*:([^@]*)(?:@\s*(?:(readonly)|(m)|(private\s+)?P(\d+)))?$/.exec(span.text);
  const addresses = match?.[2].split(/[\s,]+/).filter(Boolean) ?? [];
  if (!match || ![match[1], ...addresses].every((name) => NAME.test(name)))
    return span.fail("a segment is declared like 'segment A: a b @ P0'");
  const [, name, , readOnly, inMemory, isPrivate, holder] = match;
  if (Number(holder) >= threads) span.fail(`there is no thread ${holder}`);
  const kind = readOnly ? 'read-only' : isPrivate ? 'private' : undefined;
  return [name, { addresses, kind, holder: inMemory ? 'memory' : holder === undefined ? undefined : Number(holder) }];
}

function readInit(span: Span, architecture: Architecture, threads: number): Required<Omit<Program, 'threads'>> {
  const init = new Map<string, number>();
  const segments = new Map<string, Segment>();
  for (const item of items(span)) {
    if (architecture.model === 'srs' && /^segment\s/.test(item.text)) {
      const [name, segment] = readSegment(item, threads);
      const taken = [...segments.values()].some(({ addresses }) =>
        addresses.some((each) => segment.addresses.includes(each)),
      );
      if (taken || segments.has(name)) item.fail('a segment or an address is declared twice');
      segments.set(name, segment);
      continue;
    }
    const [left, right, ...extra] = item.split('=');
    const type = /^((u?int(32|64)_t|int|long|unsigned)\s+)*/.exec(left.text)?.[0] ?? '';
    const place = readPlace(left.slice(type.length), architecture, threads);
    if (!right) continue;
    const value = extra.length === 0 ? integer(right.text) : undefined;
    init.set(
      place,
      value ?? right.fail(`unsupported initial value '${excerpt(right.text)}': it must be an integer within 2^53`),
    );
  }
  return { init, segments };
}

function readCell(
  cell: Span,
  thread: number,
  architecture: Architecture,
  model: MemoryModelName,
  program: Program,
): Instruction[] {
  if (cell.text === '') return [];
  const [mnemonic] = cell.text.split(/\s/, 1);
  const operands =
    cell.text.length > mnemonic.length
      ? cell
          .slice(mnemonic.length)
          .split(',')
          .map(({ text }) => text)
      : [];
  const instructions =
    architecture.instruction(mnemonic.toLowerCase(), operands, program) ??
    cell.fail(`unsupported instruction '${excerpt(cell.text)}'`);
  for (const each of instructions) {
    const fault = unsupported(model, each) ?? misuse(program, thread, each);
    if (fault) cell.fail(`unsupported instruction '${excerpt(cell.text)}': ${fault}`);
  }
  return instructions;
}

/** Without a `model`, the architecture's own is taken. Throws `InputError`. */
export function readLitmus(text: string, chosen?: MemoryModelName): Litmus {
  const file = withoutComments(text).trim();
  const [dialect, name] = file.text.split('\n', 1)[0].trim().split(/\s+/);
  if (dialect === '') file.fail('the file is empty');
  const architecture =
    ARCHITECTURES.get(dialect) ??
    file.fail(`unsupported architecture '${excerpt(dialect)}'; we read ${listed([...ARCHITECTURES.keys()])}`);
  if (!name || name.startsWith('{')) file.fail('the first line should be the architecture, then the name of the test');
  const model = chosen ?? architecture.model;

  const [, , afterOpen] = around(file, /\{/, "the initial state, in '{ }', is missing");
  const [initial, , afterClose] = around(afterOpen, /\}(\s*;)?/, "the initial state has no closing '}'");
  const [body, keyword, tail] = around(
    afterClose,
    /(~\s*)?\b(exists|forall|final)\b/,
    'the final condition is missing',
  );
  const [table, listing] = /\blocations\b/.test(body.text) ? around(body, /\blocations\b[\s\S]*/, '') : [body];

  const [header, ...rows] = table.split(';');
  const columns = header.split('|');
  for (const [i, column] of columns.entries())
    if (column.text !== `P${i}`) column.fail(`expected the heading P${i}, but found '${excerpt(column.text)}'`);
  const unfinished = rows.pop() ?? header;
  if (unfinished.text !== '') unfinished.fail(`'${excerpt(unfinished.text)}' is no row: a row ends in ';'`);
  const threads = columns.map((): Instruction[] => []);
  const program = { threads, ...readInit(initial, architecture, threads.length) };
  for (const row of rows) {
    const cells = row.split('|');
    if (cells.length !== threads.length)
      row.fail(`this row has ${cells.length} columns, and the table has ${threads.length}`);
    for (const [i, cell] of cells.entries()) threads[i].push(...readCell(cell, i, architecture, model, program));
  }

  const place = (span: Span): string => readPlace(span, architecture, threads.length);
  const quantifier = keyword.text === 'forall' ? 'forall' : /^~\s*exists$/.test(keyword.text) ? '~exists' : 'exists';
  if (keyword.text.startsWith('~') && quantifier !== '~exists') keyword.fail(`unsupported condition '${keyword.text}'`);
  const [condition] = around(tail, keyword.text === 'final' ? /(;\s*)?\bwith\b|(;\s*)?$/ : /(;\s*)?$/, '');
  const proposition = readProposition(condition, place);
  const list = listing?.trim();
  if (list && !/^locations\s*\[[\s\S]*\]$/.test(list.text))
    list.fail("locations are listed like 'locations [x; 0:EAX;]'");
  const more = list ? items(list.slice(list.text.indexOf('[') + 1, list.text.length - 1)).map(place) : [];

  const rank = (each: string): string => {
    const [thread, register] = each.split(':');
    return register
      ? `0 ${thread.padStart(3)} ${String(architecture.registers.indexOf(register)).padStart(2)}`
      : `1 ${each}`;
  };
  const places = [...new Set([...placesOf(proposition), ...more])].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  return { name, model, program, quantifier, proposition, places };
}
