// A written value that only lies in a private buffer need not be chosen yet. Until the thread uses it or writes to memory,
// it is just "the latest write to this variable", which spares the search every way in which it could equal other values.
import { FORGOTTEN, Symbolic } from '../interpreter/state.js';

/** Such a symbol has no register. It has its variable in the place of one. */
export const postponedKey = ({ register }: Symbolic): number | undefined =>
  register < FORGOTTEN ? FORGOTTEN - 1 - register : undefined;

/** What one step does to postponed values. */
export class Postponed {
  private latest?: Symbolic;
  private ended = false;
  private readonly chosen = new Map<number, Symbolic>();

  /** The client writes. A step has at most one write, at its start. */
  write(key: number, sort: string): Symbolic {
    this.latest = new Symbolic('value', sort, FORGOTTEN - 1 - key);
    return this.latest;
  }

  /** The transaction ends. */
  end(): void {
    this.ended = true;
  }

  choose(key: number, value: Symbolic): Symbolic {
    this.chosen.set(key, value);
    return value;
  }

  /** What a symbol is by now. A write that was overwritten before anybody looked could have been anything. */
  current(symbol: Symbolic): Symbolic {
    const key = postponedKey(symbol);
    if (key === undefined) return symbol;
    const forgotten = new Symbolic(symbol.kind, symbol.sort);
    if (symbol.register === this.latest?.register && symbol !== this.latest) return forgotten;
    return this.chosen.get(key) ?? (this.ended ? forgotten : symbol);
  }
}
