import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../../spec/errors.js';
import type { Search } from '../../search/control.js';
import type { Monitor } from '../search/monitor.js';
import type { Safety } from '../search/safety.js';
import { type Certificate, digestOf, HEADER } from './format.js';

export function* certificateOf(model: string, property: string, search: Safety): Search<Certificate> {
  const { graph } = search;
  const { machine, network, inOrder } = graph;
  const state = machine.initial.slice();
  const row = (at: number, heads: number, sorts: readonly number[]): string =>
    `${state.subarray(at, at + heads)}:${sorts.map((sort, i) => `${sort}.${state[at + heads + i]}`)}`;
  const thread = (number: number): string[] => [
    row(machine.threadAt[number], 1, machine.nodeOf(state, number).sorts),
    ...Array.from({ length: machine.buffered(state, number) }, (_, i) => {
      const at = machine.bufferAt[number] + 1 + i * machine.storeWidth;
      return row(at, 2, network.cells[state[at]].shapes[state[at + 1]]);
    }),
  ];
  const used = new Map<number, number>();
  const states: string[] = [];
  for (const [id, monitor] of search.pairs()) {
    graph.states.get(id, state, inOrder);
    if (!used.has(monitor)) used.set(monitor, used.size);
    const cells = machine.cellAt.map((at, cell) => row(at, 1, network.cells[cell].shapes[state[at]]));
    const line = [used.get(monitor), [cells, ...inOrder.map(thread)].map((group) => group.join(';')).join('|')].join(
      ' ',
    );
    if (states.push(line) % 1024 === 0) yield;
  }
  const monitors = [...used.keys()].map((monitor) => (search.monitor as Monitor).states.items[monitor]);
  const contents = { model, property, network, monitors, states };
  return { ...contents, digest: digestOf(contents) };
}

/** A field to a line, and a state to a line. */
export function saveCertificate(file: string, { states, ...fields }: Certificate): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const handle = openSync(file, 'w');
    const lines = Object.entries({ ...HEADER, ...fields }).map(
      ([name, value]) => `"${name}": ${JSON.stringify(value)},\n`,
    );
    writeFileSync(handle, `{\n${lines.join('')}"states": [\n`);
    for (let at = 0; at < states.length; at += 10_000)
      writeFileSync(handle, `${at > 0 ? ',\n' : ''}"${states.slice(at, at + 10_000).join('",\n"')}"`);
    writeFileSync(handle, '\n]\n}\n');
    closeSync(handle);
  } catch (error) {
    throw new InputError(`cannot write the certificate ${file}: ${(error as Error).message}`);
  }
}
