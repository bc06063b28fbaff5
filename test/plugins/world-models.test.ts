import { join } from 'node:path';
import fc from 'fast-check';
import { mean, variance } from 'simple-statistics';
import { expect, test } from 'vitest';
import { planCampaign } from '../../src/campaign/plan.js';
import { folderWith, readCsv, ROOT } from '../support/files.js';
import { nomasim, succeed } from '../support/in-process.js';
import { every, fadingOf, load, moving, recordsOf, refusal, summaryOf, watch } from '../support/runs.js';
import { between } from '../support/twins.js';

const pathLoss = (body) =>
  `import { definePathLoss } from 'nomasim';\nexport default definePathLoss({ name: 'mine',\n create: ({ cell }) => ({ x, y, distance }) => { ${body} } });`;
const mobility = (body) =>
  `import { defineMobility } from 'nomasim';\nexport default defineMobility({ name: 'mine',\n *waypoints({ random, start, cell }) { ${body} } });`;
const lossOf = ({ users }) => -10 * Math.log10(users[0].meanGain);
const at = (x, y) => [{ count: 1, placement: { at: [x, y] } }];

test("a path loss plug-in gets the position and the cell, and the example gives COST 231's value", async () => {
  const files = { 'l.ts': pathLoss('return x + 2 * y + distance / 10 + cell.radius / 100') };
  expect(await watch({ radio: { path_loss: './l.ts' }, users: at(30, 40) }, lossOf, files)).toEqual([
    expect.closeTo(120, 9),
  ]);
  // 46.3 + 111.905 - 20.414 - 0.047 + 3, at 2 GHz and 1 km.
  const radio = { path_loss: { model: `${ROOT}plugins/hata.ts`, city: 'large' } };
  expect(await watch({ cell: { radius: 1000 }, radio, users: at(1000, 0) }, lossOf)).toEqual([
    expect.closeTo(140.744, 2),
  ]);
});

test('a user follows its waypoints in straight lines from its arrival, and stays at the last', async () => {
  const files = {
    'm.ts': mobility(
      'yield { time: 2, x: start.x + 20, y: 0 }; yield { time: 2, x: 120, y: 0 }; yield { time: 3, x: 120, y: 5 };',
    ),
  };
  const scenario = {
    time: every(1, 6),
    users: [{ placement: { at: [100, 0] }, mobility: './m.ts' }],
    events: [{ at: 1, users: 'users', arrive: 1 }],
  };
  const seen = await watch(scenario, ({ users }) => users.flatMap(({ x, y, speed }) => [x, y, speed]), files);
  expect(seen).toEqual([[], [100, 0, 10], [110, 0, 10], [120, 0, 5], [120, 5, 0], [120, 5, 0]]);
});

test.each([
  [
    'path_loss',
    pathLoss('return -90'),
    /path loss model "mine" \(.*p.ts\) failed at x = 100 m, y = 0 m: it gave -90; give the loss in dB/,
  ],
  ['path_loss', pathLoss('return NaN'), /it gave NaN/],
  ['path_loss', pathLoss("throw new Error('no map')"), /p.ts:3\) failed at x = 100 m.*no map/],
  ['mobility', mobility('yield { time: 1, x: 900, y: 0 };'), /mobility model "mine".*outside the cell/],
  [
    'mobility',
    mobility('yield { time: 1, ...start }; yield { time: 0.5, ...start };'),
    /failed 1 s after.*must not fall/,
  ],
  ['mobility', mobility('yield { time: 1, ...start }; yield { time: 1, x: 0, y: 0 };'), /10,000 m\/s/],
  ['mobility', mobility('yield [1, 2, 3];'), /a waypoint is { time, x, y }/],
  ['mobility', mobility('for (;;) yield { time: 0, ...start };'), /let the time grow/],
  ['mobility', mobility('yield { time: 1, x: 100 * Math.random(), y: 0 };'), /two different ways/],
])('a %s plug-in that breaks the contract fails its run: %#', async (key, text, message) => {
  const own = (wanted) => (key === wanted ? { [key]: './p.ts' } : {});
  const scenario = {
    time: every(1, 3),
    radio: { csi: { delay: 0.1 }, ...own('path_loss') },
    users: [{ ...at(100, 0)[0], ...own('mobility') }],
  };
  await expect(summaryOf(scenario, {}, { 'p.ts': text })).rejects.toThrow(message);
});

test('their code is in the key and watched, their place is not, and the wrong kind is refused', async () => {
  const job = async (loss, time) => {
    const files = { 'l.ts': pathLoss(`return ${loss}`), 'm.ts': mobility(`yield { time: ${time}, ...start };`) };
    return planCampaign(
      await load({ radio: { path_loss: './l.ts' }, users: [{ count: 1, mobility: './m.ts' }] }, files),
    ).jobs[0];
  };
  const jobs = [await job(90, 1), await job(90, 1), await job(91, 1), await job(90, 2)];
  expect(jobs.map(({ name }) => name === jobs[0].name)).toEqual([true, true, false, false]);
  expect(jobs[0].inputs.map(({ file }) => file.slice(-4))).toEqual(['l.ts', 'm.ts']);
  expect(await refusal({ users: [{ mobility: './l.ts' }] }, { 'l.ts': pathLoss('') })).toContain(
    'goes under "radio.path_loss"',
  );
});

