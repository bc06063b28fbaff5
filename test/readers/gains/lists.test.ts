import { join } from 'node:path';
import { loadScenario, simulate, startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { folderWith, readCsv } from '../../support/files.js';
import { npy } from '../../support/gain-files.js';
import { nomasim, succeed } from '../../support/in-process.js';
import { every, load, refusal } from '../../support/runs.js';

/** One user on one channel, whose gain is 1e-9 / k, so that it needs k times the power of the first file's. */
const fileOf = (k) => npy([[[1e-9 / k]]]);
const FILES = { a: fileOf(1), b: fileOf(2), c: fileOf(3), d: fileOf(4) };
const scenarioOf = (file, more = {}) => ({
  time: every('1 ms', '1 ms'),
  cell: { channels: 1, noise_density: '-170 dBm/Hz', channel_bandwidth: '100 kHz' },
  users: [{ name: 'n', gains: { file, period: '1 ms' }, qos: { rate: 1 } }],
  strategies: ['round-robin'],
  replications: Array.isArray(file) ? file.length : 1,
  ...more,
});
const RUN = 'run s.yaml --no-report --out o';
/** The noise is 1e-15 W, and the rate needs an SNR of 1. */
const microwatts = (folder) => readCsv(folder, 'o/runs.csv').map((row) => +(row.power_mean_w * 1e6).toFixed(9));

test('each replication has its own file, and only a new or edited one is run', async () => {
  const folder = folderWith({ ...FILES, 's.yaml': scenarioOf(['a', 'b']) });
  await succeed(folder, RUN);
  expect(microwatts(folder)).toEqual([1, 2]);
  for (const [files, expected] of [
    [{ 's.yaml': scenarioOf(['a', 'b', 'c']) }, [1, 2, 3]],
    [{ b: fileOf(7) }, [1, 7, 3]],
    [{ 's.yaml': scenarioOf(['a', 'b', 'd']) }, [1, 7, 4]],
  ]) {
    expect((await succeed(folderWith(files, folder), RUN)).stdout).toContain('1 done now, 2 already stored');
    expect(microwatts(folder)).toEqual(expected);
  }
});

test('swept lists that begin alike have runs of their own', async () => {
  const sweep = { 'users.n.gains.file': [['a', 'b'], ['a', 'c'], 'a'] };
  const folder = folderWith({ ...FILES, 's.yaml': scenarioOf(['a', 'b'], { sweep }) });
  await succeed(folder, RUN);
  expect(microwatts(folder)).toEqual([1, 2, 1, 3, 1, 1]);
  expect((await succeed(folder, 'run o/scenario.yaml --no-report --out o')).stdout).toContain('0 done now');
});

test('folders that were made with different lists are not merged', async () => {
  const folder = folderWith({ ...FILES, 's.yaml': scenarioOf(['a', 'b']), 't.yaml': scenarioOf(['a', 'c']) });
  await succeed(folder, RUN);
  await succeed(folder, 'run t.yaml --no-report --out p');
  expect(await nomasim(folder, 'report o p --out q')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('different versions of the gains'),
  });
});

test.each([
  [['a', 'b'], { replications: 5 }, /has 2 files, .* 5 replications; write "replications: 2"/],
  [['a', 'b', 'c'], { precision: { power: 1 } }, /precision may take 200; write "precision: { max_replications: 3 }"/],
  [['a', 'b', 'copy'], {}, /file.2: copy holds the same as a/],
  [['a', 'wide'], {}, /file.1: wide is read as 1 users x 2 channels/],
  [['a', 'absent'], {}, /file.1: absent: no such file/],
  [[], { replications: 1 }, /length of at least 1/],
])('the list %j with %j is refused', async (file, more, message) => {
  expect(await refusal(scenarioOf(file, more), { ...FILES, copy: FILES.a, wide: npy([[[1e-9, 1e-9]]]) })).toMatch(
    message,
  );
});

test('the library refuses a replication that has no file', async () => {
  const scenario = await load(scenarioOf(['a', 'b']), FILES);
  expect((await startEpisode(scenario, { replication: 1 })).cell.gain(0, 0)).toBe(1e-9 / 2);
  expect(() => simulate(scenario, { replication: 2 })).toThrow('no file for replication 2');
  await expect(startEpisode(scenario, { replication: 2 })).rejects.toThrow('no file for replication 2');
});

test('the resolved scenario finds the files from anywhere', async () => {
  const { text } = await load(scenarioOf(['a', 'b']), FILES);
  const again = await loadScenario(join(folderWith({ 's.yaml': text }), 's.yaml'));
  expect((await startEpisode(again, { replication: 1 })).cell.gain(0, 0)).toBe(1e-9 / 2);
});
