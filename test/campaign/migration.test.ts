import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { folderWith, read, readCsv, ROOT } from '../support/files.js';
import { succeed } from '../support/in-process.js';

const STORED = join(ROOT, 'test/fixtures/format-1');
const ADDED = [
  'spectral_efficiency',
  'energy_efficiency_bpj',
  'throughput_p5_bps',
  'throughput_fairness',
  'scheduled',
  'outage_switching',
  'handovers_per_s',
  'ping_pong',
  'utilisation',
  'packets_offered',
  'packets_delivered',
  'packets_lost',
  'packets_queued',
  'delay_mean_s',
  'delay_p95_s',
  'perceived_throughput_bps',
  'perceived_throughput_p5_bps',
  'packet_loss',
  'failures',
  'interrupted',
  'handover_failures_per_s',
  'interference_over_thermal_db',
];
const lines = (...path) =>
  read(...path)
    .trimEnd()
    .split('\n');

function oldFolder() {
  const folder = folderWith();
  cpSync(STORED, join(folder, 'old'), { recursive: true });
  return folder;
}

function strategiesAfter(change) {
  const manifest = JSON.parse(read(STORED, 'manifest.json').replaceAll('access: noma, alpha', 'access: oma, alpha'));
  return readManifest(folderWith({ 'manifest.json': JSON.stringify({ ...manifest, ...change }) })).points[0].strategies;
}

test('format 1 tells how each strategy is sent, unless a sweep changes that', () => {
  const released = { sees: 'instant', power: 'least', rates: 'target' };
  expect(strategiesAfter({})).toMatchObject([
    { ...released, label: 'greedy', access: 'oma', oma_on_noma_groups: true },
    { ...released, label: 'optimal', access: 'noma', oma_on_noma_groups: false },
  ]);
  const unknown = { sees: null, access: null, power: 'least', oma_on_noma_groups: false };
  for (const path of ['strategies.0.access', 'Strategies.0.Access'])
    expect(strategiesAfter({ sweep: [{ path }] })[0]).toMatchObject(unknown);
  expect(strategiesAfter({ sweep: [{ path: 'strategies.0.alpha' }] })[0].access).toBe('oma');
});

test('a report in place keeps every released column, and adds empty ones after them', async () => {
  const folder = oldFolder();
  const [header, ...rows] = lines(STORED, 'runs.csv');
  await succeed(folder, 'report old');
  expect(lines(folder, 'old/runs.csv')).toEqual([
    [header, ...ADDED].join(),
    ...rows.map((row) => row + ','.repeat(ADDED.length)),
  ]);
  const added = readCsv(folder, 'old/summary.csv').filter(({ metric }) => ADDED.includes(metric));
  expect(added.map(({ n }) => n)).toEqual(Array(2 * ADDED.length).fill(0));
});

test('a run into a folder of format 1 fills the new columns', async () => {
  const folder = oldFolder();
  await succeed(folder, 'run', join(STORED, 'scenario.yaml'), '--out', 'old', '--no-report');
  expect(JSON.parse(read(folder, 'old/manifest.json')).format_version).toBe(3);
  const runs = readCsv(folder, 'old/runs.csv');
  expect(runs).toHaveLength(4);
  for (const run of runs) expect(run.spectral_efficiency).toBeCloseTo(run.throughput_bps / 360e3, 9);
  const record = JSON.parse(read(folder, 'old', readCsv(folder, 'old/index.csv')[0].folder, 'run.json'));
  expect(record.throughput_percentiles_bps).toHaveLength(100);
  expect(record.throughput_percentiles_bps[0]).toBe(runs[0].throughput_p5_bps);
});
