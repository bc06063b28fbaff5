// On the road, the SIR of the first cell is 37.6 lg((1000 - x) / x) dB at x = 400 + 10 t. It passes -8 dB at 22.009 s.
import { expect, test } from 'vitest';
import { readCsv } from '../../support/files.js';
import { road, stored, TWO_SITES } from '../../support/network.js';
import { recordsOf, refusal } from '../../support/runs.js';

const TIME = { duration: 30, epoch: 0.01, slot: 0.01 };
async function changesIn(scenario, files) {
  const { events, summary, users } = await recordsOf(scenario, {}, files);
  const changes = events.filter(({ from }) => from !== undefined);
  return { changes: changes.map(({ time, type, cause, from, to }) => [time, cause ?? type, from, to]), summary, users };
}
const driving = (handover, more) => changesIn(road({ time_to_trigger: 0, ...handover }, { time: TIME, ...more }));

test.each([
  // The lead of 7.5 dB comes at 21.284 s, that of 8.5 dB at 22.727 s, and that of 9 dB at 23.4403 s, after T310.
  [{ offset: 7.5 }, [21.32, 'handover', 0, 1], 0.04],
  [{ offset: 8.5 }, [22.76, 'too-late', 0, 1], 0.2],
  [{ offset: 9 }, [23.04, 'link-lost', 0, 1], 0.2],
  [{ offset: 9, failure: 'none' }, [23.48, 'handover', 0, 1], 0.04],
  [{ offset: 9, failure: { t310: 0.333, recovery: 0.5 } }, [22.373, 'link-lost', 0, 1], 0.5],
  [{ offset: 8.5, failure: { q_out: -9 } }, [22.76, 'handover', 0, 1], 0.04],
  // A timer that ends between measurements meets the SINR of that instant.
  [{ offset: 7.5, time_to_trigger: 0.685 }, [22.005, 'handover', 0, 1], 0.04],
  [{ offset: 7.5, time_to_trigger: 0.695 }, [22.015, 'too-late', 0, 1], 0.2],
  // A rule that seldom measures is not spared.
  [{ offset: 20, period: 15 }, [23.04, 'link-lost', 0, 1], 0.2],
])('%j gives %j, and a pause of %f s', async (handover, change, pause) => {
  const { changes, summary } = await driving(handover);
  const failed = +(change[1] !== 'handover');
  expect(changes).toEqual([change]);
  expect(summary).toMatchObject({
    handovers_per_s: (1 - failed) / 30,
    handover_failures_per_s: failed / 30,
    interrupted: expect.closeTo(pause / 30, 12),
    outage_switching: expect.closeTo(pause / 30, 12),
  });
});

/** A user who is at each of these places, in m east, for a second. */
const steps = (...places) => ({
  't.csv': `time,x,y\n${places.flatMap((x, k) => [`${k},${x},0`, `${k + 0.99},${x},0`]).join('\n')}\n`,
});

test.each([
  // 640 m is at -9.4 dB, 610 m at -7.3 dB, and 580 m at -5.3 dB.
  [[400, 640, 580, 580], []],
  [[400, 640, 610, 610], [[2.5, 'link-lost', 0, 1]]],
  [[400, 610, 610, 610], []],
  [[400, 640, 580, 640, 640], [[4.5, 'link-lost', 0, 1]]],
])('T310 runs from below q_out until above q_in: %j', async (places, expected) => {
  const users = [{ trace: { file: 't.csv', max_speed: 1e6 }, qos: { rate: 1 } }];
  const scenario = road({ offset: 20, failure: { t310: 1.5 } }, { users, time: { ...TIME, duration: 5 } });
  expect((await changesIn(scenario, steps(...places))).changes).toEqual(expected);
});

