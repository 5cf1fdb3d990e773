// The logic of Li, Zhang, Chen and Fu (sections 3.3 to 3.5), as a monitor of one run. A guarded word has two read-only
// halves. One is always shared, for speculative reads. The other is shared while the word's lock is free, and is
// otherwise in the private memory of the thread that took the lock.

export type Words = Readonly<Record<string, number>>;

/** The lock of each guarded word. */
export type Guards = Readonly<Record<string, string>>;

/** The thread that has the second half of each word, where one has. */
export type Holders = Readonly<Record<string, number>>;

/** What an instruction does that the logic has a rule for. */
export type Act =
  | { readonly type: 'store'; readonly address: string; readonly value: number }
  | { readonly type: 'validate'; readonly addresses: readonly string[] }
  | { readonly type: 'end' };

const guardedBy = (guards: Guards, lock: string): string[] =>
  Object.keys(guards).filter((address) => guards[address] === lock);

const heldBy = (holders: Holders, thread: number): string[] =>
  Object.keys(holders).filter((address) => holders[address] === thread);

/** Why the logic refuses this of a thread, if it does. */
export function refusal(guards: Guards, holders: Holders, thread: number, act: Act): string | undefined {
  const foreign = (address: string): boolean => (holders[address] ?? thread) !== thread;
  switch (act.type) {
    // Fig. 6, and rule S-INSN: it has its private memory and the shared one, and no other thread's.
    case 'store': {
      if (foreign(act.address))
        return `a store has the total permission. But thread ${thread} stores to ${act.address}, of which thread ${holders[act.address]} has half`;
      const kept = act.value === 0 ? guardedBy(guards, act.address).find(foreign) : undefined;
      return (
        kept &&
        `whoever frees a lock gives back its half. But thread ${thread} frees ${act.address}, and thread ${holders[kept]} has the half of ${kept}`
      );
    }
    // Rule W-INSN: it has only its private memory.
    case 'validate': {
      const missing = act.addresses.find((address) => holders[address] !== thread);
      return missing && `validation sees only private memory. But thread ${thread} has no half of ${missing}`;
    }
    // Rule COMMIT.
    case 'end': {
      const [left] = heldBy(holders, thread);
      return left && `a transaction ends with the private memory that it began with. But thread ${thread} has ${left}`;
    }
  }
}

/** Fig. 7: a store to a lock moves the halves of what it guards. */
export function transferred(guards: Guards, holders: Holders, thread: number, act: Act): Holders {
  if (act.type !== 'store') return holders;
  const moved = guardedBy(guards, act.address);
  const others = Object.entries(holders).filter(([address]) => !moved.includes(address));
  return Object.fromEntries([
    ...others,
    ...(act.value === 0 ? [] : moved.map((address) => [address, holders[address] ?? thread])),
  ]);
}

export const privateMemory = (holders: Holders, thread: number, memory: Words): Words =>
  Object.fromEntries(heldBy(holders, thread).map((address) => [address, memory[address]]));

/** What an assertion of Fig. 8 speaks of. Outside a transaction there is no status, and the logs are empty. */
export interface View {
  readonly owned: Words;
  readonly reads: Words;
  readonly writes: Words;
  readonly registers: Words;
  readonly status?: 'active' | 'committing' | 'aborting';
}

export type Assertion = (view: View) => boolean;

/** Which of the named assertions is false of a thread, if any is. */
export function objection(
  assertions: Readonly<Record<string, Assertion>>,
  names: readonly string[],
  thread: number,
  view: View,
): string | undefined {
  const name = names.find((each) => !assertions[each](view));
  if (name === undefined) return undefined;
  const list = (words: Words): string =>
    Object.entries(words)
      .map((entry) => entry.join('='))
      .join(' ') || 'nothing';
  return `the assertion '${name}' holds where it stands. But there thread ${thread} owns ${list(view.owned)}, has read ${list(view.reads)} and has written ${list(view.writes)}`;
}

/** These addresses, and no others. */
export const covers = (words: Words, addresses: readonly string[]): boolean =>
  Object.keys(words).length === addresses.length && addresses.every((address) => address in words);

export const emp = (words: Words): boolean => covers(words, []);

/** The separating conjunction of a points-to for each address. */
export const exactly = (words: Words, expected: Words): boolean =>
  covers(words, Object.keys(expected)) &&
  Object.keys(expected).every((address) => words[address] === expected[address]);
