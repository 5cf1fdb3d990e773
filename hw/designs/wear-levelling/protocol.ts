// `3x4x2 w0 w9` is a memory of 3 regions, each of 4 sub-regions of 2 lines, whose lines 0 and 9 are written for ever.
import { misfit } from '../../machine/listings.js';
import type { Listing, Protocol, Size } from '../../machine/protocol.js';
import { Controller, type Memory } from './controller.js';
import { Curling, DoubleCirculation, linesOf, type Scheme, type Shape, StartGap } from './scheme.js';

/** A state holds them all. */
const MAX_LINES = 256;

const SHAPE = /^([2-9]|[1-9]\d)x[1-9]\d?x[1-9]\d?$/;

function shapeOf([[word]]: Listing): Shape {
  const [regions, subregions, lines] = word.split('x').map(Number);
  return { regions, subregions, lines };
}

const writtenIn = ([[, ...words]]: Listing): number[] => words.map((word) => Number(word.slice(1)));

/** `vars` is the most regions. Up to the paper's four sub-regions, of one line or two. */
function operations(program: Listing, { vars }: Size): string[] {
  if (program.length > 1) return [];
  if (program[0].length > 0)
    return [...Array(linesOf(shapeOf(program))).keys()]
      .slice(Math.max(-1, ...writtenIn(program)) + 1)
      .map((line) => `w${line}`);
  const regions = Array.from({ length: Math.max(1, vars - 1) }, (_, i) => i + 2);
  return regions.flatMap((count) => ['1x1', '2x1', '2x2', '3x1', '4x1'].map((rest) => `${count}x${rest}`));
}

function malformed(program: Listing): string | undefined {
  const [[shape = '', ...words], ...others] = program;
  if (others.flat().length > 0) return 'only the first agent has words';
  if (!SHAPE.test(shape)) return 'it starts with a shape such as 3x4x2, of two regions or more';
  const lines = linesOf(shapeOf(program));
  if (lines > MAX_LINES) return `a memory has at most ${MAX_LINES} lines`;
  return (
    misfit([words], /^w\d{1,3}$/, 'w9') ??
    (writtenIn(program).some((line) => line >= lines) ? `its last line is ${lines - 1}` : undefined)
  );
}

export function protocolOf(
  id: string,
  Levelling: new (shape: Shape) => Scheme,
  Variant = Controller,
): Protocol<Memory> {
  const rules = (program: Listing): Controller =>
    new Variant(new Levelling(shapeOf(program)), linesOf(shapeOf(program)), writtenIn(program));
  return {
    id,
    operations,
    malformed,
    rules,
    properties: {
      /** A read changes nothing, so it is asked of every line in every state. */
      'flat-memory'(program) {
        const controller = rules(program);
        return {
          invariant(memory) {
            const line = memory.flat.findIndex((value, each) => controller.read(memory, each) !== value);
            if (line < 0) return undefined;
            const found = controller.read(memory, line);
            const what =
              found === null
                ? 'an empty cell'
                : found === ~memory.flat[line]
                  ? 'an old value'
                  : `line ${Math.max(found, ~found)}`;
            return `Required: a read returns the last write to its line. But a read of line ${line} would find ${what}.`;
          },
        };
      },
    },
    progress: {
      /** The registers run in a cycle, so a line that comes everywhere at all comes to each place equally often. */
      'visits-everywhere'(program) {
        const [shape, { scheme }] = [shapeOf(program), rules(program)];
        const places = [...Array(shape.regions * shape.subregions).keys()];
        const here = ({ registers }: Memory): number => Math.floor(scheme.place(0, registers) / shape.lines);
        return {
          pending: (memory) =>
            places.filter((place) => place !== here(memory)).map((place) => `line 0 comes to sub-region ${place}`),
        };
      },
    },
    endless: true,
    exercises: ['end'],
  };
}

export const wearLevelling = protocolOf('wear-levelling', DoubleCirculation);
export const curling = protocolOf('wear-levelling/curling', Curling);
export const startGap = protocolOf('wear-levelling/start-gap', StartGap);
