import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, read, readCsv, ROOT } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { corrected } from '../support/released.js';
import { roughly } from '../support/worked.js';

/** The rows of a table that was made again, without those of metrics that came after the stored one. */
function releasedRows(folder, stored, table) {
  const metrics = new Set(readCsv(stored, table).map(({ metric }) => metric));
  return readCsv(folder, 'new', table).filter(({ metric }) => metrics.has(metric));
}

test('a folder of format version 2, with drops and a timed point, opens whole', async () => {
  const [stored, folder] = [join(ROOT, 'test/fixtures/format-2'), folderWith()];
  for (const name of ['manifest.json', 'runs'])
    cpSync(join(stored, name), join(folder, 'old', name), { recursive: true });
  expect((await succeed(folder, 'report old --out new')).stderr).toContain('from before version 0.3');
  for (const table of ['runs', 'summary', 'comparison', 'populations', 'population-summary', 'timing'])
    expect(releasedRows(folder, stored, `${table}.csv`)).toMatchObject(corrected(stored, `${table}.csv`));
  // The stored interval began at 2.8 dBm, outside the sweep.
  const [below, crossing] = readCsv(stored, 'crossings.csv');
  const unbounded = { ...crossing, ci_low: '', note: expect.stringContaining(crossing.note) };
  expect(readCsv(folder, 'new/crossings.csv')).toEqual([below, unbounded]);
  expect(readCsv(folder, 'new/runs.csv')).toHaveLength(8);
  // Three users in each of two runs. The fifth percentile of six lies a quarter of the way from the least to the next.
  const folders = readCsv(stored, 'index.csv').filter(({ strategy, time }) => strategy === 'optimal' && time);
  const [least, next] = folders
    .flatMap((run) => readCsv(stored, run.folder, 'users.csv').map(({ bits }) => bits / 0.004))
    .sort((a, b) => a - b);
  const pooled = readCsv(folder, 'new/summary.csv').filter(({ metric }) => metric === 'throughput_p5_pooled_bps');
  expect(pooled[2].mean).toBeCloseTo(least + (next - least) / 4, 3);
  expect(read(folder, 'new/report.html')).toContain('The cell from above');
});

test('a folder of format version 3, with idle users and over 100 stays in a run, opens whole', async () => {
  const [stored, folder] = [join(ROOT, 'test/fixtures/format-3'), folderWith()];
  for (const name of ['manifest.json', 'runs'])
    cpSync(join(stored, name), join(folder, 'old', name), { recursive: true });
  expect((await succeed(folder, 'report old --out new')).stderr).not.toContain('warning');
  for (const table of ['runs', 'summary', 'comparison', 'populations', 'population-summary', 'crossings', 'timing'])
    expect(releasedRows(folder, stored, `${table}.csv`)).toMatchObject(roughly(corrected(stored, `${table}.csv`)));
  expect(readCsv(folder, 'new/runs.csv')).toHaveLength(8);
});
