// The paper's own model (Appendix C): one cell, and a guard for each atomic action. Ours: installing releases the lock.

import { misfit } from '../../hw/machine/listings.js';
import type { Listing, Protocol, Transition } from '../../hw/machine/protocol.js';

const KINDS = [
  'start',
  'read',
  'write',
  'try',
  'lock',
  'sequence',
  'validate',
  'commit',
  'install',
  'done',
  'abort',
  'unlock',
] as const;

/** A read, a validation and an installation name a version. Written values decide nothing, and are left out. */
interface Action {
  readonly tx: number;
  readonly kind: (typeof KINDS)[number];
  readonly version?: number;
}

/** Which the paper numbers 0, 1, 2, 3, 4 and 6. */
type Phase = 'unborn' | 'running' | 'locking' | 'validating' | 'committed' | 'aborted';

const ENTERS: Partial<Record<Action['kind'], Phase>> = {
  start: 'running',
  try: 'locking',
  sequence: 'validating',
  commit: 'committed',
  abort: 'aborted',
};

const only = (trace: readonly Action[], kind: Action['kind']): Action[] =>
  trace.filter((action) => action.kind === kind);

const phaseOf = (own: readonly Action[]): Phase =>
  own.reduce<Phase>((phase, { kind }) => ENTERS[kind] ?? phase, 'unborn');

const versions = (own: readonly Action[], kind: Action['kind']): string =>
  String([...new Set(only(own, kind).map(({ version }) => version))].sort());

interface Shared {
  readonly version: number;
  /** 0 when the lock is free. */
  readonly holder: number;
}

const FRESH: Shared = { version: 0, holder: 0 };

/** May a transaction that has taken the actions `own` take this one? */
function enabled({ version, holder }: Shared, own: readonly Action[], action: Action): boolean {
  const phase = phaseOf(own);
  const [wrote, holds] = [only(own, 'write').length > 0, holder === action.tx];
  switch (action.kind) {
    case 'start':
      return phase === 'unborn';
    case 'read':
      return phase === 'running' && holder === 0 && action.version === version;
    case 'write':
    case 'try':
      return phase === 'running';
    case 'lock':
      return phase === 'locking' && wrote && holder === 0;
    case 'sequence':
      return phase === 'locking' && (holds || !wrote);
    case 'validate':
      return phase === 'validating' && (holds || holder === 0) && action.version === version;
    case 'commit':
      return phase === 'validating' && versions(own, 'read') === versions(own, 'validate');
    case 'install':
      return phase === 'committed' && holds && action.version === version + 1;
    case 'done':
      return phase === 'committed' && !holds;
    case 'abort':
      return phase === 'running' || phase === 'locking' || phase === 'validating';
    case 'unlock':
      return phase === 'aborted' && holds;
  }
}

function after(shared: Shared, { tx, kind }: Action): Shared {
  if (kind === 'install') return { version: shared.version + 1, holder: 0 };
  return kind === 'lock' || kind === 'unlock' ? { ...shared, holder: kind === 'lock' ? tx : 0 } : shared;
}

const actionsOf = (trace: readonly Action[], tx: number): Action[] => trace.filter((action) => action.tx === tx);

/** The first action of a trace, oldest first, that its guard forbids. */
export function firstIllegal(trace: readonly Action[]): Action | undefined {
  let shared = FRESH;
  for (const [at, action] of trace.entries()) {
    if (!enabled(shared, actionsOf(trace.slice(0, at), action.tx), action)) return action;
    shared = after(shared, action);
  }
  return undefined;
}

const grouped = (order: readonly number[], trace: readonly Action[]): Action[] =>
  order
    .map((tx) => actionsOf(trace, tx))
    .filter((own) => phaseOf(own) === 'committed')
    .flat();

/** The committed transactions of a trace, one after another in the order of their sequence points. */
export const serialized = (trace: readonly Action[]): Action[] =>
  grouped(
    only(trace, 'sequence').map(({ tx }) => tx),
    trace,
  );

/** All of a trace that a guard or the theorem depends on. */
interface State extends Shared {
  readonly actions: readonly (readonly Action[])[];
  readonly order: readonly number[];
}

/** What a transaction may attempt next: its words in turn, and no action again that would tell it nothing new. */
function candidates({ version }: Shared, own: readonly Action[], words: readonly string[], tx: number): Action[] {
  const access = words[only(own, 'read').length + only(own, 'write').length] ?? 'try';
  const named: Partial<Record<Action['kind'], number>> = { read: version, validate: version, install: version + 1 };
  return KINDS.filter((kind) => kind === access || !['read', 'write', 'try'].includes(kind))
    .map((kind) => ({ tx, kind, version: named[kind] }))
    .filter((next) => next.kind === access || !only(own, next.kind).some((old) => old.version === next.version));
}

const print = ({ kind, version }: Action): string => (version === undefined ? kind : `${kind} ${version}`);

function traceSystem(id: string, placing: Action['kind']): Protocol<State> {
  function* transitions(program: Listing, state: State): Generator<Transition<State>> {
    for (const [i, own] of state.actions.entries()) {
      const tx = i + 1;
      for (const action of candidates(state, own, program[i], tx).filter((each) => enabled(state, own, each))) {
        // Nothing depends on what an aborted transaction did.
        const aborts = action.kind === 'abort';
        const actions = state.actions.with(i, aborts ? [action] : [...own, action]);
        const order = action.kind === placing ? [...state.order, tx] : state.order.filter((t) => !aborts || t !== tx);
        yield { actor: `T${tx}`, action: print(action), next: { ...after(state, action), actions, order } };
      }
    }
  }
  return {
    id,
    operations: () => ['read', 'write'],
    malformed: (program) => misfit(program, /^(read|write)$/, 'read or write'),
    rules: (program) => ({
      actors: program.map((_, i) => `T${i + 1}`),
      initial: { ...FRESH, actions: program.map(() => []), order: [] },
      transitions: (state) => transitions(program, state),
      waiting: ({ holder }) => (holder === 0 ? [] : [`T${holder} holds the lock for ever`]),
      inspect: ({ version, holder, order }) => ({ version, holder, order }),
    }),
    properties: {
      'serial-trace': () => ({
        invariant({ actions, order }) {
          const illegal = firstIllegal(grouped(order, actions.flat()));
          return (
            illegal &&
            `Required: the committed transactions make a legal trace in their order. But there T${illegal.tx} cannot ${print(illegal)}.`
          );
        },
      }),
    },
    exercises: ['read', 'validate', 'install', 'abort'],
  };
}

export const traces = traceSystem('sto/traces', 'sequence');

/** Orders the transactions by their commits instead. */
export const commitOrder = traceSystem('sto/commit-order', 'commit');
