import { expect, test } from 'vitest';
import { succeed } from '../support/command.js';
import { folderWith, plugin, read } from '../support/files.js';

test('an unknown key in an answer is warned of once, also from stored runs', async () => {
  const folder = folderWith({
    's.yaml': { replications: 3, time: { duration: 0.3 }, users: [{ count: 1 }], strategies: ['./p.ts'] },
    'p.ts': plugin('() => (cell) => ({ channels: cell.users.map((_, k) => k % cell.channels), weights: [1] })'),
    'one.csv': 'id,rate,noise_w,g0\na,1,1,1\n',
  });
  for (const command of [
    'run s.yaml --out o',
    'run s.yaml --out o',
    'report o',
    'solve one.csv --strategy p.ts',
    'check p.ts',
  ])
    expect((await succeed(folder, command)).stderr.match(/warning: .*"weights"/g), command).toHaveLength(1);
  expect(read(folder, 'o/report.html')).toContain('weights');
});
