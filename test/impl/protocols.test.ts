// The claims show that these algorithms are safe, as they would also be if they aborted or waited without need.
// Here each is held to the steps of its protocol.
import { describe, expect, test } from 'vitest';
import { ABORT } from '../../dist/hw/machine/tm.js';
import { norec } from '../../dist/impl/norec/reference.js';
import { tl2 } from '../../dist/impl/tl2/reference.js';
import { bitToken, clhToken, irrevocable } from '../../dist/impl/tlrw/irrevocable.js';
import { tlrw } from '../../dist/impl/tlrw/reference.js';
import { bitLock, casless, caslessMixed, ioMux, unslotted } from '../../dist/impl/tlrw/variants.js';

const show = (value) => (typeof value?.v === 'number' ? `v${value.v}${value.locked ? ' locked' : ''}` : value);

/**
 * The steps of one attempt at a program such as `rx wy`, with its commit. `found` has what other threads leave in a
 * cell before each step on it. It also has, under `choose`, what each choice takes.
 */
function steps(model, program, found = {}, context = {}) {
  const tx = model.transaction({ thread: 1, threads: 2, local: {}, ...context });
  const [memory, trace] = [new Map(), []];
  function execute({ kind, cells, cell = cells?.[0], value, expected, update, ready, options }) {
    if (kind === 'loop') return undefined;
    if (trace.length > 100) throw new Error('the attempt does not end');
    if (!cell) return trace.push(kind) && options?.indexOf(found.choose.shift());
    if (found[cell.name]?.length) memory.set(cell.name, found[cell.name].shift());
    const old = memory.has(cell.name) ? memory.get(cell.name) : cell.initial;
    const fails = kind === 'cas' ? old !== expected : ready && !ready(old);
    const written = fails ? undefined : update ? update(old) : value;
    if (written !== undefined) memory.set(cell.name, written);
    trace.push(`${kind} ${cell.name}${fails ? ' fails' : written === undefined ? '' : `=${show(written)}`}`);
    return kind === 'cas' ? !fails : old;
  }
  function run(code) {
    for (let next = code?.next(); next && !next.done; ) next = code.next(execute(next.value));
  }
  try {
    run(tx.begin?.());
    for (const [op, key] of program.split(' ')) run(op === 'r' ? tx.read(key) : tx.write(key, 7));
    run(tx.commit());
  } catch (signal) {
    if (signal !== ABORT) throw signal;
    trace.push('abort');
    run(tx.rollback?.());
  }
  return trace.join('; ');
}

const protocol = (...parts) => parts.join('; ');

describe('TL2', () => {
  const READ = 'load clock; load lock[x]; load x; load lock[x]';
  const [free, locked] = [false, true].map((locked) => (v) => ({ v, locked }));

  test('a reader commits without a step', () => {
    expect(steps(tl2, 'rx')).toBe(READ);
  });

  test('a writer validates only if another has ticked since it began', () => {
    expect(steps(tl2, 'rx wy')).toBe(protocol(READ, 'rmw lock[y]=v0 locked; rmw clock=1; store y=7; store lock[y]=v1'));
    expect(steps(tl2, 'rx wx', { clock: [0, 1] })).toBe(
      protocol(READ, 'rmw lock[x]=v0 locked; rmw clock=2; load lock[x]; store x=7; store lock[x]=v2'),
    );
  });

  test.each([
    ['is locked before', [locked(0), free(0)]],
    ['is locked after', [free(0), locked(0)]],
    ['changes meanwhile', [free(0), free(1)]],
    ['is newer than the transaction', [free(1)]],
  ])('a read aborts if the word %s', (_, words) => {
    expect(steps(tl2, 'rx', { 'lock[x]': words })).toBe(protocol(READ, 'abort'));
  });

  test('a writer that meets a lock gives back its own, with their versions', () => {
    expect(steps(tl2, 'wx wy', { 'lock[x]': [free(3)], 'lock[y]': [locked(0)] })).toBe(
      'load clock; rmw lock[x]=v3 locked; rmw lock[y]=v0 locked; abort; store lock[x]=v3',
    );
  });
});

describe('NOrec', () => {
  test('a reader starts from the present sequence number, and commits without a step', () => {
    expect(steps(norec, 'rx', { sequence: [4] })).toBe('await sequence; load x; load sequence');
  });

  test('a writer validates until the sequence number stands still, and keeps going if the values do', () => {
    const validation = 'await sequence; load x; load sequence';
    expect(steps(norec, 'rx wy', { sequence: [0, 0, 2, 2, 4] })).toBe(
      protocol(validation, 'cas sequence fails', validation, validation, 'cas sequence=5; store y=7; store sequence=6'),
    );
  });
});

test.each([
  [tl2, { clock: 5, 'lock[x]': { v: 5, locked: false } }, { clock: 0, 'lock[x]': { v: 0, locked: false } }],
  [norec, { sequence: 4 }, { sequence: 0 }],
  [norec, { sequence: 5 }, { sequence: 1 }],
])('rewinding sets the time back, and leaves the locks as they are (%#)', (model, before, after) => {
  const memory = { ...before };
  model.rewind({ get: ({ name }) => memory[name], set: ({ name }, value) => (memory[name] = value) }, { keys: ['x'] });
  expect(memory).toEqual(after);
});

