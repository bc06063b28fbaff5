import { mean } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { StreamKey, normal } from '../../../src/engine/random.js';
import { ReportFilter, UsualCorrelation } from '../../../src/station/predictor/filtered.js';
import { InterferenceFloor } from '../../../src/station/predictor/interference-floor.js';
import { every, load, moving, recordsOf, refusal, summaryOf, warnings, watch } from '../../support/runs.js';
import { near } from '../../support/station.js';
import { range } from '../../support/twins.js';

const planWith = (more) => ({
  window: 0.05,
  correlation: 'measured',
  channels: 16,
  lag: 1e6,
  gap: 1,
  distortion: 0,
  error: 0,
  usual: new UsualCorrelation(),
  ...more,
});
const FAILURES = { power: 'ftpa', rates: { model: 'adaptive', failures: '10 %' } };

describe('a filter', () => {
  /** A filter that has heard levels x around 5, whose successive values correlate by `c`. */
  const taught = (c, error = 0) => {
    const [random, filter] = [StreamKey.root(1, 0).open(), new ReportFilter(planWith({ error }), 1)];
    let deviations = range(16).map(() => normal(random));
    for (let report = 0; report < 2000; report++) {
      deviations = deviations.map((last) => c * last + Math.sqrt(1 - c * c) * normal(random));
      filter.learn(Float64Array.from(deviations, (deviation) => Math.expm1(5 + deviation)));
    }
    return filter;
  };

  test.each([
    [0.95, 0.95],
    [0.6, 0.6],
    [0.4, 0.3],
    [0.15, 0],
    [-0.5, 0],
  ])('of reports that correlate by %d gives them the weight %d', (c, trust) => {
    expect(taught(c).trustAt(1e6)).toBeCloseTo(trust, 1);
  });

  test('trusts a fresher report more, and an older one less', () => {
    const filter = taught(0.9);
    expect([0, 0.5e6, 2e6].map((age) => filter.trustAt(age))).toEqual(near([1, 0.9 ** 0.25, 0.9 ** 4], 1.5));
  });

  test("allows for a report's error once, where two reports have it twice", () => {
    const filter = taught(0.81 * 0.8, 0.1);
    expect([0, 1e6].map((age) => filter.trustAt(age))).toEqual(near([0.9, 0.9 * 0.8], 1.5));
  });

  test('trusts no report until one has proved to last, and a newcomer starts where the others are', () => {
    const plan = planWith({ channels: 2 });
    const filter = new ReportFilter(plan, 1);
    const trusts = range(3).map(() => (filter.learn(Float64Array.of(1, 15)), filter.trustAt(1e6)));
    expect([...trusts, new ReportFilter(plan, 1).trustAt(1e6)]).toEqual(near([0, 0, 1, 1]));
  });

  test('averages over the window, along the curve with its gap and distortion', () => {
    // Under a distortion of 0.01, SNRs of 100/49 and 300/7 are SINRs of 2 and 30. At a gap of 2 their mean rate is 2.5.
    const filter = new ReportFilter(planWith({ channels: 2, gap: 2, distortion: 0.01 }), 10);
    const snrOf = (sinr) => 1 / (1 / sinr - 0.01);
    const hear = (count, ...sinrs) =>
      range(count).forEach(() => filter.learn(Float64Array.from(sinrs, (sinr) => snrOf(sinr) / 10)));
    hear(500, 2, 30);
    const planned = (trust) => 10 * filter.filter(snrOf(30) / 10, trust);
    expect([0, 0.5, 1].map(planned)).toEqual(near([2.5, 3.25, 4].map((rate) => snrOf(2 * (2 ** rate - 1)))));
    hear(50, 2, 2);
    expect(planned(0)).toBeCloseTo(snrOf(2 * (2 ** (1 + 1.5 / Math.E) - 1)));
  });
});

