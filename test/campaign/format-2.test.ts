import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { succeed } from '../support/command.js';
import { folderWith, read, readCsv, ROOT } from '../support/files.js';

const isReleased = ({ metric }) => metric !== 'scheduled';

test('a folder of format version 2, with drops and a timed point, opens whole', async () => {
  const [stored, folder] = [join(ROOT, 'test/fixtures/format-2'), folderWith()];
  for (const name of ['manifest.json', 'runs'])
    cpSync(join(stored, name), join(folder, 'old', name), { recursive: true });
  await succeed(folder, 'report old --out new');
  for (const table of ['runs', 'summary', 'comparison', 'populations', 'population-summary', 'crossings', 'timing'])
    expect(readCsv(folder, 'new', `${table}.csv`).filter(isReleased)).toMatchObject(readCsv(stored, `${table}.csv`));
  expect(readCsv(folder, 'new/runs.csv')).toHaveLength(8);
  expect(read(folder, 'new/report.html')).toContain('The cell from above');
});
