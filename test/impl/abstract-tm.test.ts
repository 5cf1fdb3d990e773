import { assertHolds, assertViolates, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { questionOf } from '../../dist/refinement/questions/model.js';
import { settle } from '../../dist/refinement/questions/options.js';
import { eventsOf, execute } from '../../dist/refinement/search/run.js';
import { toNotation } from '../../dist/spec/index.js';

/** Each digit gives that thread its next step, unless it has finished. Then the rest runs in order. */
function run(model, program, digits) {
  const question = questionOf(resolveModel(model), settle({}));
  const turns = [...digits].map((digit) => digit - 1);
  const next = (moves) => {
    while (turns.length > 0 && !moves.includes(turns[0])) turns.shift();
    return turns.shift() ?? moves[0];
  };
  return eventsOf(execute(question.fix(question.parseProgram(program), false).system, next));
}

const POLICIES = [
  'lazy-re',
  'lazy-rl',
  'eager-re',
  'eager-rl',
  'eager-deferred',
  'mixed-re',
  'mixed-rl',
  'mixed-deferred',
];

test.each([
  ['rx | wx', '11221122', '- - 1 - 2 - - -'],
  ['rx | wx', '11222211', '1 1 1 1 1 1 1 1'],
  ['wx | rx', '11221122', '1 2 1 2 2 1 2 2'],
  ['wx | rx', '11222211', '- - 1 - 1 - - -'],
  ['wx | wx', '11222211', '- - - - - - - -'],
  ['rx wx | wx', '1111221122', '- - 1 - 2 1 - 2'],
  ['rx wy | ry wx', '112211221122', '1 2 1 2 2 1 2 2'],
])('who aborts in %s on %s tells the policies apart', (program, schedule, losers) => {
  const aborted = (policy) =>
    run(`abstract-tm/${policy}-split`, program, schedule).flatMap(({ type, tx }) => (type === 'aborted' ? [tx] : []));
  expect(POLICIES.map((policy) => aborted(policy).join() || '-').join(' ')).toBe(losers);
});

test.each(POLICIES)("in the paper's example, %s aborts the reader before it can divide by zero", (policy) => {
  expect(toNotation({ events: run(`abstract-tm/${policy}-split`, 'ry rx | wy=6 wx=4', '1122222211') })).toBe(
    'b1 r1(y,0) b2 w2(y,6) w2(x,4) c2 a1',
  );
});

test('search finds the commit window', async () => {
  const { history } = await assertViolates('abstract-tm/as-published', { exhaustive: true });
  expect(history).toMatch(/try(\d) .*r(\d)\(x,0\) c\1 r\2\(x,1\)$/);
});

test('the queue hands over 1, 2, 3, and a producer aborts when it is full', () => {
  const history = toNotation({
    events: run('abstract-tm', 'produce ; produce ; produce ; consume ; produce ; consume ; consume ; consume', ''),
  });
  expect(history.match(/r[467]\(slot\d,\d\)|a\d/g)).toEqual(['a3', 'r4(slot1,1)', 'r6(slot2,2)', 'r7(slot3,3)', 'a8']);
});

test.each(['abstract-tm', 'tl2', 'pessimistic'])(
  'two producers and two consumers keep FIFO order on %s',
  async (model) => {
    await assertHolds(model, {
      property: 'fifo',
      exhaustive: true,
      program: 'produce ; produce | consume ; consume',
      retries: 1,
    });
  },
);

test.each(['norec', 'tl2', 'dstm', 'mcrt'])('%s stays opaque when clients abort', async (model) => {
  await assertHolds(model, { exhaustive: true, aborts: true });
});

test('an irrevocable TM refuses clients that abort', async () => {
  await expect(verify('pessimistic', { program: 'rx abort' })).rejects.toThrow('irrevocable');
});