describe('the floor on interference', () => {
  const floorAfter = (interferenceAt) => {
    const floor = new InterferenceFloor(1, 0.01, 2);
    const levels = range(40_000).map(
      (report) => (floor.learn([interferenceAt(report)]), -10 * Math.log10(floor.gainFactor(0))),
    );
    return mean(levels.slice(10_000));
  };

  test('rests where the target share of reports jump above it', () => {
    // A tenth of the reports have a burst, spread evenly from 10 to 30 dB. So 1% pass 28 dB.
    const random = StreamKey.root(1, 0).open();
    expect(floorAfter((report) => (report % 10 ? 0 : 2 * (10 ** (1 + 2 * random()) - 1)))).toBeCloseTo(28, 0);
  });

  test('stays away where interference is steady, drifts, or seldom starts', () => {
    for (const interferenceAt of [
      () => 1000,
      (report) => 1000 * (2 + Math.sin(report / 10)),
      (report) => (report % 1000 < 500 ? 0 : 1000),
    ])
      expect(floorAfter(interferenceAt)).toBeLessThan(0.2);
  });
});

describe('in a scenario', () => {
  const drivers = (speed, station, more) => ({
    time: { duration: 1, warmup: 0.5, epoch: 0.001 },
    cell: { channels: 8, power_budget: '10 dBm' },
    radio: { csi: { delay: 0.005 }, link: 'nr-mcs' },
    station: { ...FAILURES, ...station },
    users: moving(6, speed / 3.6, { traffic: 'full-buffer' }),
    strategies: [{ use: 'proportional-fair', max_users: 1 }],
    ...more,
  });

  test('it is the default under failures, and what is written is kept', async () => {
    const strategies = [{}, { predictor: 'none' }, { rates: 'adaptive' }].map((sim, k) => ({
      use: 'take-turns',
      label: `${k}`,
      sim,
    }));
    const { points, text } = await load(drivers(3, {}, { strategies }));
    expect(points[0].entries.map(({ station }) => station.predictor.model)).toEqual(['filtered', 'none', 'none']);
    expect((await load(text)).points[0].entries).toEqual(points[0].entries);
    expect((await load(drivers(3, { predictor: 'none' }))).points[0].entries[0].station.predictor.model).toBe('none');
  });

  test.each([
    ['one cell', { radio: {} }, 'filtered'],
    ['a network', { network: { sectors: 1 }, time: every(0.001, 0.05) }, { model: 'filtered', correlation: 1 }],
  ])('in %s, a report that is trusted in full is planned on as it is', async (_, more, predictor) => {
    warnings();
    expect(await summaryOf(drivers(30, { predictor }, more))).toEqual(
      await summaryOf(drivers(30, { predictor: 'none' }, more)),
    );
  });

  test.each([3, 60])('at %d km/h it does as well as the better of the last report and the mean', async (speed) => {
    warnings();
    const [filtered, last, averaged] = await Promise.all(
      ['filtered', 'none', { model: 'filtered', correlation: 0 }].map((predictor) =>
        summaryOf(drivers(speed, { predictor })),
      ),
    );
    expect(Math.abs(last.throughput_bps / averaged.throughput_bps - 1)).toBeGreaterThan(0.08);
    expect(filtered.throughput_bps).toBeGreaterThan(0.95 * Math.max(last.throughput_bps, averaged.throughput_bps));
    expect(filtered.failures).toBeCloseTo(0.1, 1.5);
  });

  test('recorded gains need no phases, and the station plans on what the strategy is shown', async () => {
    const files = {
      'g.csv': `time,user,g0,g1\n${range(8)
        .map((k) => `${k},u,${k % 2 ? '1,15' : '15,1'}\n`)
        .join('')}`,
    };
    const scenario = {
      time: every(1, 6),
      cell: { channels: 2, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '2 W' },
      radio: { csi: { delay: 1 } },
      station: { power: 'ftpa', rates: 'adaptive', predictor: { model: 'filtered', window: 100 } },
      users: [{ gains: { file: 'g.csv' }, qos: { rate: 0 } }],
    };
    // No report lasts, so both channels are taken to carry 2.5.
    expect((await watch(scenario, (cell) => [...cell.gains], files)).at(-1)).toEqual(
      near([2 ** 2.5 - 1, 2 ** 2.5 - 1]),
    );
    const strategy = { name: 'first', create: () => () => [0] };
    expect((await recordsOf(scenario, { strategy }, files)).slots.map(({ throughput }) => throughput)).toEqual(
      near([2.5, 0, 2.5, 0, 2.5, 0]),
    );
  });

  test('in a network with packets, rates follow the gains that are shown', async () => {
    warnings();
    const [shown, traffic] = [[], { model: 'poisson', rate: 100, size: '1000 kB', deadline: 0.01 }];
    const strategy = {
      name: 'first',
      schedules: true,
      create: () => (cell) => {
        const user = cell.users.findIndex(({ backlog }) => backlog > 0);
        if (user >= 0) shown.push([cell.time, cell.ratesAlone()[user]]);
        return { groups: [user < 0 ? [] : [user]] };
      },
    };
    const scenario = drivers(
      30,
      {},
      {
        time: every(0.001, 0.1),
        network: { sectors: 1 },
        cell: { channels: 1, power_budget: '40 dBm' },
        radio: { csi: { delay: 0.002 } },
        users: moving(10, 8, { traffic }),
      },
    );
    const { slots } = await recordsOf(scenario, { strategy });
    // A slot's throughput is the sum over the cells whose block was decoded.
    const sums = (rates) => rates.reduce((all, rate) => all.flatMap((sum) => [sum, sum + rate]), [0]);
    for (const { time, throughput } of slots) {
      const possible = sums(shown.filter(([at]) => at === time).map(([, rate]) => rate * 180e3));
      expect(Math.min(...possible.map((sum) => Math.abs(sum - throughput)))).toBeLessThan(1e-3);
    }
    expect(slots.filter(({ throughput }) => throughput > 0).length).toBeGreaterThan(50);
  });

  test('a forecast trusts a report less than the slot does', async () => {
    const spreadOf = async (sees) => {
      const look =
        '() => ({ gains }) => ({ channels: [0], diagnostics: { spread: Math.max(...gains) / Math.min(...gains) - 1 } })';
      const more = { time: { duration: 0.5, epoch: 0.05 }, users: moving(1, 4), strategies: [{ use: './x.ts', sees }] };
      const { epochs } = await recordsOf(
        drivers(15, { predictor: 'filtered' }, more),
        {},
        { 'x.ts': `export default { name: 'x', create: ${look} };` },
      );
      return mean(epochs.slice(2).map(({ diagnostics }) => diagnostics.spread));
    };
    warnings();
    expect([await spreadOf('forecast'), Math.sign(await spreadOf('instant'))]).toEqual([0, 1]);
  });

  test('a fresh report that is all noise is not trusted', async () => {
    const spreads = await watch(
      drivers(0, {}, { radio: { csi: { error: 1 } }, users: moving(1, 0) }),
      ({ gains }) => Math.max(...gains) / Math.min(...gains),
    );
    expect(spreads.at(-1)).toBe(1);
  });

  test.each([
    ['a slight error', { radio: { csi: { error: 1e-6 }, link: 'nr-mcs' } }],
    [
      'neighbours that always send',
      { radio: { link: 'nr-mcs' }, network: { sectors: 1 }, time: every(0.001, 0.1), users: moving(20, 33) },
    ],
    [
      'a slight error in drops',
      {
        radio: { csi: { error: 1e-6 } },
        time: undefined,
        drops: 20,
        station: { predictor: 'filtered' },
        cell: { margin: 1 },
        strategies: ['greedy'],
        users: [{ count: 9 }],
      },
    ],
  ])('fresh reports of fast users lose nothing to %s', async (_, more) => {
    warnings();
    const scenario = drivers(120, {}, more);
    const last = await summaryOf({ ...scenario, station: { ...scenario.station, predictor: 'none' } });
    expect((await summaryOf(scenario)).throughput_bps / last.throughput_bps).toBeCloseTo(1, 2);
  });

  test('it gives no outage target its variance', async () => {
    const station = { predictor: 'filtered', power: { model: 'least', outage: 0.01 } };
    expect(await refusal({ time: every(0.001, 1), station, users: moving(2, 1) })).toMatch(
      /filtered reports have none; write "predictor: learned"/,
    );
  });
});
