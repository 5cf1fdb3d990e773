// The whole catalogue takes longer to load than many a search takes, so a family's file is tried first.
import { type Entry, familyOf } from './claim.js';
import { assertModel, type Model } from './model.js';

async function inFamily(id: string): Promise<Model | undefined> {
  if (!/^[a-z0-9-]+$/.test(familyOf(id))) return undefined;
  const file = await import(new URL(`claims/${familyOf(id)}.js`, import.meta.url).href).catch(() => undefined);
  return (file?.default as Entry[] | undefined)?.find(({ model }) => model.id === id)?.model;
}

export async function findModel(model: Model | string): Promise<Model> {
  if (typeof model === 'string') return (await inFamily(model)) ?? (await import('./catalogue.js')).resolveModel(model);
  assertModel(model);
  return model;
}
