// The whole litmus corpus in one call.
import { CORPUS, expected, machine, tmspec } from './measure.mjs';

const files = [...new Set(expected('litmus').map(([file]) => `${CORPUS}/litmus/${file}`))];
const rows = ['sc', 'tso'].map((model) => {
  const { seconds, megabytes } = tmspec(['litmus', '--model', model, ...files]);
  return { model, files: files.length, seconds, megabytes };
});
console.log(machine);
console.table(rows);
