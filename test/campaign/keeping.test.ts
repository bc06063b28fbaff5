/** @module-tag slow */
import { existsSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { planCampaign } from '../../src/campaign/plan.js';
import { loadScenario } from '../../src/scenario/load.js';
import { nomasim, storedRuns, succeed, tablesIn, until } from '../support/command.js';
import { folderWith, plugin, read, readCsv } from '../support/files.js';

const RUN = 'run s.yaml --no-report --jobs 1 --out o';
const TINY = { replications: 2, users: [{ count: 2 }], strategies: ['random'] };

test('the built command and the sources give the same keys', async () => {
  const folder = folderWith({ 's.yaml': TINY });
  await succeed(folder, RUN);
  const { jobs } = planCampaign(await loadScenario(join(folder, 's.yaml')));
  expect(storedRuns(join(folder, 'o'))).toEqual(jobs.map(({ name }) => name));
});

test.each([
  ['run.json', /"power_mean_dbm":(-?)\d/, '"power_mean_dbm":$19', RUN],
  ['users.csv', 'id', 'ID', `${RUN} --fresh`],
])('an edit to %s that keeps its size is kept, and stays out of the tables', async (name, from, to, again) => {
  const folder = folderWith({ 's.yaml': TINY });
  await succeed(folder, RUN);
  const tables = tablesIn(folder, 'o');
  const run = join(folder, 'o/runs', storedRuns(join(folder, 'o'))[0]);
  const edited = read(run, name).replace(from, to);
  folderWith({ [name]: edited, 'notes.txt': 'mine' }, run);
  expect((await succeed(folder, 'report o')).stderr).toContain('was edited or damaged');
  expect(readCsv(folder, 'o/runs.csv')).toHaveLength(1);
  const kept = name.replace('.', '.yours-1.');
  expect((await succeed(folder, again)).stderr).toContain(kept);
  expect([read(run, kept), read(run, 'notes.txt')]).toEqual([edited, 'mine']);
  expect(readdirSync(run).filter((file) => file.includes('yours'))).toEqual([kept]);
  expect(tablesIn(folder, 'o')).toEqual(tables);
});

test("--fresh redoes a shard's own runs, and one that then fails leaves no old figures", async () => {
  const folder = folderWith({
    's.yaml': { ...TINY, strategies: ['./p.ts'] },
    'p.ts': plugin('() => (cell) => cell.users.map(() => JSON.parse(process.env.UNWATCHED))'),
  });
  const outages = () => readCsv(folder, 'o/runs.csv').map(({ outage }) => outage);
  vi.stubEnv('UNWATCHED', '0');
  await succeed(folder, RUN);
  vi.stubEnv('UNWATCHED', '-1');
  await succeed(folder, `${RUN} --fresh --shard 2/2`);
  expect(outages()).toEqual([0, 1]);
  vi.stubEnv('UNWATCHED', '?');
  expect((await nomasim(folder, `${RUN} --fresh --shard 1/2`)).code).toBe(1);
  expect(outages()).toEqual([1]);
});

const REFUSED = { code: 2, stderr: expect.stringContaining('another campaign is using this folder') };

test('a second campaign is refused until the first is killed', async () => {
  const folder = folderWith({
    's.yaml': TINY,
    'waits.ts': plugin('() => new Promise(() => setInterval(() => {}, 1000))'),
  });
  const first = nomasim(folder, `${RUN} --strategy ./waits.ts`);
  try {
    await until(() => existsSync(join(folder, 'o/scenario.yaml')));
    expect(await nomasim(folder, RUN)).toMatchObject(REFUSED);
    expect(read(folder, 'o/scenario.yaml')).toContain('waits.ts');
  } finally {
    first.child.kill('SIGKILL');
    await first;
  }
  await succeed(folder, RUN);
  expect(readdirSync(join(folder, 'o/.nomasim/leases'))).toEqual([]);
});

test("another host's lease holds until it runs out", async () => {
  const lease = 'o/.nomasim/leases/abc-1@elsewhere';
  const folder = folderWith({ 's.yaml': TINY, [lease]: '' });
  expect(await nomasim(folder, RUN)).toMatchObject(REFUSED);
  utimesSync(join(folder, lease), 1000, 1000);
  await succeed(folder, RUN);
});
