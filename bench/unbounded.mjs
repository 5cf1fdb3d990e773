// Proofs without bounds: the whole process, on one core. Names on the command line select among the models.
import { machine, scratch, tmspec } from './measure.mjs';

const QUESTIONS = [
  ...['tml', 'norec', 'tl2', 'tlrw', 'mcrt'],
  ...['pessimistic', 'cycle-counter', 'ownership-table', 'stm-variants', 'swisstm', 'votm'],
  ...['tl2', 'norec'].map((model) => `${model} --memory tso`),
  ...['tml', 'tlrw'].map((model) => `${model} --threads 3`),
  ...['tml', 'norec', 'tl2'].map((model) => `${model} --property livelock-freedom`),
];

const wanted = (question) => process.argv.length === 2 || process.argv.includes(question.split(' ')[0]);

console.log(machine);
console.table(
  QUESTIONS.filter(wanted).map((question) => {
    const { stdout, seconds, megabytes } = tmspec(`verify ${question} --unbounded --json`.split(' '));
    return { question, states: JSON.parse(stdout).states, seconds, megabytes };
  }),
);

console.table(
  ['tml', 'tlrw', 'tl2'].filter(wanted).map((model) => {
    const file = scratch(`${model}.json`, '');
    const proof = tmspec(['verify', model, '--unbounded', '--certificate', file]);
    const { stdout, seconds } = tmspec(['replay', file, '--json']);
    return { certificate: model, states: JSON.parse(stdout).states, proved: proof.seconds, checked: seconds };
  }),
);
