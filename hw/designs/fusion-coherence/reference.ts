// Pei, Kim, Gaudiot and Xiong, "Fusion Coherence", section 4.3. The paper follows one write miss and sketches a read.
// Ours: the states, acknowledgements, downgrades, FIFO channels, blocking agents and every eviction.
import { covers, lastWritten, observe, type Permission } from '../../../spec/systems/coherence.js';
import type { Listing, Rules, Transition } from '../../machine/protocol.js';
import { type Access, type Layout, layoutOf } from './program.js';
import {
  type Acknowledgement,
  type Agent,
  type Busy,
  type Chip,
  type Line,
  type Message,
  reply,
  send,
  withAgent,
  withEntry,
  writeBack,
} from './state.js';

const [DIRECTORY, MEMORY] = ['directory', 'memory'];

/** CPUs and GPUs alternate. A CPU writes back, and a GPU writes through. */
const isCpu = (a: number): boolean => a % 2 === 0;

const needs = ({ write }: Access): Permission => (write ? 'X' : 'S');

export class Fusion implements Rules<Chip> {
  readonly actors: readonly string[];
  readonly initial: Chip;
  readonly layout: Layout;

  constructor(program: Listing) {
    this.layout = layoutOf(program);
    const { regions, blocks } = this.layout;
    const [permissions, empty] = [regions.map((): Permission => 'I'), blocks.map(() => null)];
    this.actors = [...program.map((_, a) => `${isCpu(a) ? 'CPU' : 'GPU'} ${(a >> 1) + 1}`), DIRECTORY, MEMORY];
    this.initial = {
      agents: program.map(() => ({
        pc: 0,
        stalled: null,
        asking: false,
        permissions,
        l2: empty,
        inbox: [],
        outbox: [],
        draining: [],
      })),
      directory: regions.map(() => ({ holders: program.map(() => 'I'), busy: null })),
      l3: empty,
      memory: blocks.map(() => 0),
      witness: { latest: {} },
    };
  }

  *transitions(chip: Chip): Iterable<Transition<Chip>> {
    for (const a of chip.agents.keys()) yield* this.agentSteps(chip, a);
    yield* this.directorySteps(chip);
    yield* this.memorySteps(chip);
    if (chip.agents.some(({ pc, stalled }, a) => stalled || pc < this.layout.code[a].length))
      yield* this.evictions(chip);
  }

  waiting({ agents }: Chip): string[] {
    return agents.flatMap(({ stalled }, a) =>
      stalled
        ? [`${this.actors[a]} waits for ${this.layout.regions[this.regionOf(stalled)]} in ${needs(stalled)}`]
        : [],
    );
  }

  private *agentSteps(chip: Chip, a: number): Iterable<Transition<Chip>> {
    const [actor, agent] = [this.actors[a], chip.agents[a]];
    const { regions, blocks, code } = this.layout;
    for (const message of this.deliverable(agent)) {
      const taken = withAgent(chip, a, { inbox: agent.inbox.toSpliced(agent.inbox.indexOf(message), 1) });
      const what = `${regions[message.region]} in ${message.permission}`;
      if (message.kind === 'probe') {
        yield { actor, action: `probed: leave ${what}`, next: this.takeProbe(taken, a, message) };
      } else {
        const { action, next } = this.resume(this.takeGrant(taken, a, message), a, agent.stalled as Access);
        yield { actor, action: `granted ${what}; ${action}`, next };
      }
    }
    if (agent.stalled) return;
    for (const access of code[a][agent.pc] ?? []) {
      if (access === 'stop') yield { actor, action: 'stop', next: withAgent(chip, a, { pc: code[a].length }) };
      else if (this.permitted(agent, access)) yield this.access(withAgent(chip, a, { pc: agent.pc + 1 }), a, access);
      else {
        const next = withAgent(chip, a, { pc: agent.pc + 1, stalled: access, asking: true });
        yield { actor, action: `request ${needs(access)} for ${blocks[access.block].name}`, next };
      }
    }
  }

