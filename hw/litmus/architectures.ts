// What differs between the dialects: registers, and how instructions are written.
import type { MemoryModelName } from '../../spec/memory/axioms.js';
import { atomicAccess, type Instruction, type Program, segmentOf } from '../../spec/memory/program.js';

export interface Architecture {
  readonly model: MemoryModelName;
  /** In the order in which herd prints them. */
  readonly registers: readonly string[];
  /** The name under which a register is printed, if this is one. */
  register(text: string): string | undefined;
  /** `undefined` for anything that we do not support. */
  instruction(mnemonic: string, operands: readonly string[], program: Program): Instruction[] | undefined;
}

export const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;

export function integer(text: string): number | undefined {
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  const value = sign === '-' ? 0 - Number(digits) : Number(digits);
  return Number.isSafeInteger(value) ? value : undefined;
}

interface Operand {
  readonly register?: string;
  readonly address?: string;
  readonly constant?: number;
}

function x86(mnemonic: string, [target, source, ...extra]: readonly Operand[]): Instruction[] | undefined {
  if (mnemonic === 'mfence' && !target) return [{ op: 'fence' }];
  if (!source || extra.length > 0) return undefined;
  const value = source.constant ?? source.register;
  if (mnemonic === 'xchg') {
    const [address, register] = [target.address ?? source.address, target.register ?? source.register];
    return address && register ? [{ op: 'swap', address, register, value: register }] : undefined;
  }
  if (mnemonic !== 'mov') return undefined;
  if (target.register && source.address) return [{ op: 'load', address: source.address, register: target.register }];
  if (value === undefined) return undefined;
  if (target.address) return [{ op: 'store', address: target.address, value }];
  return target.register ? [{ op: 'set', register: target.register, value }] : undefined;
}

/** A register in brackets would be an indirect address. */
const direct = (text: string | undefined, { register }: Architecture): string | undefined =>
  text && NAME.test(text) && !register(text) ? text : undefined;

const X86: Architecture = {
  model: 'tso',
  registers: ['EAX', 'EBX', 'ECX', 'EDX', 'ESI', 'EDI', 'EBP', 'ESP'],
  register: (text) => X86.registers.find((name) => name === text.toUpperCase()),
  instruction: (mnemonic, operands) =>
    x86(
      mnemonic,
      operands.map((text) => ({
        register: X86.register(text),
        address: direct(/^\[\s*(.*?)\s*\]$/.exec(text)?.[1], X86),
        constant: integer(text.replace(/^\$/, '')),
      })),
    ),
};

const X86_64: Architecture = {
  model: 'tso',
  registers: [
    'rax',
    'rbx',
    'rcx',
    'rdx',
    'rsi',
    'rdi',
    'rbp',
    'rsp',
    'r8',
    'r9',
    'r10',
    'r11',
    'r12',
    'r13',
    'r14',
    'r15',
  ],
  register: (text) =>
    X86_64.registers.find(
      (name) =>
        name ===
        text
          .toLowerCase()
          .replace(/^%/, '')
          .replace(/^e/, 'r')
          .replace(/(?<=\d)d$/, ''),
    ),
  instruction: (mnemonic, operands) =>
    x86(
      mnemonic.replace(/^(mov|xchg)[lq]$/, '$1'),
      operands.toReversed().map((text) => ({
        register: X86_64.register(text),
        address: direct(/^\(\s*(.*?)\s*\)$/.exec(text)?.[1], X86_64),
        constant: text.startsWith('$') ? integer(text.slice(1)) : undefined,
      })),
    ),
};

const SRS: Architecture = {
  model: 'srs',
  registers: Array.from({ length: 32 }, (_, i) => `r${i}`),
  register: (text) => SRS.registers.find((name) => name === text.toLowerCase()),
  instruction(mnemonic, [first = '', second = '', ...extra], program) {
    if (extra.length > 0) return undefined;
    if (mnemonic === 'rt' || mnemonic === 'rf') {
      const peer = /^m$/i.test(second) ? 'memory' : integer(/^P(\d+)$/i.exec(second)?.[1] ?? '');
      return peer !== undefined && NAME.test(first)
        ? [{ op: mnemonic === 'rt' ? 'relay-to' : 'relay-from', segment: first, peer }]
        : undefined;
    }
    const loads = /^(tm)?l$/.test(mnemonic);
    const [address, register, value] = [direct(loads ? second : first, SRS), SRS.register(first), integer(second)];
    const stored: Instruction | undefined =
      address && value !== undefined && /^(tm)?s$/.test(mnemonic) ? { op: 'store', address, value } : undefined;
    const access: Instruction | undefined = loads && address && register ? { op: 'load', address, register } : stored;
    if (!access || !address) return undefined;
    return mnemonic.startsWith('tm') ? atomicAccess(segmentOf(program, address), access) : [access];
  },
};

export const ARCHITECTURES: ReadonlyMap<string, Architecture> = new Map(Object.entries({ X86, X86_64, SRS }));
