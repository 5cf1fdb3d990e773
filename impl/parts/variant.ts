import type { Context, TmModel, Transaction } from '../../hw/machine/tm.js';

/** Makes the other models of a family: each is the reference with some named steps overridden. */
export const variantsOf =
  (reference: TmModel) =>
  (name: string, Variant: new (context: Context) => Transaction): TmModel => ({
    ...reference,
    // What is safe to rewind follows from invariants that a variant may break.
    rewind: undefined,
    id: `${reference.id}/${name}`,
    transaction: (context) => new Variant(context),
  });
