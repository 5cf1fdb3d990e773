import { claims } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { matrix } from '../../../dist/refinement/report/matrix.js';

const INTRODUCTION = `# The matrix

What the catalogue claims of each model. \`npm start\` and \`npm test\` check every cell. "Proved" is within the bounds of
the claim, which \`tmspec verify MODEL --json\` prints; "sampled" is by random runs. An empty cell is no claim.

This page is generated: \`npx vitest run test/refinement/report/matrix.test.ts --update\`.
`;

test('the matrix in the manual is that of the catalogue', async () => {
  const claimed = claims.map((claim) => ({
    claim,
    result: { verdict: claim.expected, search: claim.exhaustive ? 'exhaustive' : 'random' },
  }));
  await expect(`${INTRODUCTION}\n\`\`\`text\n${matrix(claimed).join('\n')}\`\`\`\n`).toMatchFileSnapshot(
    '../../../docs/matrix.md',
  );
});
