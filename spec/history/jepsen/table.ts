// The transactions of a Jepsen log, as columns. Objects are made only of those that are asked for.
import * as E from 'fp-ts/lib/Either.js';
import { NONE } from '../../columns.js';
import type { Checked } from '../../errors.js';
import { excerpt } from '../../text.js';
import { type TransactionWorkload, unknownOperation, WORKLOADS } from '../formats/workloads.js';
import type { Access, Event, History, Key, Status, Transaction, Transactions, TxId, Value } from '../history.js';
import { type Calls, mismatch, outcomeOf } from './calls.js';
import { FAIL, INFO, isPair, OK } from './entries.js';
import { NIL, PART_NAMES, type Parts, READ } from './parts.js';

/** Times are places in the run, and a transaction's id is the time of its start. */
export class Table implements Transactions {
  readonly length: number;
  readonly parts: Parts;
  readonly start: Int32Array;
  /** Infinity if the outcome is unknown. */
  readonly end: Float64Array;
  /** The entry that has the parts of each. */
  readonly source: Int32Array;
  private readonly indexAt: Int32Array;
  /** Each independent history has sessions of its own, numbered this far apart. */
  private readonly stride: number;

  constructor(
    readonly calls: Calls,
    readonly lists: boolean,
    readonly init: ReadonlyMap<Key, Value>,
  ) {
    const { entries, invocation, completion, place } = calls;
    this.length = invocation.length;
    this.parts = entries.parts;
    this.start = new Int32Array(this.length);
    this.end = new Float64Array(this.length);
    this.source = new Int32Array(this.length);
    this.indexAt = new Int32Array(place.length).fill(NONE);
    let greatest = 0;
    for (let t = 0; t < this.length; t++) {
      const outcome = outcomeOf(calls, t);
      this.start[t] = place[invocation[t]];
      this.end[t] = outcome === INFO ? Infinity : place[completion[t]];
      this.source[t] = outcome === OK ? completion[t] : invocation[t];
      this.indexAt[this.start[t]] = t;
      greatest = Math.max(greatest, entries.process.data[invocation[t]]);
    }
    this.stride = 10 ** String(greatest).length;
  }

  indexOf(id: TxId): number {
    return this.indexAt[id] ?? NONE;
  }

  status(t: number): Status {
    const outcome = outcomeOf(this.calls, t);
    return outcome === OK ? 'committed' : outcome === FAIL ? 'aborted' : 'commit-pending';
  }

  process(t: number): number | undefined {
    const { parts } = this;
    const entry = this.source[t];
    const history = parts.count(entry) > 0 ? parts.historyOf[parts.key.data[parts.first.data[entry]]] : NONE;
    const process = this.calls.entries.process.data[entry];
    return process === NONE ? undefined : process + Math.max(0, history) * this.stride;
  }

  /** Only a transaction that has committed shows what it read. */
  at(t: number): Transaction {
    const { parts, lists } = this;
    const entry = this.source[t];
    const start = this.start[t];
    const end = this.end[t];
    const status = this.status(t);
    const accesses: Access[] = [];
    for (let part = parts.first.data[entry]; part < parts.first.data[entry + 1]; part++) {
      const reads = parts.kind.data[part] <= READ;
      if (reads && status !== 'committed') continue;
      accesses.push({
        type: reads ? 'read' : lists ? 'append' : 'write',
        key: parts.keys[parts.key.data[part]],
        value: reads && lists ? null : parts.decode(parts.whole(part)),
        list: reads && lists ? parts.list(part) : undefined,
        invoked: start,
        returned: reads ? end : start,
      });
    }
    return { id: start, process: this.process(t), status, accesses, start, tried: start, end };
  }

