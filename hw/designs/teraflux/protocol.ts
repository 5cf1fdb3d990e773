// The machines that run dataflow threads, joined to the sequential evaluator.
import { evaluate, type Graph, type Outcome, sameOutcome } from '../../../spec/systems/dataflow.js';
import type { Protocol, Rules } from '../../machine/protocol.js';
import { DoubleExecution, Optimistic } from './double-execution.js';
import { graphOf, malformed, operations } from './graph.js';
import { Dataflow, Distributed } from './machine.js';
import { Placed, policies } from './placement.js';

export interface Observed {
  readonly frames: Outcome;
}

export const teraflux: Protocol<Observed> = {
  id: 'teraflux',
  operations,
  malformed,
  rules: (program) => new Dataflow(graphOf(program), {}),
  properties: {
    'sequential-outcome': (program) => {
      const sequential = evaluate(graphOf(program));
      return { final: ({ frames }) => sameOutcome(sequential, frames) };
    },
  },
  exercises: ['tpoll'],
};

export const variant = (name: string, machine: (graph: Graph) => Rules<Observed>): Protocol<Observed> => ({
  ...teraflux,
  id: `${teraflux.id}/${name}`,
  rules: (program) => machine(graphOf(program)),
});

export const redundant = (name: string, Variant: typeof DoubleExecution): Protocol<Observed> => ({
  ...variant(name, (graph) => new Variant(graph)),
  exercises: ['confirm', 'recover'],
});

export const ddm = variant('ddm', (graph) => new Distributed(graph));
export const placed = Object.entries(policies).map(([name, policy]) =>
  variant(`${name}-placement`, (graph) => new Placed(graph, policy)),
);
export const doubleExecution = redundant('double-execution', DoubleExecution);
export const optimistic = redundant('optimistic', Optimistic);
