import { startEpisode } from 'nomasim';
import { mean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { HAND, mirrored } from '../../support/network.js';
import { every, load, moving, recordsOf, summaryOf, watch } from '../../support/runs.js';
import { inUplink, near, plainCell } from '../../support/station.js';
import { range } from '../../support/twins.js';

const town = (csi, step = 0.001, more = {}) => ({
  time: every(step, 0.03),
  cell: { channels: 2, power_budget: '46 dBm', margin: 0 },
  radio: { shadowing: { sigma: 6, distance: 1 }, csi },
  users: moving(3, 30, { qos: { rate: 1 } }),
  ...more,
});
const known = (cell) => [...cell.gains, ...cell.users.map(({ meanGain }) => meanGain)];
const ratios = (rows, others) => rows.flatMap((row, k) => row.map((value, at) => value / others[k][at]));
const expectAlike = (rows, others) => expect(ratios(rows, others)).toEqual(near(others.flat().fill(1), 5));

test.each([0, 2, 9])(
  'with a delay of %i ms, a strategy sees the true gains of that long before the last report',
  async (delay) => {
    const truth = await watch(town({}), known);
    const seen = await watch(town({ period: '7 ms', delay: `${delay} ms` }), known);
    expectAlike(
      seen,
      range(30).map((ms) => truth[Math.max(0, ms - (ms % 7) - delay)]),
    );
  },
);

test('a newcomer reports at its arrival, and then with the others', async () => {
  const late = { users: moving(0, 30, { name: 'late' }), events: [{ at: 0.004, users: 'late', arrive: 1 }] };
  const [truth, seen] = [
    await watch(town({}, 0.001, late), known),
    await watch(town({ period: '7 ms' }, 0.001, late), known),
  ];
  expectAlike(
    seen.slice(4, 9),
    [4, 4, 4, 7, 7].map((ms) => truth[ms]),
  );
});

test("a report's error is drawn once, whenever the report is looked at", async () => {
  const csi = { period: '7 ms', delay: '1 ms', error: 0.3 };
  const always = await watch(town({ ...csi, period: undefined }), known);
  for (const step of [1, 3, 5])
    expectAlike(
      await watch(town(csi, step / 1000), known),
      range(30 / step).map((k) => always[k * step - ((k * step) % 7)]),
    );
});

test.each([
  ['downlink', 0],
  ['uplink', 0],
  ['downlink', 0.2],
])('in the %s with an error of %d, least power follows the reports, and not the slots', async (direction, error) => {
  const powersUnder = async (csi) => {
    const scenario = plainCell([[1, 1]], {
      time: { duration: 30, epoch: 30, slot: 1 },
      cell: { margin: 0 },
      radio: { fading: { model: 'rayleigh', coherence: 1 }, csi },
    });
    return (await recordsOf(direction === 'uplink' ? inUplink(scenario, '1000 kW') : scenario)).slots;
  };
  const [needed, reported, sent] = [
    await powersUnder({}),
    await powersUnder({ error }),
    await powersUnder({ error, period: 4 }),
  ];
  expect(sent.map(({ power }) => power)).toEqual(range(30).map((k) => reported[k - (k % 4)].power));
  expect(sent.map(({ throughput }) => throughput)).toEqual(sent.map(({ power }, k) => +(power >= needed[k].power)));
});

test('with reports every 20 ms, an entry without a predictor fails as often as their age says', async () => {
  const scenario = {
    time: { duration: '6 s', warmup: '0.1 s', epoch: '20 ms', slot: '1 ms' },
    cell: { channels: 4, power_budget: '46 dBm', margin: '3 dB' },
    radio: { csi: { period: '20 ms' } },
    users: moving(8, 10, { qos: { rate: 1 } }),
    strategies: ['round-robin'],
  };
  // A signal fails if the gain has halved. For two Rayleigh gains of correlation r, that has the chance (1 - 1 / sqrt(9 - 8 r)) / 2.
  const besselJ0 = (x) => mean(range(200).map((k) => Math.cos(x * Math.sin((Math.PI * (k + 0.5)) / 200))));
  const correlationAfter = (ms) => besselJ0((2 * Math.PI * 10 * ms) / 1000 / (299_792_458 / 2e9)) ** 2;
  const expected = mean(range(20).map((ms) => (1 - 1 / Math.sqrt(9 - 8 * correlationAfter(ms))) / 2));
  expect(Math.abs((await summaryOf(scenario)).outage - expected)).toBeLessThan(0.02);
});

test.each(['downlink', 'uplink'])(
  'in the %s, a station hears of the interference only with a report',
  async (direction) => {
    const cells = (more) => {
      const scenario = mirrored(HAND, {
        time: every(1, 7),
        cell: { margin: 0 },
        radio: { csi: { period: 3 } },
        ...more,
      });
      if (direction === 'uplink') return inUplink(scenario, '1 kW');
      return { ...scenario, cell: { ...scenario.cell, power_budget: '1 kW' } };
    };
    const powersIn = async (scenario) => (await recordsOf(scenario)).slots.map(({ power }) => power);
    // With the other cell at P, a cell needs 6 + 0.4 P.
    expect(await powersIn(cells())).toEqual(near([12, 12, 12, 16.8, 16.8, 16.8, 18.72]));
    expect(await powersIn(cells({ station: { settle: true } }))).toEqual(near(Array(7).fill(20)));
    // Of each watt, a tenth reaches the other cell's near user, and in the uplink 0.4 / 6 its station.
    const share = direction === 'uplink' ? 0.4 / 6 : 0.1;
    for (const sees of ['instant', 'mean']) {
      const [episode, heard] = [await startEpisode(await load(cells()), { sees }), []];
      for (; episode.cell; episode.step([0, 0]))
        if (episode.cell.index === 0) heard.push(episode.cell.interference(0, 0));
      expect(heard).toEqual(near([0, 0, 0, 6, 6, 6, 8.4].map((power) => share * power)));
    }
  },
);

test.each(['downlink', 'uplink'])(
  'in a fading network, what the %s knows holds from one report to the next',
  async (direction) => {
    const scenario = town({ period: '6 ms', delay: '1 ms' }, 0.001, {
      network: { handover: 'none' },
      cell: { direction, channels: 2, margin: 0, ...(direction === 'downlink' && { power_budget: '46 dBm' }) },
      station: { power: direction === 'uplink' ? 'full' : 'ftpa' },
      users: moving(40, 30),
    });
    const seenEvery = async (epoch, csi = scenario.radio.csi) => {
      const changed = { ...scenario, time: { ...scenario.time, epoch }, radio: { ...scenario.radio, csi } };
      const [episode, seen] = [await startEpisode(await load(changed)), []];
      for (; episode.cell; episode.step(episode.cell.users.map((_, k) => k % 2)))
        if (episode.cell.index === 0) seen.push([...episode.cell.gains]);
      return seen;
    };
    const always = await seenEvery(0.001, { delay: '1 ms' });
    for (const step of [1, 5])
      expectAlike(
        await seenEvery(step / 1000),
        range(30 / step).map((k) => always[k * step - ((k * step) % 6)]),
      );
  },
);
