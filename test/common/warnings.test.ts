import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WARNING_CODES } from '../../src/common/warnings.js';
import { folderWith, read, readCsv, ROOT } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { plainCell } from '../support/station.js';

test('the reference has a row for each code, and each code is given somewhere', () => {
  const rows = [...read(ROOT, 'docs/reference/warnings.md').matchAll(/^\| `([\w-]+)` \|/gm)].map(([, code]) => code);
  expect(rows).toEqual(WARNING_CODES);
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((file) => file.endsWith('.ts'));
  const source = files.map((file) => read(ROOT, 'src', file)).join();
  expect(WARNING_CODES.filter((code) => !new RegExp(` \\[${code}\\]['"\`]`).test(source))).toEqual([]);
});

test("a scenario's warning and a run's have their codes in the terminal, the report and the store", async () => {
  const more = { radio: { link: 'nr-mcs' }, station: { settle: true }, strategies: ['round-robin'] };
  const folder = folderWith({ 's.yaml': plainCell([[1, 6]], more) });
  const { stderr } = await succeed(folder, 'run s.yaml --out o');
  const stored =
    read(folder, 'o/manifest.json') + read(folder, 'o', readCsv(folder, 'o/index.csv')[0].folder, 'run.json');
  for (const text of [stderr, read(folder, 'o/report.html'), stored])
    expect(text).toMatch(/with one cell \[no-effect\][^]*lower their qos.rate \[rate-too-high\]/);
});
