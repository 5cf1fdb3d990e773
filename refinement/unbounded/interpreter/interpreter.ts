// Runs a model's own code, with timestamps and values as symbols. Nothing that it runs is hidden from it, since it calls
// no function of JavaScript's but those of `builtins.ts`.
import { type Callable, closureOf } from '../../source/closures.js';
import { builtinFor } from './builtins.js';
import type { Host } from './host.js';
import {
  Closure,
  Code,
  Frame,
  isObject,
  type Op,
  refuse,
  Scope,
  Thrown,
  UNDECLARED,
  type Vm,
  type World,
} from './state.js';

const MAX_OPS = 200_000;
const MAX_DEPTH = 200;

export class Interpreter implements Vm {
  /** Tells apart the calls that an op waits for, since such an op is in the middle of something that no frame shows. */
  activation = 0;
  private activations = 0;
  private paused = false;
  private fuel = MAX_OPS;

  constructor(
    readonly host: Host,
    readonly world: World,
    readonly frames: Frame[],
  ) {}

  /** A thread that is about to run a generator function. Its first request is to `start`. */
  static started(host: Host, code: unknown, args: unknown[]): Frame[] {
    const launcher = new Code((host.compile(code as Callable).body as Code).source);
    const ops: Op[] = [
      ({ stack }, vm) => vm.invoke(code, undefined, stack.splice(0)[0] as unknown[]),
      ({ stack }, vm) => vm.delegate(stack.pop()),
    ];
    launcher.ops.push(...ops);
    const frame = new Frame(launcher, new Scope(undefined, new Map()), args);
    frame.stack.push({ kind: 'start' });
    return [frame];
  }