  /** As events: all transactions, or the `chosen` ones in order, each as `view` shows it. */
  history(chosen: Iterable<number> = this.start.keys(), view = (t: number): Transaction => this.at(t)): History {
    const { entries, invocation, completion } = this.calls;
    const [events, lines, init]: [Event[], number[], Map<Key, Value>] = [[], [], new Map()];
    const add = (entry: number, first: Event, second?: Event): void => {
      lines[events.push(first) - 1] = entries.line.data[entry];
      if (second) lines[events.push(second) - 1] = entries.line.data[entry];
    };
    const all = [...chosen];
    const ends: (readonly [t: number, end: Event])[] = [];
    const endBefore = (time: number): void => {
      for (let last = ends.at(-1); last && this.end[last[0]] < time; last = ends.at(-1)) {
        add(completion[last[0]], last[1]);
        ends.pop();
      }
    };
    for (const t of all) {
      const { id: tx, process, status, accesses } = view(t);
      const ok: Event = { type: 'ok', tx };
      endBefore(tx);
      add(invocation[t], { type: 'begin', tx, ...(process !== undefined && { process }) }, ok);
      for (const { type, key, value, list } of accesses) {
        if (this.init.has(key)) init.set(key, this.init.get(key) as Value);
        if (type !== 'read') add(this.source[t], { type, tx, key, value }, ok);
        else
          add(
            this.source[t],
            { type, tx, key },
            list ? { type: 'list', tx, values: list } : { type: 'value', tx, value },
          );
      }
      add(invocation[t], { type: 'tryCommit', tx });
      if (status === 'committed' || status === 'aborted')
        ends.splice(ends.findLastIndex(([u]) => this.end[u] > this.end[t]) + 1, 0, [t, { type: status, tx }]);
    }
    endBefore(Infinity);
    return { init, events, lines, coarse: true };
  }
}

/** How a completion's parts differ from its invocation's. One that did not succeed may stop short. */
function difference(parts: Parts, invocation: number, completion: number, succeeded: boolean): string | undefined {
  const { first, kind, key } = parts;
  const count = parts.count(completion);
  if (count > parts.count(invocation) || (succeeded && count < parts.count(invocation)))
    return `it has ${count} of ${parts.count(invocation)} parts`;
  for (let i = 0; i < count; i++) {
    const asked = first.data[invocation] + i;
    const done = first.data[completion] + i;
    const same = kind.data[asked] === kind.data[done] && key.data[asked] === key.data[done];
    if (!same || (kind.data[asked] > READ && parts.whole(asked) !== parts.whole(done))) return `part ${i + 1} differs`;
  }
  return undefined;
}

const isEmpty = (value: unknown): boolean => Array.isArray(value) && value.length === 0;

/** The calls, if each is a transaction of the workload, and completes as it was invoked. */
export function transactionCalls(calls: Calls, workload: TransactionWorkload): Checked<Calls> {
  const { entries, invocation, completion } = calls;
  const { parts } = entries;
  const [reading, writing] = WORKLOADS[workload].map((name) => PART_NAMES.indexOf(name));
  for (let t = 0; t < invocation.length; t++) {
    const succeeded = outcomeOf(calls, t) === OK;
    const entry = succeeded ? completion[t] : invocation[t];
    const value = entries.value[entry];
    if (parts.count(entry) === 0 && !isEmpty(isPair(value) ? value[1] : value)) {
      const named = [value, isPair(value) && value[1]].flatMap((each) => (Array.isArray(each) ? each : []));
      const stranger = named.find(
        (part) => Array.isArray(part) && typeof part[0] === 'string' && !PART_NAMES.includes(part[0] as 'r'),
      );
      return entries.refuse(
        entry,
        stranger ? unknownOperation(stranger[0], workload) : 'the value should be a list of [operation key value]',
      );
    }
    for (let part = parts.first.data[entry]; part < parts.first.data[entry + 1]; part++) {
      const kind = parts.kind.data[part];
      if (kind !== reading && kind !== writing)
        return entries.refuse(entry, unknownOperation(PART_NAMES[kind], workload));
      if (
        workload === 'list-append' &&
        succeeded &&
        kind === reading &&
        parts.size.data[part] === NONE &&
        parts.value.data[part] !== NIL
      )
        return entries.refuse(entry, `a read of the list ${excerpt(parts.keys[parts.key.data[part]])} returns no list`);
    }
    // An invocation without a value leaves it to the client to make up the transaction.
    const asked = parts.count(invocation[t]) > 0 || isEmpty(entries.value[invocation[t]]);
    const how = asked && completion[t] !== NONE && difference(parts, invocation[t], completion[t], succeeded);
    if (how) return mismatch(entries, invocation[t], completion[t], how);
  }
  return E.right(calls);
}
