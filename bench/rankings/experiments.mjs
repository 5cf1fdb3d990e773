// What each paper reports, and the nearest workload that we can give. `designs` are in the paper's order, best first.
import { probeOver } from '../../dist/impl/cache-affinity/reference.js';
import { norec } from '../../dist/impl/norec/reference.js';
import { eagerRedo } from '../../dist/impl/votm/eager-redo.js';
import { inViews, OneView } from '../../dist/impl/votm/views.js';
import { MISS, model } from './tools.mjs';
import { WORKLOAD as EIGENBENCH } from './votm.mjs';
import { countedTable, hashTable, randomArray, tree } from './workloads.mjs';

/** The threshold and the window are scaled down to our short runs. */
const swiss = (id) => model(id, { words: 16, buckets: 4, warm: 0, threshold: 2, window: 4 });
const probe = (zones, sleep) => probeOver(eagerRedo, { zones, sleep, warmup: 20, laps: 1e9 });
const ruan = (name) => model(`cycle-counter${name}`);

export const EXPERIMENTS = [
  {
    place: 'Ruan et al., §5.1',
    load: 'small writers on a hash table, 12 threads',
    workload: { ...hashTable(256), threads: 12, txns: 150 },
    designs: { 'TL2-Tick': ruan(''), TL2: ruan('/counter'), 'ELA-Tick': ruan('/ela-2'), NOrec: norec },
  },
  {
    place: 'Ruan et al., §5.1',
    load: 'a large tree, 10% writers, 12 threads',
    workload: { ...tree(16, 0.1), threads: 12, txns: 40 },
    designs: { NOrec: norec, TL2: ruan('/counter'), 'TL2-Tick': ruan('') },
  },
  {
    place: 'Natarajan and Mittal, §VII-A',
    load: 'a hash table whose size and count share a stripe, 90% updates, 4 threads',
    workload: { ...countedTable(0.9), threads: 4, txns: 250 },
    designs: { AHL: swiss('swisstm/ahl'), HL: swiss('swisstm/hl'), NL: swiss('swisstm') },
  },
  {
    place: 'Natarajan and Mittal, §VII-A',
    load: 'the same, with no misses',
    workload: { ...countedTable(0.9), threads: 4, txns: 250, miss: 0 },
    designs: { AHL: swiss('swisstm/ahl'), HL: swiss('swisstm/hl'), NL: swiss('swisstm') },
  },
  {
    place: 'Natarajan and Mittal, §VII-B',
    load: 'a tree, 60% updates, 4 threads',
    workload: { ...tree(12, 0.6), threads: 4, txns: 150 },
    designs: { NL: swiss('swisstm'), AHL: swiss('swisstm/ahl'), HL: swiss('swisstm/hl') },
  },
  {
    place: 'Leung et al., Table VI',
    load: 'Eigenbench over OrecEagerRedo',
    workload: EIGENBENCH,
    designs: { 'two views': model('votm/measured-views'), 'one view': model('votm/measured'), 'no gate': eagerRedo },
  },
  {
    place: 'Leung et al., Table X',
    load: 'small writers in two views over NOrec, for Intruder, 16 threads',
    workload: { threads: 16, txns: 60, ops: 8, hot: 10_000, objects: 10_000, work: 2, miss: MISS },
    designs: { 'two NOrecs': inViews('two', norec, OneView), one: norec },
  },
  {
    place: 'Chan et al., §VI-C',
    load: 'a few hot objects, for kmeans, 16 threads',
    workload: { threads: 16, txns: 60, ops: 6, objects: 16, miss: MISS },
    designs: { Probe: probe(1, 5000), 'no gate': eagerRedo },
  },
  {
    place: 'Chan et al., §VI-C',
    load: 'short transactions that rarely conflict, for ssca2, 16 threads',
    workload: { threads: 16, txns: 100, ops: 3, objects: 1e5, miss: MISS },
    designs: { 'no gate': eagerRedo, 'Probe-Z': probe(2, 5000), Probe: probe(1, 5000) },
  },
  {
    place: 'Matveev and Shavit, §3.1',
    load: 'a tree, 20% updates, no private work, 16 threads',
    workload: { ...tree(16, 0.2), threads: 16, txns: 30 },
    designs: { TL2: model('tl2'), pessimistic: model('pessimistic') },
  },
  {
    place: 'Matveev and Shavit, §3.1',
    load: 'the same, with private work',
    workload: { ...tree(16, 0.2), threads: 16, txns: 30, think: 2000 },
    designs: { TL2: model('tl2'), pessimistic: model('pessimistic') },
    level: true,
  },
  {
    place: 'Dice and Shavit, Figure 5',
    load: 'runs of an array, 8 threads',
    workload: { ...randomArray, threads: 8, txns: 15 },
    designs: { TLRW: model('tlrw'), TL2: model('tl2') },
  },
  {
    place: 'Dice and Shavit, Figure 7',
    load: 'a tree, 50% updates, misses twice as slow, 16 threads',
    workload: { ...tree(14, 0.5), threads: 16, txns: 20, miss: 2 * MISS },
    designs: { TL2: model('tl2'), TLRW: model('tlrw') },
  },
  {
    place: 'Anand et al., §5',
    load: 'long transactions, for genome, 16 threads',
    workload: { threads: 16, txns: 15, ops: 40, objects: 2000, writes: 0.1, miss: MISS },
    designs: { 'partial rollback': model('capr'), abort: model('capr/abort-only') },
  },
  {
    place: 'Heindl and Pokam, §4',
    load: 'half writes; a tenth of their operations, with their rate of conflict',
    workload: { threads: 16, txns: 400, objects: 1e4, work: 1e4, backoff: 1e4 },
    designs: { optimistic: model('stm-variants/ideal'), pessimistic: model('stm-variants/pessimistic-ideal') },
  },
  {
    place: 'Zilles and Rajwar, §5',
    load: '20 blocks in 4,096 entries, 4 threads',
    workload: { ops: 20, pattern: 'rrw', objects: 1e9 },
    designs: { tagged: model('ownership-table/tagged'), tagless: model('ownership-table') },
  },
];