describe('TLRW', () => {
  const [ARRIVE, DEPART] = ['store flag[x,1]=true; fence; load owner[x]', 'store flag[x,1]=false'];
  const WRITE = 'load count[x]; load x; store x=7; store owner[x]=0';

  test('an upgrade gives up the read lock once, and waits for every other slot', () => {
    expect(steps(tlrw, 'rx wx', {}, { threads: 3 })).toBe(
      protocol(ARRIVE, 'load x; cas owner[x]=1', DEPART, 'load flag[x,2]; load flag[x,3]', WRITE),
    );
  });

  test('48 threads have a slot, and the next is counted', () => {
    expect(steps(tlrw, 'rx', {}, { thread: 48 })).toContain('flag[x,48]');
    expect(steps(tlrw, 'rx', {}, { thread: 49 })).toBe(steps(unslotted, 'rx'));
  });

  test('a reader gives way to a writer, and then tries again or times out', () => {
    const givingWay = protocol(ARRIVE, DEPART, 'load owner[x]');
    expect(steps(tlrw, 'rx', { 'owner[x]': [2, 0] })).toBe(protocol(givingWay, ARRIVE, 'load x', DEPART));
    expect(steps(tlrw, 'rx', { 'owner[x]': [2] })).toBe(protocol(givingWay, 'abort'));
  });

  test.each([
    [unslotted, 'load count[x]; cas count[x]=1', 'load count[x]; cas count[x]=0'],
    [bitLock, 'load mask[x]; cas mask[x]=2', 'load mask[x]; cas mask[x]=0'],
    [ioMux, 'load arrivals[x]; cas arrivals[x]=1', 'load departures[x]; cas departures[x]=1'],
  ])('how a reader arrives and departs (%#)', (model, arrival, departure) => {
    expect(steps(model, 'rx')).toBe(protocol(arrival, 'load owner[x]; load x', departure));
  });

  test('a writer of the bit lock also waits for the readers that have no bit', () => {
    expect(steps(bitLock, 'wx', { 'count[x]': [1] })).toBe(
      'cas owner[x]=1; load mask[x]; load count[x]; abort; store owner[x]=0',
    );
  });

  test('a slotted writer without CAS lowers its bit when it sees a rival, and then tries again or times out', () => {
    const [raise, lower] = ['store writeBit[x,1]=true; fence; load writeBit[x,2]', 'store writeBit[x,1]=false'];
    expect(steps(casless, 'wx', { 'writeBit[x,2]': [true, false], choose: ['try again'] })).toBe(
      protocol(
        raise,
        lower,
        'choose',
        raise,
        'load ownerLock[x]; store owner[x]=1; fence; load flag[x,2]',
        WRITE,
        lower,
      ),
    );
    expect(steps(casless, 'wx', { 'writeBit[x,2]': [true], choose: ['time out'] })).toBe(
      protocol(raise, lower, 'choose; abort'),
    );
  });

  test.each([
    ['the owner lock', { 'ownerLock[x]': [true] }, 'cas ownerLock[x] fails; load ownerLock[x]; abort'],
    [
      'a bit',
      { 'writeBit[x,1]': [true] },
      'cas ownerLock[x]=true; load writeBit[x,1]; abort; store ownerLock[x]=false',
    ],
    ['a reader', { 'flag[x,1]': [true] }, /load flag\[x,1\]; abort; store owner\[x\]=0; store ownerLock\[x\]=false$/],
  ])('an unslotted writer that times out on %s releases what it holds, once', (_, found, expected) => {
    expect(steps(caslessMixed, 'wx', found, { thread: 2 })).toMatch(expected);
  });

  test('an unslotted writer tries again once the owner lock is free', () => {
    expect(steps(caslessMixed, 'wx', { 'ownerLock[x]': [true, false] }, { thread: 2 })).toBe(
      protocol('cas ownerLock[x] fails; load ownerLock[x]', steps(caslessMixed, 'wx', {}, { thread: 2 })),
    );
  });

  test('an irrevocable transaction queues for the token, and posts each stripe while it locks it', () => {
    expect(steps(irrevocable, 'rx')).toBe(
      protocol(
        'store busy[1]=true; rmw tail=1; await busy[0]; store wanted=x',
        ARRIVE,
        'store wanted=null; load x',
        DEPART,
        'store busy[1]=false',
      ),
    );
  });

  test('only the odd threads take the token, unless all do', () => {
    const takes = (model) => [1, 2, 3, 4].filter((thread) => steps(model, 'rx', {}, { thread }).includes('wanted=x'));
    expect([takes(irrevocable), takes(clhToken), takes(bitToken)]).toEqual([
      [1, 3],
      [1, 2, 3, 4],
      [1, 2, 3, 4],
    ]);
  });

  test('the count of readers is never negative, at any key', () => {
    const holds = (x, y) =>
      tlrw.invariants['reader-count'](({ name }) => (name === 'count[x]' ? x : y), { keys: ['x', 'y'] });
    expect([holds(0, 1), holds(0, -1)]).toEqual([true, false]);
  });
});
