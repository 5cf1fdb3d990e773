// The register machine of Li, Zhang, Chen and Fu (Fig. 2). Addresses are names.

import type { Act, Words } from '../../spec/systems/permissions.js';

/** An operation and its operands, such as `lwt t1 curr`. A line such as `retry:` labels the next one, and `{locked}` names an assertion there. */
export type Code = readonly string[];

interface Transaction {
  readonly status: 'active' | 'committing' | 'aborting';
  readonly reads: Words;
  readonly writes: Words;
  readonly backup: Pick<Thread, 'pc' | 'registers'>;
}

export interface Thread {
  readonly pc: number;
  /** One that is not listed holds 0. */
  readonly registers: Words;
  readonly transaction?: Transaction;
}

/** What one instruction sees and changes. */
export interface Configuration {
  readonly memory: Words;
  readonly output: readonly number[];
  readonly thread: Thread;
}

const isLogged = (address: string, transaction?: Transaction): boolean =>
  address in { ...transaction?.reads, ...transaction?.writes };

export class RegisterMachine {
  private readonly labels = new Map<string, number>();
  private readonly assertions = new Map<number, string[]>();
  readonly instructions: string[] = [];

  constructor(code: Code) {
    for (const line of code) {
      const pc = this.instructions.length;
      if (line.endsWith(':')) this.labels.set(line.slice(0, -1), pc);
      else if (line.startsWith('{')) this.assertions.set(pc, [...this.assertionsAt(pc), line.slice(1, -1)]);
      else this.instructions.push(line);
    }
  }

  address(label: string): number {
    const pc = this.labels.get(label);
    if (pc === undefined) throw new Error(`there is no label '${label}'`);
    return pc;
  }

  assertionsAt(pc: number): readonly string[] {
    return this.assertions.get(pc) ?? [];
  }

  valid(reads: Words, memory: Words): boolean {
    return Object.entries(reads).every(([address, value]) => memory[address] === value);
  }

  /** Does the thread's status allow its next instruction? Otherwise it is stuck. */
  allows({ pc, transaction }: Thread): boolean {
    const [op, , address] = this.instructions[pc].split(' ');
    const status = transaction?.status;
    switch (op) {
      case 'begin':
        return status === undefined;
      // Ours: Fig. 2 also allows a first read and a write after validation, which nothing would then validate or lock.
      case 'lwt':
        return status === 'active' || isLogged(address, transaction);
      case 'swt':
      case 'cast':
      case 'validate':
        return status === 'active';
      case 'sw':
        return status !== 'active';
      case 'out':
      case 'commit':
        return status === 'committing';
      case 'rollback':
        return status === 'aborting';
      default:
        return true;
    }
  }

  /** The next instruction, as the logic of permissions sees it. */
  act({ memory, thread: { pc, registers, transaction } }: Configuration): Act | undefined {
    const [op, a, b, c] = this.instructions[pc].split(' ');
    const get = (register: string): number => registers[register] ?? 0;
    if (op === 'sw') return { type: 'store', address: b, value: get(a) };
    if (op === 'cast' && memory[c] === get(a)) return { type: 'store', address: c, value: get(b) };
    if (op === 'validate') return { type: 'validate', addresses: Object.keys(transaction?.reads ?? {}) };
    return op === 'commit' || op === 'rollback' ? { type: 'end' } : undefined;
  }

  /** What follows the next instruction, which must be allowed, and each after it that no other thread could notice. */
  step(before: Configuration): Configuration[] {
    const after = this.execute(before);
    return this.isPrivate(after.thread) && this.allows(after.thread) ? [after, ...this.step(after)] : [after];
  }

  private isPrivate({ pc, transaction }: Thread): boolean {
    if (!transaction) return false;
    const [op, , address] = this.instructions[pc].split(' ');
    return op === 'lwt' ? isLogged(address, transaction) : ['addu', 'addiu', 'beq', 'bne', 'swt'].includes(op);
  }

  private execute(before: Configuration): Configuration {
    const { memory, output, thread } = before;
    const { pc, registers } = thread;
    const transaction = thread.transaction as Transaction;
    const [op, a, b, c] = this.instructions[pc].split(' ');
    const get = (register: string): number => registers[register] ?? 0;
    const set = (register: string, value: number): Partial<Thread> => ({
      registers: { ...registers, [register]: value },
    });
    const noting = (changes: Partial<Transaction>): Partial<Thread> => ({
      transaction: { ...transaction, ...changes },
    });
    const next = (...changes: Partial<Thread>[]): Configuration => ({
      ...before,
      thread: Object.assign({ ...thread, pc: pc + 1 }, ...changes),
    });
    switch (op) {
      case 'addu':
        return next(set(a, get(b) + get(c)));
      case 'addiu':
        return next(set(a, get(b) + Number(c)));
      case 'beq':
      case 'bne':
        return (get(a) === get(b)) === (op === 'beq') ? next({ pc: this.address(c) }) : next();
      case 'sw':
        return { ...next(), memory: { ...memory, [b]: get(a) } };
      case 'out':
        return { ...next(), output: [...output, get(a)] };
      case 'begin':
        return next(noting({ status: 'active', reads: {}, writes: {}, backup: { pc, registers } }));
      case 'lwt': {
        const logged = transaction.writes[b] ?? transaction.reads[b];
        if (logged !== undefined) return next(set(a, logged));
        return next(set(a, memory[b]), noting({ reads: { ...transaction.reads, [b]: memory[b] } }));
      }
      case 'swt':
        return next(noting({ writes: { ...transaction.writes, [b]: get(a) } }));
      // Whether it succeeds or not, the register with the new word receives the old one.
      case 'cast':
        if (memory[c] !== get(a)) return next(set(b, memory[c]), noting({ status: 'aborting' }));
        return { ...next(set(b, memory[c])), memory: { ...memory, [c]: get(b) } };
      case 'validate': {
        const valid = this.valid(transaction.reads, memory);
        return next(set(a, Number(valid)), noting({ status: valid ? 'committing' : 'aborting' }));
      }
      case 'commit':
        return { ...before, thread: { pc: pc + 1, registers } };
      case 'rollback':
        return { ...before, thread: transaction.backup };
      default:
        throw new Error(`there is no instruction '${op}'`);
    }
  }
}