test('check tries both kinds, and finds state', { tags: 'slow' }, async () => {
  const folder = folderWith({ 'p.ts': `let calls = 0;${pathLoss('return 90 + calls++ / 1000')}` });
  await succeed(folder, `check ${ROOT}plugins/errands.ts --set speed=5`);
  expect(await nomasim(folder, 'check p.ts')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('keep no state'),
  });
});

test('a population with a seed is the same crowd in every replication, under other fading', async () => {
  const crowd = moving(
    2,
    { uniform: [1, 9] },
    { seed: 5, arrivals: 2, session: { exponential: 2 }, qos: { hold: 0.7 } },
  );
  const run = (replication, users = crowd) =>
    watch(
      { time: every(1, 4), users },
      (cell) => ({ crowd: cell.users.map(({ id, x, y, rate }) => [id, x, y, rate]), gains: [...cell.gains] }),
      {},
      replication,
    );
  const [first, second, other] = [await run(0), await run(1), await run(0, [{ ...crowd[0], seed: 6 }])];
  expect(second.map((one) => one.crowd)).toEqual(first.map((one) => one.crowd));
  expect(second[0].gains.filter((gain) => first[0].gains.includes(gain))).toEqual([]);
  expect(other[0].crowd).not.toEqual(first[0].crowd);
});

test('Nakagami gains have the rank of the Rayleigh ones under the gamma law, and the variance 1 / m', async () => {
  const gains = async (fading, users = [{ count: 100 }]) =>
    (await watch({ cell: { channels: 100 }, radio: { fading }, users }, fadingOf)).flat(2);
  const [rayleigh, two] = [await gains('rayleigh'), await gains({ model: 'nakagami', m: 2 })];
  const misfit = two.map((gain, k) =>
    Math.abs((1 - (1 + 2 * gain) * Math.exp(-2 * gain)) / -Math.expm1(-rayleigh[k]) - 1),
  );
  expect(Math.max(...misfit)).toBeLessThan(1e-4);
  await fc.assert(
    fc.asyncProperty(between(0.5, 20), async (m) => {
      const drawn = await gains({ model: 'nakagami', m });
      return Math.abs(mean(drawn) - 1) < 0.05 && Math.abs(m * variance(drawn) - 1) < 0.15;
    }),
    { numRuns: 4 },
  );
  const predicted = (fading) => ({ radio: { fading }, station: { predictor: 'wiener' }, users: [{ count: 1 }] });
  expect(await refusal(predicted({ model: 'nakagami', m: 2 }))).toMatch(
    /station.predictor: nakagami fading.*model: rician, k: 4 dB/,
  );
  expect((await recordsOf(predicted({ model: 'rician', k: '4 dB' }))).summary.outage).toBe(0);
});

test('record.users writes each user at the first slot of each period', async () => {
  // The loss is the distance, and the noise 1 W. The far user is dropped.
  const folder = folderWith({
    's.yaml': {
      time: { duration: 2, epoch: 2, slot: 0.5 },
      cell: { channels: 2, min_distance: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '20 W' },
      radio: { fading: 'none', path_loss: { model: 'log-distance', exponent: 1, reference_loss: 0 } },
      users: [
        { name: 'a', ...at(2, 0)[0], mobility: { model: 'straight', speed: 2, heading: '0 deg' }, qos: { rate: 2 } },
        { name: 'b', ...at(0, 100)[0], qos: { rate: 1 } },
      ],
      strategies: ['round-robin'],
      record: { users: 1.2 },
    },
  });
  await succeed(folder, 'run s.yaml --no-report --out o');
  const near = (value) => expect.closeTo(value, 9);
  const a = (time, x) => ({
    time,
    id: 'a/0',
    x,
    y: 0,
    channel: 0,
    channels: 0,
    gain: near(1 / x),
    power: near(3 * x),
    rate: 2,
    outage: 0,
    cause: '',
    decoded_rate: 2,
    cell: '',
    interference: '',
  });
  const b = (time) => ({
    time,
    id: 'b/0',
    x: 0,
    y: 100,
    channel: 1,
    channels: 1,
    gain: near(0.01),
    power: 0,
    rate: 1,
    outage: 1,
    cause: 'budget',
    decoded_rate: 0,
    cell: '',
    interference: '',
  });
  expect(readCsv(join(folder, 'o', readCsv(folder, 'o/index.csv')[0].folder, 'tracks.csv'))).toEqual([
    a(0, 2),
    b(0),
    a(1.5, 5),
    b(1.5),
  ]);
});
