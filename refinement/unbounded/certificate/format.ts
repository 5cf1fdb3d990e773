// A certificate: the automata, and a set of states that no run of them leaves.
import { createHash } from 'node:crypto';
import * as t from 'io-ts';
import { InputError } from '../../../spec/errors.js';
import { decode, Natural } from '../../../spec/history/formats/json.js';
import type { Network } from '../automaton.js';
import type { World } from '../search/monitor.js';

export const HEADER = { format: 'tmspec-certificate', version: 1 } as const;

export interface Certificate {
  readonly model: string;
  readonly property: string;
  readonly network: Network;
  /** States of the TMS2 monitor. */
  readonly monitors: readonly (readonly World[])[];
  /**
   * Each is the number of a monitor, a space, and groups of rows such as `0:;1:0.3|2:0.3,1.0|0:`. The first group has a row
   * for each cell: its shape and numbers. Each thread has a group: its node and registers, and then the cell, shape and
   * numbers of each store in its buffer. A number has its sort in front.
   */
  readonly states: readonly string[];
  /** Of all the above. It shows damage to what the checker takes on trust. */
  readonly digest: string;
}

export function digestOf({ model, property, network, monitors, states }: Omit<Certificate, 'digest'>): string {
  const hash = createHash('sha256').update(JSON.stringify([model, property, network, monitors]));
  for (const state of states) hash.update(`${state}\n`);
  return hash.digest('hex');
}

const list = <A>(item: t.Type<A>): t.Type<A[]> => t.array(item, 'a list');

/** The checker itself refuses whatever is wrong further down. */
const Outline = t.type(
  {
    model: t.string,
    property: t.string,
    network: t.type(
      {
        memory: t.keyof({ sc: null, tso: null }, 'sc or tso'),
        keys: list(Natural),
        sorts: list(
          t.type({
            kind: t.keyof({ timestamp: null, value: null }, 'a kind'),
            compared: t.boolean,
            reach: Natural,
            modulus: Natural,
          }),
        ),
        cells: list(t.UnknownRecord),
        automata: list(t.UnknownArray),
        threads: list(Natural),
        clients: Natural,
      },
      'an object',
    ),
    monitors: list(t.UnknownArray),
    states: list(t.string),
    digest: t.string,
  },
  'a certificate',
);

export function decodeCertificate(text: string): Certificate {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new InputError(`it is no JSON: ${(error as Error).message}`);
  }
  const { version } = decode(t.type({ format: t.literal(HEADER.format), version: Natural }, 'a certificate'), json);
  if (version !== HEADER.version) throw new InputError(`format version ${version} needs a newer tmspec`);
  decode(Outline, json);
  return json as Certificate;
}

/** A timestamp or a value, and what a step is adding to it. */
export interface Num {
  readonly sort: number;
  readonly n: number;
  readonly plus: number;
}

export interface Row {
  readonly head: readonly number[];
  readonly nums: Num[];
}

export type State = Row[][];

const rowOf = (head: readonly number[], sorts: readonly number[], numbers: readonly number[]): Row => ({
  head,
  nums: sorts.map((sort, i) => ({ sort, n: numbers[i], plus: 0 })),
});

export const firstState = ({ cells, threads }: Network): State => [
  cells.map(({ shapes, initial }) => rowOf([0], shapes[0], initial)),
  ...threads.map(() => [rowOf([0], [], [])]),
];

/** The states of a certificate. They stay text until they are needed, which takes a tenth of the memory. */
export class Listed {
  private readonly monitors = new Map<string, (readonly World[])[]>();

  constructor(certificate: Certificate) {
    for (const line of certificate.states) {
      const [monitor, text] = line.split(' ');
      this.monitors.set(text, [...(this.monitors.get(text) ?? []), certificate.monitors[Number(monitor)]]);
    }
  }

  /** The sorts are written too, so that no number can pass for one of another sort. */
  monitorsOf(state: State): (readonly World[])[] {
    const text = ({ head, nums }: Row): string => `${head}:${nums.map(({ sort, n }) => `${sort}.${n}`)}`;
    return this.monitors.get(state.map((rows) => rows.map(text).join(';')).join('|')) ?? [];
  }

  *pairs(): Generator<[State, readonly World[]]> {
    const row = (text: string): Row => {
      const [head, nums] = text.split(':').map((part) => (part ? part.split(',') : []));
      const pairs = nums.map((num) => num.split('.').map(Number));
      return { head: head.map(Number), nums: pairs.map(([sort, n]) => ({ sort, n, plus: 0 })) };
    };
    for (const [text, monitors] of this.monitors) {
      const state = text.split('|').map((group) => (group ? group.split(';').map(row) : []));
      for (const worlds of monitors) yield [state, worlds];
    }
  }
}
