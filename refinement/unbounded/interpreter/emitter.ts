// Writes the ops of one function, for a stack machine.
import type { AnyNode } from 'acorn';
import { type Code, type Frame, type Op, refuse, Scope, UNDECLARED } from './state.js';

export interface Label {
  pc: number;
}

/** A statement that a jump may leave: where `break` and `continue` go, and what must be undone on the way out. */
interface Enclosure {
  readonly names?: readonly string[];
  readonly break?: Label;
  readonly continue?: Label;
  leave?(): void;
}

export class Emitter {
  enclosures: Enclosure[] = [];
  /** The variables in scope, innermost last. */
  private readonly declared: { readonly name: string; readonly constant: boolean }[] = [];
  private start = 0;

  constructor(
    readonly code: Code,
    /** Compiles a function within this one. */
    readonly nested: (node: AnyNode, outer: Emitter) => Code,
    private readonly outer?: Emitter,
  ) {}

  emit(op: Op): void {
    this.code.ops.push(op);
    this.code.starts.push(this.start);
  }

  /** Compiles with `node` as the place to blame. */
  at(node: AnyNode, compile: () => void): void {
    const outer = this.start;
    this.start = node.start;
    compile();
    this.start = outer;
  }

  /** Only running it is refused. */
  unsupported({ start, end }: AnyNode): void {
    const [excerpt] = this.code.source.syntax.source.slice(start, Math.min(end, start + 40)).split('\n');
    this.emit(() => refuse(`has syntax that a proof cannot follow, '${excerpt}'`));
  }

  label(): Label {
    return { pc: this.code.ops.length };
  }

  place(label: Label): void {
    label.pc = this.code.ops.length;
  }

  jump(label: Label, when: (...args: Parameters<Op>) => boolean = () => true): void {
    this.emit((frame, vm) => {
      if (when(frame, vm)) frame.pc = label.pc;
    });
  }

  push(value: unknown): void {
    this.emit(({ stack }) => stack.push(value));
  }

  drop(): void {
    this.emit(({ stack }) => stack.pop());
  }

  load(name: string): void {
    this.emit((frame, vm) => frame.stack.push(vm.lookUp(frame, name)));
  }

  initialise(name: string): void {
    this.emit((frame, vm) => vm.scopeWith(frame, name).variables.set(name, frame.stack.pop()));
  }

  isConstant(name: string): boolean {
    return this.declared.findLast((each) => each.name === name)?.constant ?? this.outer?.isConstant(name) ?? false;
  }

  within(enclosure: Enclosure, compile: () => void): void {
    this.enclosures.push(enclosure);
    compile();
    this.enclosures.pop();
    enclosure.leave?.();
  }

  scoped(names: readonly string[], compile: () => void, constants: readonly string[] = []): void {
    const enter = (frame: Frame): void => {
      frame.scope = new Scope(frame.scope, new Map(names.map((name) => [name, UNDECLARED])));
    };
    const leave = (frame: Frame): void => {
      frame.scope = frame.scope.parent as Scope;
    };
    this.declared.push(...names.map((name) => ({ name, constant: constants.includes(name) })));
    if (names.length > 0) this.emit(enter);
    this.within({ leave: () => names.length > 0 && this.emit(leave) }, compile);
    this.declared.length -= names.length;
  }

  /** Leaves every statement inside the one at `depth`. */
  unwind(depth: number): void {
    const all = this.enclosures;
    for (let i = all.length - 1; i > depth; i--) {
      this.enclosures = all.slice(0, i);
      all[i].leave?.();
    }
    this.enclosures = all;
  }
}