// At 100 m the loss is 90.5 dB, and two channels have -118.44 dBm of noise: -8 dB takes a budget of -35.94 dBm.
const hole = (power_budget, more) => ({
  time: { ...TIME, duration: 4 },
  network: { layout: TWO_SITES },
  cell: { channels: 2, power_budget },
  radio: { fading: 'none' },
  users: [{ count: 1, placement: { at: [100, 0] }, qos: { rate: 0.01 } }],
  ...more,
});

test('a user in a hole loses its link again and again, and keeps its cell and its channel', async () => {
  expect((await changesIn(hole('-35.9 dBm'))).changes).toEqual([]);
  const { changes, users } = await changesIn(hole('-36 dBm'));
  expect(changes).toEqual([1, 2.2, 3.4].map((time) => [time, 'link-lost', 0, 0]));
  expect(users).toMatchObject([{ moves: 0, paused: 60, outages: { switching: 60, unassigned: 0 } }]);
});

test('the SINR follows a scripted budget', async () => {
  const { changes } = await changesIn(hole('0 dBm', { events: [{ at: 2, power_budget: '-36 dBm' }] }));
  expect(changes).toEqual([[3, 'link-lost', 0, 0]]);
});

test('a user who leaves takes its timers along', async () => {
  const users = [{ ...hole().users[0], session: 0.5 }];
  expect((await changesIn(hole('-36 dBm', { users }))).changes).toEqual([]);
});

test('the uplink goes by the SIR', async () => {
  const { changes } = await driving(
    { offset: 9 },
    { cell: { direction: 'uplink', channels: 1, radius: 600, margin: 1 } },
  );
  expect(changes).toEqual([[23.04, 'link-lost', 0, 1]]);
});

test("a plug-in's handovers fail too, and it has the key", async () => {
  const files = {
    'h.ts': `import { defineHandover } from 'nomasim';\nexport default defineHandover({ name: 'late', create: () => (user) => +(user.time >= 22.5) });`,
  };
  const under = async (more) => (await changesIn(road({ model: './h.ts', ...more }, { time: TIME }), files)).changes;
  expect(await under({})).toEqual([[22.52, 'too-late', 0, 1]]);
  expect(await under({ failure: 'none' })).toEqual([[22.52, 'handover', 0, 1]]);
});

test('thresholds in the wrong order are refused', async () => {
  expect(await refusal(road({ failure: { q_out: -3 } }))).toMatch(/failure: q_in must not be below q_out/);
});

test(
  'at 120 km/h late handovers fail, every pause counts, and all strategies meet the same',
  { tags: 'slow' },
  async () => {
    const { folder, runs } = await stored({
      replications: 1,
      time: { duration: 6, warmup: 2, epoch: 0.01, slot: 0.01 },
      network: { antenna: 'omni' },
      cell: { channels: 1, channel_bandwidth: '9 MHz', power_budget: '46 dBm', noise_figure: 9 },
      radio: { path_loss: 'uma', shadowing: 'standard', fading: 'none' },
      station: { power: 'ftpa', rates: 'adaptive' },
      users: [{ count: 70, mobility: { model: 'straight', speed: '120 km/h' }, traffic: 'full-buffer' }],
      strategies: [{ use: 'proportional-fair', max_users: 1 }, 'round-robin'],
      sweep: { 'network.handover.time_to_trigger': [0.04, 1.28] },
    });
    const [quick, quickToo, late, lateToo] = readCsv(folder, 'out/runs.csv').map((run) => [
      run.handovers_per_s,
      run.handover_failures_per_s,
      run.interrupted,
    ]);
    expect([runs.length, quickToo, lateToo]).toEqual([4, quick, late]);
    for (const [handovers, failures, interrupted] of [quick, late])
      expect((handovers * 0.04 + failures * 0.2) / 70 / interrupted).toBeCloseTo(1, 1);
    const failing = ([handovers, failures]) => failures / (handovers + failures);
    expect([failing(quick) < 0.5, failing(late) > 0.9]).toEqual([true, true]);
  },
);