  private get top(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** What the thread has yielded. It stays on the stack until it is answered. */
  get request(): unknown {
    return this.top.stack.at(-1);
  }

  /** Answers the request, and runs to the next. */
  resume(response: unknown): void {
    this.top.stack.splice(-1, 1, response);
    this.run(0);
  }

  /** Calls a function that takes no step. */
  call(callee: unknown, self: unknown, args: unknown[]): unknown {
    return this.completed(() => this.invoke(callee, self, args));
  }

  private completed(start: () => void): unknown {
    const [depth, outer] = [this.frames.length, this.activation];
    this.activation = ++this.activations;
    try {
      start();
      this.run(depth);
    } finally {
      this.activation = outer;
    }
    return this.top.stack.pop();
  }

  run(depth: number): void {
    for (this.paused = false; !this.paused && this.frames.length > depth; ) {
      const frame = this.top;
      if (this.fuel-- === 0 || this.frames.length > MAX_DEPTH) refuse('runs on and on without taking a step');
      try {
        frame.code.ops[frame.pc++](frame, this);
      } catch (error) {
        if (!(error instanceof Thrown)) throw error;
        const at = this.frames.findLastIndex(({ handlers }) => handlers.length > 0);
        if (at < depth) throw error;
        this.frames.length = at + 1;
        const { pc, scope, height } = this.top.handlers.pop() as Frame['handlers'][0];
        Object.assign(this.top, { pc, scope }).stack.splice(height, Infinity, error.value);
      }
    }
  }

  yield(): void {
    this.paused = true;
  }

  return(value: unknown): void {
    this.frames.pop();
    this.top.stack.push(value);
  }

  /** A generator function has bound its parameters. */
  suspend(frame: Frame): void {
    frame.waiting = true;
    this.return(frame);
  }

  delegate(generator: unknown): void {
    if (!(generator instanceof Frame && generator.waiting))
      refuse('applies yield* to something that is no new generator');
    generator.waiting = false;
    this.frames.push(generator);
  }

  /** Starts a call, whose result will be pushed on the caller's stack. */
  invoke(callee: unknown, self: unknown, args: unknown[]): void {
    const builtin = builtinFor(callee);
    if (args.length > (builtin?.most ?? Infinity))
      refuse(`gives ${(callee as Callable).name}() an argument that a proof cannot follow`);
    if (builtin?.native) this.top.stack.push(builtin.native(this, self, args));
    else if (builtin?.instead)
      this.invoke(this.host.adopt(builtin.instead), undefined, builtin.method ? [self, ...args] : args);
    else if (callee instanceof Closure) this.enter(callee.code, callee.scope, args, { this: self });
    else if (typeof callee !== 'function') refuse('calls something that is no function');
    else if (callee.name.startsWith('bound ')) {
      const [target, receiver, given] = this.host.adopt(closureOf(callee as Callable).bound ?? []);
      this.invoke(target, receiver, [...((given ?? []) as unknown[]), ...args]);
    } else {
      const { body, fields } = this.host.compile(callee as Callable);
      if (fields || !body) refuse('calls a class without new');
      this.enter(body, undefined, args, { this: self, super: this.host.homes.get(callee) });
    }
  }

  private enter(code: Code, outer: Scope | undefined, args: unknown[], own: Record<string, unknown>): void {
    const variables = new Map(code.arrow ? [] : Object.entries({ super: undefined, ...own }));
    this.frames.push(new Frame(code, new Scope(outer, variables), args));
  }

  construct(kind: unknown, args: unknown[], target = kind): unknown {
    const maker = builtinFor(kind)?.construct;
    if (maker && kind === target) return this.call(this.host.adopt(maker), undefined, args);
    if (typeof kind !== 'function') refuse('applies new to something that is no class');
    const { body, derived } = this.host.compile(kind as Callable);
    const fresh = (): unknown =>
      derived
        ? this.construct(Object.getPrototypeOf(kind), args, target)
        : Object.create((target as Callable).prototype);
    const self = body && derived ? UNDECLARED : this.withFields(kind as Callable, fresh());
    if (!body) return self;
    let scope: Scope | undefined;
    const result = this.completed(() => {
      this.enter(body, undefined, args, { this: self, super: kind.prototype, class: kind, new: target });
      scope = this.top.scope;
    });
    return isObject(result) ? result : scope?.variables.get('this');
  }

  /** `super(...)` */
  constructBase(frame: Frame, args: unknown[]): unknown {
    const [kind, target] = ['class', 'new'].map((name) => this.lookUp(frame, name) as Callable);
    const self = this.construct(Object.getPrototypeOf(kind), args, target);
    this.scopeWith(frame, 'this').variables.set('this', self);
    return this.withFields(kind, self);
  }

  private withFields(kind: Callable, self: unknown): unknown {
    const { fields } = this.host.compile(kind);
    if (fields) this.completed(() => this.enter(fields, undefined, [], { this: self, super: kind.prototype }));
    return self;
  }

  /** The object whose prototype `super` means. */
  homeOf(frame: Frame): unknown {
    return this.lookUp(frame, 'super') ?? refuse('uses super outside a class');
  }

  scopeWith(frame: Frame, name: string): Scope {
    return (
      declaring(frame.scope, name) ?? refuse(`assigns to ${name}, which is neither in a cell nor in its transaction`)
    );
  }

  lookUp({ scope, code }: Frame, name: string): unknown {
    const variables = declaring(scope, name)?.variables;
    const value = variables ? variables.get(name) : this.host.captured(code.source, name);
    return value === UNDECLARED ? refuse(`uses ${name} before it is initialised`) : value;
  }

  /** The result of one of JavaScript's own operations, on operands that hold no symbols. */
  computed(operation: () => unknown): unknown {
    let result: unknown;
    try {
      result = operation();
    } catch (error) {
      refuse(`throws ${error}`);
    }
    if (Number.isNaN(result)) refuse('computes NaN');
    if (typeof result === 'number') this.world.counted(this.top.code.ops[this.top.pc - 1], result);
    return result;
  }
}

const declaring = (scope: Scope | undefined, name: string): Scope | undefined =>
  !scope || scope.variables.has(name) ? scope : declaring(scope.parent, name);
