import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { questionOf } from '../../dist/refinement/questions/model.js';
import { settle } from '../../dist/refinement/questions/options.js';

/** One run of a program, in which the caller says who moves. */
export function player(model, program) {
  const question = questionOf(resolveModel(model), settle({ without: ['fusion'] }));
  const { system } = question.fix(question.parseProgram(program), false);
  const events = [];
  let state = system.initial;
  /** Takes the first of `wanted` that can move, by default anything. Returns whether there was one. */
  const step = (wanted = system.moves(state)) => {
    const move = wanted.find((each) => system.moves(state).includes(each));
    if (move === undefined) return false;
    const next = state.slice();
    events.push(...system.step(state, move, next));
    state = next;
    return true;
  };
  const finish = () => {
    while (step());
  };
  return {
    events,
    step,
    finish,
    view: () => system.view(state),
    history: () => question.printHistory(events).replace(/@\d+/g, ''),
  };
}

/** The history in which each digit lets that thread run until a read, write or commit of its own is answered. */
export function play(model, program, digits) {
  const { events, step, history } = player(model, program);
  const answers = () =>
    events.filter(({ type }, i) => /value|ted$/.test(type) || (type === 'ok' && events[i - 1].key)).length;
  const daemon = program.split('|').length;
  for (const digit of digits) for (const before = answers(); answers() === before && step([digit - 1, daemon]); );
  return history();
}