  private *directorySteps(chip: Chip): Iterable<Transition<Chip>> {
    const [actor, { regions }] = [DIRECTORY, this.layout];
    for (const [a, agent] of chip.agents.entries()) {
      const { asking, stalled, outbox } = agent;
      if (outbox.length > 0 && this.mayAcknowledge(agent, outbox[0].region)) {
        const next = this.takeAcknowledgement(withAgent(chip, a, { outbox: outbox.slice(1) }), a, outbox[0]);
        yield { actor, action: `acknowledged by ${this.actors[a]}`, next };
      }
      if (
        asking &&
        stalled &&
        this.mayAsk(agent, this.regionOf(stalled)) &&
        !chip.directory[this.regionOf(stalled)].busy
      ) {
        const request = { agent: a, wants: needs(stalled) };
        const next = this.probe(withAgent(chip, a, { asking: false }), this.regionOf(stalled), request);
        yield { actor, action: `accept the request of ${this.actors[a]}`, next };
      }
    }
    for (const [region, { busy }] of chip.directory.entries()) {
      if (!busy || !this.ready(busy)) continue;
      const [freed, { request }] = [withEntry(chip, region, { busy: null }), busy];
      if (!request) yield { actor, action: `free ${regions[region]}`, next: freed };
      else {
        const action = `grant ${regions[region]} in ${request.wants} to ${this.actors[request.agent]}`;
        yield { actor, action, next: this.grant(freed, region, request.agent, request.wants) };
      }
    }
  }

  private *memorySteps(chip: Chip): Iterable<Transition<Chip>> {
    for (const [a, { draining }] of chip.agents.entries()) {
      if (draining.length === 0) continue;
      const [{ block, value }, ...rest] = draining;
      const next = withAgent({ ...chip, memory: chip.memory.with(block, value) }, a, { draining: rest });
      yield { actor: MEMORY, action: `store ${this.layout.blocks[block].name} := ${value}`, next };
    }
  }

  /** An acknowledgement leaves only when the region's data has reached memory. */
  protected mayAcknowledge(agent: Agent, region: number): boolean {
    return this.drained(agent, region);
  }

  /** So does a request, since the grant replaces what the directory has on record for the agent. */
  protected mayAsk(agent: Agent, region: number): boolean {
    return this.drained(agent, region);
  }

  private drained({ draining }: Agent, region: number): boolean {
    return draining.every((data) => this.regionOf(data) !== region);
  }

  /** Anything may be evicted at any time, which covers every capacity and replacement policy. */
  private *evictions(chip: Chip): Iterable<Transition<Chip>> {
    const { regions, blocks } = this.layout;
    const evict = (a: number, victims: readonly number[]): Chip => this.lower(chip, a, victims, 'I');
    for (const [a, { l2, permissions }] of chip.agents.entries()) {
      const actor = this.actors[a];
      for (const [block, { name }] of blocks.entries())
        if (l2[block]) yield { actor, action: `evict ${name}`, next: evict(a, [block]) };
      for (const [region, name] of regions.entries()) {
        if (permissions[region] === 'I') continue;
        const next = withAgent(evict(a, this.blocksOf(region)), a, { permissions: permissions.with(region, 'I') });
        yield { actor, action: `evict ${name}`, next };
      }
    }
    for (const [block, { name }] of blocks.entries())
      if (chip.l3[block] !== null)
        yield { actor: DIRECTORY, action: `evict ${name} from L3`, next: { ...chip, l3: chip.l3.with(block, null) } };
    for (const [region, { busy, holders }] of chip.directory.entries())
      if (!busy && holders.some((held) => held !== 'I'))
        yield { actor: DIRECTORY, action: `evict ${regions[region]}`, next: this.probe(chip, region, null) };
  }

  protected deliverable({ inbox }: Agent): readonly Message[] {
    return inbox.slice(0, 1);
  }

  protected permitted(agent: Agent, access: Access): boolean {
    return covers(agent.permissions[this.regionOf(access)], needs(access));
  }

  /** The stalled access happens in the step of its grant, or else the region could be lost again first, for ever. */
  protected resume(chip: Chip, a: number, stalled: Access): Transition<Chip> {
    return this.access(chip, a, stalled);
  }

  /** A block's writes store 1, 2, 3 and so on, so that no stale value looks fresh. */
  private access(chip: Chip, a: number, { write, block }: Access): Transition<Chip> {
    const [actor, { name }] = [this.actors[a], this.layout.blocks[block]];
    const fresh = lastWritten(chip.witness, name) + 1;
    const [value, next] = write ? [fresh, this.write(chip, a, block, fresh)] : this.read(chip, a, block);
    return {
      actor,
      action: write ? `write ${name} := ${value}` : `read ${name} = ${value}`,
      next: { ...next, witness: observe(chip.witness, { cache: actor, write, block: name, value }) },
    };
  }

