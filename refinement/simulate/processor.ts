// Runs threads forward in simulated time, once and with no way back. Each has a core of its own, and a step takes one unit.
import { show } from '../../hw/machine/data.js';
import { ModelError, modelCode } from '../../hw/machine/errors.js';
import type { Instruction, Steps } from '../../hw/machine/instructions.js';
import { CYCLES } from '../../impl/parts/cycles.js';
import { Agenda } from './agenda.js';
import { Caches } from './caches.js';
import { type Access, Blocked, Memory } from './memory.js';
import type { Random } from './random.js';

type Step = Access | Extract<Instruction, { kind: 'choose' }>;

export interface Core {
  readonly name: string;
  readonly code: Steps;
  /** Hears each event, and says how long the thread rests after it: Infinity for until `resume`. */
  readonly emitted: (event: unknown) => number;
  /** The step that it takes at its next turn. */
  next?: Step;
  /** The response to a step that took longer than one unit, for its next turn. */
  response?: unknown;
  blocked?: Blocked;
  done?: boolean;
}

/** Between two steps, no model that ends has this many instructions that are none. */
const MAX_LOCAL = 100_000;

export class Processor {
  now = 0;
  steps = 0;
  private readonly agenda = new Agenda<Core>();
  private readonly waiting = new Map<string, Set<Core>>();
  private readonly memory: Memory;
  private running?: Core;
  /** When the step that is being executed is done. */
  private done = 0;

  /** `miss` is the time that it takes to fetch a cell from another core's cache. */
  constructor(
    private readonly random: Random,
    miss = 0,
  ) {
    const caches = new Caches<Core | undefined>(miss);
    const touched = (name: string, writes: boolean): void => {
      this.done = caches.access(this.running, name, writes, this.done);
    };
    this.memory = new Memory((name) => this.wake(name), miss > 0 ? touched : undefined);
  }

  /** Starts a thread, or ends its rest. */
  resume(core: Core, after = 0): void {
    this.agenda.add(this.now + after, core);
  }

  /** Gives a turn to the thread that is due, and returns it. There is none when nothing can move. */
  turn(): Core | undefined {
    const due = this.agenda.take();
    if (!due) return undefined;
    const core = due.item;
    this.now = due.time;
    this.done = due.time;
    this.running = core;
    modelCode(core.name, () => {
      const response = core.next ? this.execute(core.next) : core.response;
      if (response instanceof Blocked) return this.block(core, response);
      if (core.next) this.steps++;
      core.next = undefined;
      const stalls = this.done > this.now;
      core.response = stalls ? response : undefined;
      if (stalls) this.agenda.add(this.done, core);
      else this.advance(core, response);
    });
    return core;
  }

  private execute(step: Step): unknown {
    if (step.kind === 'rmw' && step.unfenced) return this.device(step);
    if (step.kind !== 'choose') return this.memory.execute(step);
    if (step.options.length === 0) throw new ModelError('choose() takes at least 1 option');
    return this.random.below(step.options.length);
  }

  /** No cache holds a device. The cycle counter shows the time, and whoever moves it on sleeps until then. */
  private device(step: Extract<Step, { kind: 'rmw' }>): unknown {
    const isClock = step.cell?.name === CYCLES.name;
    const response = isClock ? this.now : this.memory.execute(step);
    this.done = isClock ? (step.update(this.now as never) as number) : this.now;
    return response;
  }

  /** Runs the thread up to its next step or rest. */
  private advance(core: Core, first: unknown): void {
    let response = first;
    for (let count = 0; count < MAX_LOCAL; count++) {
      const { done, value: instruction } = core.code.next(response);
      response = undefined;
      if (done) {
        core.done = true;
        return;
      }
      switch (instruction?.kind) {
        case 'loop':
        case 'checkpoint':
          continue;
        case 'branch':
          response = this.random.below(instruction.ways);
          continue;
        case 'emit': {
          const rest = core.emitted(instruction.event);
          if (rest === 0) continue;
          if (rest < Infinity) this.resume(core, rest);
          return;
        }
        case 'load':
        case 'store':
        case 'cas':
        case 'rmw':
        case 'await':
        case 'atomic':
        case 'fence':
        case 'choose':
          core.next = instruction;
          this.resume(core, 1);
          return;
        default:
          // A new kind of instruction must be given a case here before this compiles.
          instruction satisfies never;
          throw new ModelError(`${core.name} yielded something that is no instruction: write yield*, not yield`);
      }
    }
    throw new ModelError(`${core.name} spins: it goes round a loop that takes no step`);
  }

  private block(core: Core, blocked: Blocked): void {
    core.blocked = blocked;
    for (const name of blocked.cells) this.waiting.set(name, (this.waiting.get(name) ?? new Set()).add(core));
  }

  /** Each looks again after a random part of a step, so that no thread always wins a lock. */
  private wake(name: string): void {
    const cores = this.waiting.size > 0 && this.waiting.get(name);
    if (!cores) return;
    for (const core of cores) {
      for (const other of core.blocked?.cells ?? []) {
        this.waiting.get(other)?.delete(core);
        if (this.waiting.get(other)?.size === 0) this.waiting.delete(other);
      }
      core.blocked = undefined;
      this.resume(core, this.random.uniform());
    }
  }
}

/** What a thread that cannot move is waiting for. */
export const waitsFor = ({ name, blocked }: Core): string =>
  `${name} waits for ${blocked?.cells.slice(0, 4).map(show).join(' or ') || 'nothing that can change'}`;
