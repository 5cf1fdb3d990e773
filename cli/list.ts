import { familyOf } from '../hw/claims/claim.js';
import { catalogue } from '../refinement/catalogue/registry.js';
import { aligned } from '../spec/text.js';
import { print, printJsonLine } from './io/output.js';

export function listCommand({ json }: { readonly json?: boolean }): void {
  const rows = catalogue.map(({ model, kind, claims }) => ({
    model: model.id,
    family: familyOf(model.id),
    kind,
    properties: [...new Set(claims.map(({ property }) => property))],
  }));
  if (json) for (const row of rows) printJsonLine(row);
  else
    print(
      aligned([
        ['model', 'kind', 'claims about'],
        ...rows.map((row) => [row.model, row.kind, row.properties.join(' ')]),
      ]).join('\n'),
    );
}