  protected read(chip: Chip, a: number, block: number): [number, Chip] {
    const { permissions } = chip.agents[a];
    const hit = this.lookUp(chip.agents[a], block);
    if (hit) return [hit.value, chip];
    const value = this.unwritten(chip.agents[a], block) ?? chip.l3[block] ?? chip.memory[block];
    const l3 = permissions[this.layout.blocks[block].region] === 'S' ? chip.l3.with(block, value) : chip.l3;
    return [value, this.fill({ ...chip, l3 }, a, block, { value, dirty: false })];
  }

  protected lookUp({ l2 }: Agent, block: number): Line | null {
    return l2[block];
  }

  protected fill(chip: Chip, a: number, block: number, line: Line): Chip {
    return withAgent(chip, a, { l2: chip.agents[a].l2.with(block, line) });
  }

  /** A miss must find the agent's own data that has not yet reached memory. */
  protected unwritten({ draining }: Agent, block: number): number | undefined {
    return draining.findLast((line) => line.block === block)?.value;
  }

  protected write(chip: Chip, a: number, block: number, value: number): Chip {
    const cached = this.fill(chip, a, block, { value, dirty: isCpu(a) });
    return isCpu(a) ? cached : writeBack(cached, a, [{ block, value }]);
  }

  protected takeProbe(chip: Chip, a: number, { region, permission: keeps }: Message): Chip {
    const [agent, victims] = [chip.agents[a], this.probedBlocks(chip, region)];
    const permissions = agent.permissions[region] === 'I' ? agent.permissions : agent.permissions.with(region, keeps);
    const lowered = withAgent(this.lower(chip, a, victims, keeps), a, { permissions });
    return reply(lowered, a, { region, keeps });
  }

  protected probedBlocks(_: Chip, region: number): readonly number[] {
    return this.blocksOf(region);
  }

  protected takeGrant(chip: Chip, a: number, { region, permission }: Message): Chip {
    return withAgent(chip, a, { stalled: null, permissions: chip.agents[a].permissions.with(region, permission) });
  }

  /** Makes the entry busy, and probes whoever holds more than the request leaves to others. */
  private probe(chip: Chip, region: number, request: Busy['request']): Chip {
    const permission = this.leftToOthers(request?.wants ?? 'X');
    const awaited = chip.directory[region].holders.flatMap((held, a) =>
      a === request?.agent || covers(permission, held) ? [] : [a],
    );
    const busy = withEntry(chip, region, { busy: { request, awaited } });
    return awaited.reduce((next, a) => send(next, a, { kind: 'probe', region, permission }), busy);
  }

  protected leftToOthers(wants: Permission): Permission {
    return wants === 'X' ? 'I' : 'S';
  }

  protected takeAcknowledgement(chip: Chip, a: number, { region, keeps }: Acknowledgement): Chip {
    const { holders, busy } = chip.directory[region];
    return withEntry(chip, region, {
      holders: holders.with(a, keeps),
      busy: busy && { ...busy, awaited: busy.awaited.filter((other) => other !== a) },
    });
  }

  protected ready({ awaited }: Busy): boolean {
    return awaited.length === 0;
  }

  protected grant(chip: Chip, region: number, a: number, permission: Permission): Chip {
    const cleared = permission === 'X' ? this.clearL3(chip, region) : chip;
    const recorded = withEntry(cleared, region, { holders: chip.directory[region].holders.with(a, permission) });
    return send(recorded, a, { kind: 'grant', region, permission });
  }

  protected clearL3(chip: Chip, region: number): Chip {
    return { ...chip, l3: chip.l3.map((value, block) => (this.layout.blocks[block].region === region ? null : value)) };
  }

  private lower(chip: Chip, a: number, victims: readonly number[], keeps: Permission): Chip {
    return victims.reduce((next, block) => {
      const line = this.lookUp(next.agents[a], block);
      return line ? this.surrender(next, a, block, line, keeps) : next;
    }, chip);
  }

  /** Writes a line back if it is dirty. It is then dropped, or under S kept clean. */
  protected surrender(chip: Chip, a: number, block: number, { value, dirty }: Line, keeps: Permission): Chip {
    const l2 = chip.agents[a].l2.with(block, keeps === 'I' ? null : { value, dirty: false });
    return writeBack(withAgent(chip, a, { l2 }), a, dirty ? [{ block, value }] : []);
  }

  private regionOf({ block }: { readonly block: number }): number {
    return this.layout.blocks[block].region;
  }

  private blocksOf(region: number): number[] {
    return [...this.layout.blocks.keys()].filter((block) => this.layout.blocks[block].region === region);
  }
}
