import { startEpisode } from 'nomasim';
import { describe, expect, test } from 'vitest';
import { npy } from '../support/gain-files.js';
import { load, moving, refusal, summaryOf } from '../support/runs.js';

const slow = (count) => moving(count, 1, { qos: { rate: 0.01 } });
const LEARNING = {
  time: { duration: 0.003, slot: 0.001 },
  cell: { channels: 273, margin: 0 },
  radio: { csi: { error: 0.001 } },
  station: { predictor: 'learned' },
};
const OVER = 'over the limit of 30,000,000 values in the predictors';

describe('the memory of predictors', () => {
  // 30,000,000 / (273 x 200 + 16 x 16) = 546.9.
  test.each([547, 4000, 20000])('is refused beforehand for %d users who learn', async (count) => {
    expect(await refusal({ ...LEARNING, users: slow(count) })).toMatch(
      new RegExp(`count: .*${OVER}, with 273 channels x 200 reports .*a shorter "window"`),
    );
  });

  test('is enough at the limit, and for more users with a shorter window', async () => {
    await load({ ...LEARNING, users: slow(546) });
    const station = { predictor: { model: 'learned', window: '20 ms' } };
    await expect(load({ ...LEARNING, station, users: slow(4000) })).resolves.toBeDefined();
  });

  test("counts wiener's matrix, and its reports only where it forecasts", async () => {
    const wiener = (taps, sees) => ({
      ...LEARNING,
      station: {},
      users: slow(20000),
      strategies: ['random', { use: 'round-robin', sees, sim: { predictor: { model: 'wiener', taps } } }],
    });
    await load(wiener(16, 'instant'));
    expect(await refusal(wiener(16, 'forecast'))).toContain(OVER);
    expect(await refusal(wiener(128, 'instant'))).toMatch(/with 128 x 128 taps for each user; .*fewer "taps"/);
  });

  test('counts the movers of a trace who are there at once', async () => {
    const rows = (stay) => Array.from({ length: 600 }, (_, id) => `${id},${id},50,0\n${id + stay},${id},51,0\n`);
    const users = [{ trace: { file: 't', base_station: [0, 0], units: { time: 's' } } }];
    const scenario = { ...LEARNING, time: { duration: 1200, slot: 0.001 }, users };
    await load(scenario, { t: `t,id,x,y\n${rows(546).join('')}` });
    expect(await refusal(scenario, { t: `t,id,x,y\n${rows(547).join('')}` })).toContain(`547 users at once, ${OVER}`);
  });

  test("holds for an episode's own sim", async () => {
    const scenario = await load({ ...LEARNING, station: {}, users: slow(4000) });
    await expect(startEpisode(scenario, { sim: { predictor: 'learned' } })).rejects.toThrow(OVER);
  });

  test('fails a run in which users arrive beyond it', async () => {
    // 30,000,000 / (273 x 20,000 + 16 x 16) = 5.5.
    const station = { predictor: { model: 'learned', window: '20 s' } };
    const events = [{ at: 0.001, users: 'users', arrive: 1 }];
    await expect(summaryOf({ ...LEARNING, station, users: slow(5), events })).rejects.toThrow(
      `at t = 0.001 s the cell went ${OVER}`,
    );
  });
});

test('a file of gains is held to a limit on users x channels', { tags: 'slow' }, async () => {
  const head = npy([], { type: '<f4', shape: [1, 2442, 4096] });
  const g = Buffer.concat([head, Buffer.from(new Float32Array(2442 * 4096).fill(1e-9).buffer)]);
  const scenario = {
    time: { duration: '1 ms' },
    cell: { channels: 4096 },
    users: [{ gains: { file: 'g', period: '1 ms' } }],
  };
  expect(await refusal(scenario, { g })).toContain('over the limit of 10,000,000 users x channels');
});

test('so are snapshots', async () => {
  const scenario = (count) => ({ cell: { channels: 4096 }, users: [{ count }], record: { snapshots: [0] } });
  await load(scenario(2441));
  expect(await refusal(scenario(2442))).toContain('over the limit of 10,000,000 users x channels in a snapshot');
});
