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
  type Message,
  reply,
  send,
  withAgent,
  withEntry,
  writeBack,
} from './state.js';

const DIRECTORY = 'directory';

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
    this.actors = [...program.map((_, a) => `${isCpu(a) ? 'CPU' : 'GPU'} ${(a >> 1) + 1}`), DIRECTORY];
    this.initial = {
      agents: program.map(() => ({
        pc: 0,
        stalled: null,
        asking: false,
        permissions,
        l2: empty,
        inbox: [],
        outbox: [],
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
        // The stalled access happens in the same step, or two writers could take the region from each other for ever.
        const { action, next } = this.access(this.takeGrant(taken, a, message), a, agent.stalled as Access);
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
    for (const [a, { asking, stalled, outbox }] of chip.agents.entries()) {
      if (outbox.length > 0) {
        const next = this.takeAcknowledgement(withAgent(chip, a, { outbox: outbox.slice(1) }), a, outbox[0]);
        yield { actor, action: `acknowledged by ${this.actors[a]}`, next };
      }
      if (asking && stalled && !chip.directory[this.regionOf(stalled)].busy) {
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

  /** Anything may be evicted at any time, which covers every capacity and replacement policy. */
  private *evictions(chip: Chip): Iterable<Transition<Chip>> {
    const { regions, blocks } = this.layout;
    // An agent with dirty data has the region in X, and so may go straight to memory.
    const evict = (a: number, victims: readonly number[]): Chip =>
      writeBack(this.lower(chip, a, victims, 'I'), this.dirty(chip.agents[a], victims));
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
    const { l2, permissions } = chip.agents[a];
    if (l2[block]) return [l2[block].value, chip];
    const value = this.unwritten(chip.agents[a], block) ?? chip.l3[block] ?? chip.memory[block];
    const l3 = permissions[this.layout.blocks[block].region] === 'S' ? chip.l3.with(block, value) : chip.l3;
    return [value, withAgent({ ...chip, l3 }, a, { l2: l2.with(block, { value, dirty: false }) })];
  }

  /** After a downgrade an agent may still read, while memory lacks the data in its acknowledgement. */
  protected unwritten({ outbox }: Agent, block: number): number | undefined {
    return outbox.flatMap(({ dirty }) => dirty).findLast((line) => line.block === block)?.value;
  }

  protected write(chip: Chip, a: number, block: number, value: number): Chip {
    const cached = withAgent(chip, a, { l2: chip.agents[a].l2.with(block, { value, dirty: isCpu(a) }) });
    return isCpu(a) ? cached : writeBack(cached, [{ block, value }]);
  }

  protected takeProbe(chip: Chip, a: number, { region, permission: keeps }: Message): Chip {
    const [agent, victims] = [chip.agents[a], this.probedBlocks(chip, region)];
    const permissions = agent.permissions[region] === 'I' ? agent.permissions : agent.permissions.with(region, keeps);
    const lowered = withAgent(this.lower(chip, a, victims, keeps), a, { permissions });
    return reply(lowered, a, { region, keeps, dirty: this.dirty(agent, victims) });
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

  protected takeAcknowledgement(chip: Chip, a: number, { region, keeps, dirty }: Acknowledgement): Chip {
    const { holders, busy } = chip.directory[region];
    return withEntry(writeBack(chip, dirty), region, {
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

  /** Drops these blocks, or under S keeps them clean. */
  private lower(chip: Chip, a: number, victims: readonly number[], keeps: Permission): Chip {
    const l2 = chip.agents[a].l2.map((line, block) => {
      if (!line || !victims.includes(block)) return line;
      return keeps === 'I' ? null : { ...line, dirty: false };
    });
    return withAgent(chip, a, { l2 });
  }

  private dirty({ l2 }: Agent, blocks: readonly number[]): Acknowledgement['dirty'] {
    return blocks.flatMap((block) => (l2[block]?.dirty ? [{ block, value: l2[block].value }] : []));
  }

  private regionOf({ block }: Access): number {
    return this.layout.blocks[block].region;
  }

  private blocksOf(region: number): number[] {
    return [...this.layout.blocks.keys()].filter((block) => this.layout.blocks[block].region === region);
  }
}
