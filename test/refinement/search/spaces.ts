import { resolveModel } from '../../../dist/refinement/catalogue/registry.js';
import { questionOf } from '../../../dist/refinement/questions/model.js';
import { settle } from '../../../dist/refinement/questions/options.js';
import { Explorer } from '../../../dist/refinement/search/explorer.js';

export const spaceOf = (model, options, shard) =>
  [...questionOf(resolveModel(model), settle({ exhaustive: true, ...options }, shard)).spaces()][0];

/** Each pair that a search stores, as the system's vector and the monitor's state. */
export function pairsOf(space, plan) {
  const explorer = new Explorer(space, plan);
  while (explorer.open) explorer.advance();
  const pair = new Int32Array(2);
  return Array.from({ length: explorer.states.size }, (_, id) => {
    explorer.states.get(id, pair);
    return [explorer.graph.state(pair[0]).slice(), pair[1]];
  });
}
