// Two-phase commit over a network that loses messages:  npx tmspec verify examples/two-phase-commit.ts
import type { Listing, Protocol, Rules, Transition } from 'tmspec/hw';

type Outcome = 'open' | 'commit' | 'abort';

interface Site {
  /** What the coordinator has heard from it. */
  readonly heard: string;
  readonly voted: boolean;
  /** The coordinator's decision, on its way to this site. */
  readonly inbox: Outcome;
  readonly outcome: Outcome;
}

interface State {
  readonly decision: Outcome;
  readonly crashed: boolean;
  readonly sites: readonly Site[];
}

/** Each agent of a program is a site, and its one word is its vote. */
function rules(program: Listing): Rules<State> {
  const names = program.map((_, i) => `site ${i + 1}`);
  return {
    actors: ['coordinator', ...names, 'network', 'crash'],
    initial: {
      decision: 'open',
      crashed: false,
      sites: program.map(() => ({ heard: '', voted: false, inbox: 'open', outcome: 'open' })),
    },
    *transitions(state): Generator<Transition<State>> {
      const { decision, crashed, sites } = state;
      if (!crashed && decision === 'open' && sites.every(({ voted }) => voted)) {
        const decided = sites.every(({ heard }) => heard === 'yes') ? 'commit' : 'abort';
        yield { actor: 'coordinator', action: `decide to ${decided}`, next: { ...state, decision: decided } };
      }
      for (const [i, site] of sites.entries()) {
        const [vote] = program[i];
        const step = (actor: string, action: string, change: Partial<Site>): Transition<State> => ({
          actor,
          action,
          next: { ...state, sites: sites.with(i, { ...site, ...change }) },
        });
        if (!site.voted)
          yield step(names[i], `vote ${vote}`, { voted: true, heard: vote, outcome: vote === 'no' ? 'abort' : 'open' });
        if (!crashed && decision !== 'open' && site.outcome === 'open' && site.inbox === 'open')
          yield step('coordinator', `send ${decision} to ${names[i]}`, { inbox: decision });
        if (site.inbox === 'open') continue;
        yield step(names[i], site.inbox, { outcome: site.inbox, inbox: 'open' });
        yield step('network', `lose the message to ${names[i]}`, { inbox: 'open' });
      }
      if (!crashed && decision === 'open') yield { actor: 'crash', action: 'crash', next: { ...state, crashed: true } };
    },
    // Sites that wait for a dead coordinator are no deadlock of the rules. `termination` asks about them.
    waiting: (state) => (state.crashed ? [] : undecided(state)),
  };
}

const undecided = ({ sites }: State): string[] =>
  sites.flatMap(({ outcome }, i) => (outcome === 'open' ? [`site ${i + 1} decides`] : []));

const faults = ['network', 'crash'];

export default {
  id: 'two-phase-commit',
  operations: (program) => (program[program.length - 1].length === 0 ? ['yes', 'no'] : []),
  malformed: (program) =>
    program.every((words) => /^(yes|no)$/.test(words.join(' '))) ? undefined : 'each site votes yes or no',
  rules,
  properties: {
    agreement: () => ({
      invariant: ({ sites }) =>
        ['commit', 'abort'].every((outcome) => sites.some((site) => site.outcome === outcome))
          ? 'One site has committed, and another has aborted.'
          : undefined,
    }),
  },
  progress: {
    termination: () => ({
      pending: undecided,
      fairness: (actor) => (faults.includes(actor) ? 'none' : 'strong'),
    }),
    'termination-unless-crashed': () => ({
      pending: (state) => (state.crashed ? [] : undecided(state)),
      fairness: (actor) => (faults.includes(actor) ? 'none' : 'strong'),
    }),
  },
  exercises: ['commit', 'abort', 'lose'],
} satisfies Protocol<State>;
