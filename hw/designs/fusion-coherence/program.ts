// The programs of the directory: `r40` reads the byte at hexadecimal address 40, `w40` writes it, and `stop` ends an agent.

import { anyOf, misfit, spelledOut } from '../../machine/listings.js';
import { alternatives, type Listing, type Size } from '../../machine/protocol.js';

const [BLOCK_BYTES, REGION_BYTES] = [64, 1024];

export interface Access {
  readonly write: boolean;
  /** An index into the layout's blocks. */
  readonly block: number;
}

/** The memory that a program touches. */
export interface Layout {
  readonly regions: readonly string[];
  readonly blocks: readonly { readonly name: string; readonly region: number; readonly number: number }[];
  /** For each agent and each of its words, what it may do. */
  readonly code: readonly (readonly (readonly (Access | 'stop')[])[])[];
}

function locate(word: string): { region: string; block: string; number: number } {
  const address = Number.parseInt(word.slice(1), 16);
  const region = Math.floor(address / REGION_BYTES);
  return {
    number: Math.floor(address / BLOCK_BYTES),
    region: `region ${region}`,
    block: `block ${region}.${Math.floor((address % REGION_BYTES) / BLOCK_BYTES)}`,
  };
}

export function layoutOf(program: Listing): Layout {
  const accesses = program.flat().flatMap(alternatives);
  const places = new Map(
    accesses
      .filter((word) => word !== 'stop')
      .map(locate)
      .map((place) => [place.block, place]),
  );
  const [blocks, regions] = [[...places.keys()], [...new Set([...places.values()].map(({ region }) => region))]];
  const decode = (word: string): Access | 'stop' =>
    word === 'stop' ? word : { write: word[0] === 'w', block: blocks.indexOf(locate(word).block) };
  return {
    regions,
    blocks: [...places].map(([name, { region, number }]) => ({ name, region: regions.indexOf(region), number })),
    code: program.map((words) => words.map((word) => alternatives(word).map(decode))),
  };
}

/** A variable is a block, and they come two to a region, `apart` blocks from each other. */
export const accesses = ({ vars }: Size, apart = 1): string[] =>
  Array.from({ length: vars }, (_, i) =>
    ((i >> 1) * REGION_BYTES + (i & 1) * apart * BLOCK_BYTES).toString(16),
  ).flatMap((address) => [`r${address}`, `w${address}`]);

export const universal = (size: Size, apart = 1): Listing => anyOf(size, [...accesses(size, apart), 'stop']);

export const malformed = (program: Listing): string | undefined =>
  misfit(spelledOut(program), /^([rw][0-9a-f]{1,8}|stop)$/, 'r40 or w4c0, with a hexadecimal address, or stop');
