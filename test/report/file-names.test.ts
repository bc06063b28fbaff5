import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { uniqueNames } from '../../src/report/figures/file-names.js';
import { folderWith, plugin, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';

test('names that differ only in case or in the form of an accent are told apart', () => {
  expect(['a', 'A', 'a-2', '\u00e9', 'e\u0301', 'ß', 'SS'].map(uniqueNames())).toEqual([
    'a',
    'A-2',
    'a-2-2',
    '\u00e9',
    'e\u0301-2',
    'ß',
    'SS-2',
  ]);
});

test('each diagnostic has files of its own, however long or alike the names', async () => {
  const names = [
    'доля пользователей, сохранивших свой канал связи',
    'доля пользователей, сменивших канал',
    'доля пользователей, сменивших соту',
    'Load',
    'load',
    'a\u0001',
    'a\u0002',
  ];
  const diagnostics = JSON.stringify(Object.fromEntries(names.map((name, k) => [name, k + 1])));
  const folder = folderWith({
    'd.ts': plugin(
      `() => (cell) => ({ channels: cell.users.map((_, n) => n % cell.channels), diagnostics: ${diagnostics} })`,
    ),
    's.yaml': { users: [{ count: 4 }], strategies: ['./d.ts'], sweep: { 'cell.channels': [2, 3] } },
  });
  await succeed(folder, 'run s.yaml --out o');
  const files = readdirSync(join(folder, 'o/figures')).filter((name) => name.startsWith('sweep-diagnostics'));
  expect(new Set(files.map((name) => name.toLowerCase())).size).toBe(2 * names.length);
  const values = files
    .filter((name) => name.endsWith('.csv'))
    .map((name) => readCsv(folder, 'o/figures', name)[0].mean);
  expect(values.sort()).toEqual([1, 2, 3, 4, 5, 6, 7]);
});
