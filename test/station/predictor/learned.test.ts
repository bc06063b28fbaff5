import fc from 'fast-check';
import { startEpisode } from 'nomasim';
import { mean } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { normal, StreamKey } from '../../../src/engine/random.js';
import { Fit } from '../../../src/station/predictor/learned/fit.js';
import { ReportHistory } from '../../../src/station/predictor/learned/history.js';
import { learningFrom } from '../../../src/station/predictor/learned/learned.js';
import { Learner } from '../../../src/station/predictor/learned/learner.js';
import { ErrorScale } from '../../../src/station/predictor/learned/error-scale.js';
import { gainTable, npy } from '../../support/gain-files.js';
import { road } from '../../support/network.js';
import { load, moving, recordsOf, refusal, summaryOf, warnings } from '../../support/runs.js';
import { near } from '../../support/station.js';
import { range, sum } from '../../support/twins.js';

const MS = 1e6;
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const conjugate = ([a, b]) => [a, -b];
const total = (values) => [0, 1].map((part) => sum(values.map((value) => value[part])));
const power = ([a, b]) => a * a + b * b;
const tone = (turns, size = 1) => [size * Math.cos(2 * Math.PI * turns), size * Math.sin(2 * Math.PI * turns)];
function noiseOf(seed) {
  const random = StreamKey.root(1, seed).open();
  return (variance) => [0, 0].map(() => Math.sqrt(variance / 2) * normal(random));
}

/** Reports of `valueAt(report, channel)`, one a millisecond and a millisecond old. Reading one that has not come is a fault. */
function feedOf(valueAt, channels) {
  const feed = {
    report: 0,
    now: () => (feed.report + 1) * MS,
    newest: () => feed.report,
    timeOf: (report) => report * MS,
    read(report, out) {
      if (report > feed.report) throw new Error('it read the future');
      out.set(range(channels).flatMap((channel) => valueAt(report, channel)));
    },
    meanGain: () => 1,
  };
  return feed;
}

function historyOf(valueAt, channels, newest, kept = 64) {
  const feed = feedOf(valueAt, channels);
  const history = new ReportHistory(feed, MS, kept, new Float64Array(2 * channels));
  feed.report = newest;
  history.catchUp();
  return history;
}

describe('a fit', () => {
  test('leaves errors that are orthogonal to every tap, and states their variance', () => {
    const small = (max) => fc.integer({ min: 1, max });
    const check = (taps, stride, horizon, newest, seed) => {
      const noise = noiseOf(seed);
      const values = range(newest + 1).map(() => range(3).map(() => noise(1).map(Math.fround)));
      const training = { taps, stride, reach: 4, times: 12, channels: [0, 2] };
      const { taps: weights, variance } = new Fit(
        historyOf((n, g) => values[n][g], 3, newest),
        training,
        0,
      ).weightsFor(horizon);
      const examples = training.channels.flatMap((g) =>
        range(12).map((k) => {
          const at = newest - 4 - k * stride;
          const x = range(taps).map((tap) => values[at - tap * stride][g]);
          const guesses = x.map((value, tap) => times(value, [-weights[2 * tap], -weights[2 * tap + 1]]));
          return { x, error: total([values[at + horizon][g], ...guesses]) };
        }),
      );
      for (const tap of range(taps))
        expect(total(examples.map(({ x, error }) => times(conjugate(x[tap]), error)))).toEqual(near([0, 0], 5));
      expect(variance).toBeCloseTo((mean(examples.map(({ error }) => power(error))) * (24 + taps)) / (24 - taps), 6);
    };
    fc.assert(fc.property(small(5), small(3), small(4), fc.integer({ min: 60, max: 200 }), fc.nat(), check));
  });

  test.each([0, 0.25, 1, 2.5])('turns a single tone on by %f periods', (horizon) => {
    const history = historyOf((n) => tone(0.01 * n), 1, 60);
    const { taps } = new Fit(history, { taps: 1, stride: 1, reach: 5, times: 40, channels: [0] }, 0).weightsFor(
      horizon,
    );
    expect([...taps]).toEqual(near(tone(0.01 * horizon), 5));
  });

  // A steady unit value under errors of variance e: n taps each weigh 1 / (n + e), and leave e / (n + e).
  test.each([0, 0.5, 1])("takes the reports' own error out, %f periods ahead", (horizon) => {
    const noise = noiseOf(1);
    const history = historyOf((_, g) => total([tone(g / 7), noise(0.25)]), 100, 999, 1000);
    const training = { taps: 2, stride: 1, reach: 3, times: 990, channels: range(100) };
    const { taps, variance } = new Fit(history, training, 0.25).weightsFor(horizon);
    expect([...taps, variance]).toEqual(near([1 / 2.25, 0, 1 / 2.25, 0, 0.25 / 2.25], 2));
  });
});

describe('what it has not learnt', () => {
  const plan = { taps: 4, window: 40, reach: 20, period: MS, error: 0.01, scratch: new Float64Array(8) };
  const noise = noiseOf(2);
  const valueAt = (n, g) => total([tone(0.11 * n + g / 3, 0.4 * (g + 1)), noise(0.01)]);

  test("a newcomer's one report is trusted less for its error and its age", () => {
    const feed = feedOf(() => [2, 0], 4);
    const kept = 0.99 * 0.95;
    expect(learningFrom(feed, plan, MS).plannedGain(0)).toBeCloseTo(4 * kept + 1 - kept, 9);
  });

  test("a recording's mean gain is that of its first reports, and then follows them over a quarter of the window", () => {
    const feed = Object.assign(
      feedOf((n) => [0, n === 1 || n === 30 ? 3 : 1], 4),
      { meanGain: undefined },
    );
    const learner = new Learner(feed, plan);
    const levels = range(31).map((report) => ((feed.report = report), learner.catchUp(), learner.level));
    const settled = 1 + 0.8 * 0.9 ** 20;
    expect([0, 1, 9, 29, 30].map((n) => levels[n])).toEqual(near([1, 5, 1.8, settled, 0.9 * settled + 0.9]));
  });

  test('far beyond its reach, every channel is forecast alike', () => {
    const [feed, out] = [feedOf(valueAt, 4), new Float64Array(4)];
    const predictor = learningFrom(feed, plan, MS);
    feed.report = 100;
    predictor.forecast(101 * MS, 110 * MS, out);
    expect(out[3] / out[0]).toBeGreaterThan(10);
    predictor.forecast(900 * MS, 910 * MS, out);
    expect([...out]).toEqual(near(Array(4).fill(out[0])));
  });
});

test('the error scale forgets one huge error once eight small ones have followed', () => {
  const errorScale = new ErrorScale(20);
  const factors = [1e9, 2, 1, 1, 3, 1, 1, 1, 1].map((ratio) => (errorScale.check(ratio), errorScale.factor));
  expect([factors[0], factors[7] > 1e8, factors[8]]).toEqual([1e9, true, 3]);
});

const TARGET = { predictor: 'learned', power: { model: 'least', outage: '1 %' } };
const cell = (speed, entry, more = {}) => ({
  time: { duration: 1.3, warmup: 0.5, epoch: 0.02, slot: 0.001 },
  cell: { channels: 20, margin: 3 },
  radio: { csi: { delay: 0.001, error: 0.001 } },
  users: moving(30, speed, { qos: { rate: 1 } }),
  strategies: [{ use: 'anneal', effort: 0.2, sees: 'forecast', ...entry }],
  ...more,
});
const excess = async (speed, more) => {
  const [own, told] = await Promise.all(
    ['learned', 'wiener'].map((predictor) => summaryOf(cell(speed, { sim: { predictor } }, more))),
  );
  return own.power_mean_dbm - told.power_mean_dbm;
};

describe('in a cell', () => {
  test.each([2, 16])(
    'it needs little more than wiener with the true speed, at %i m/s',
    { tags: 'slow' },
    async (speed) => {
      expect(await excess(speed)).toBeLessThan(0.3);
    },
  );

  test('it spaces its taps for a slow user and a long epoch', { tags: 'slow' }, async () => {
    expect(await excess(1, { time: { duration: 1.3, warmup: 0.5, epoch: 0.08, slot: 0.001 } })).toBeLessThan(0.5);
  });

  test('with clean reports, the drift of the mean gain does not break the target', { tags: 'slow' }, async () => {
    warnings();
    const radio = { csi: { delay: 0.001 }, shadowing: { sigma: 8 } };
    expect((await summaryOf(cell(4, { sim: TARGET }, { radio }))).outage_channel).toBeLessThan(0.013);
  });

  test('it needs less on clustered fading', { tags: 'slow' }, async () => {
    expect(await excess(8, { radio: { fading: 'clustered', csi: { delay: 0.001, error: 0.001 } } })).toBeLessThan(-0.3);
  });

  const STOP_AND_GO = range(30).flatMap((id) => {
    let x = 100 + 10 * id;
    return range(9).map((k) => `${k / 5},${id},${(x += [0.2, 3, 0, 1, 6][(k + id) % 5])},0\n`);
  });
  test.each([
    ['still users', moving(30, 0)],
    ['1 m/s', moving(30, 1)],
    ['30 m/s', moving(30, 30)],
    ['arrivals', moving(30, 8, { arrivals: 60, session: { exponential: 0.5 } })],
    ['changes of speed', [{ trace: { file: 't.csv', base_station: [0, 0] } }]],
  ])('a target of 1%% holds with %s', { tags: 'slow' }, async (_, [users]) => {
    warnings();
    const scenario = cell(0, { sim: TARGET }, { users: [{ ...users, qos: { rate: 1 } }] });
    const { outage_channel } = await summaryOf(scenario, {}, { 't.csv': `time,id,x,y\n${STOP_AND_GO.join('')}` });
    expect(outage_channel).toBeGreaterThan(0.007);
    expect(outage_channel).toBeLessThan(0.015);
  });

  test.each([
    [{ slot: 0.001, epoch: 0.02 }, { period: 0.01 }, 16],
    [{ slot: 0.001, epoch: 0.02 }, { period: 0.02 }, 8],
    [{ slot: 0.005, epoch: 0.1 }, {}, 30],
  ])(
    'a target of 1%% holds between reports that are too sparse to follow the fading: %j, %j',
    { tags: 'slow' },
    async (time, csi, speed) => {
      const more = {
        time: { duration: 2, warmup: 1, ...time },
        radio: { csi: { delay: 0.001, error: 0.001, ...csi } },
        strategies: [{ use: 'round-robin', sees: 'forecast', sim: TARGET }],
      };
      const { outage_channel } = await summaryOf(cell(speed, {}, more));
      expect(Math.abs(outage_channel - 0.01)).toBeLessThan(0.004);
    },
  );

  test('it has learnt the new cell by a handover', async () => {
    warnings();
    const more = {
      time: { duration: 1, warmup: 0.3, epoch: 0.02, slot: 0.001, regroup_on: ['handover'] },
      cell: { channels: 20, radius: 600, margin: 1 },
      radio: { csi: { delay: 0.001, error: 0.001 } },
      station: { interference: 'ignored' },
      users: [{ ...road().users[0], placement: { at: [495, 0] }, qos: { rate: 0.01 } }],
    };
    const run = (predictor) =>
      recordsOf(road({ offset: 0, time_to_trigger: 0, interruption: 0 }, more), { sim: { predictor } });
    const [own, told] = await Promise.all([run('learned'), run('wiener')]);
    const { time } = own.events.find(({ type }) => type === 'handover');
    const after = ({ slots }) =>
      slots
        .filter((slot) => slot.time >= time)
        .slice(0, 10)
        .map(({ power }) => 10 * Math.log10(power));
    expect(after(own)).toEqual(near(after(told), 0));
  });
});

describe('it cannot cheat', () => {
  test('from bare reports, with no world behind them, it finds the next value of two tones', () => {
    const valueAt = (n, g) => total([tone(0.11 * n + g / 3, 0.8), tone(-0.07 * n + g / 7, 0.6)]);
    const feed = feedOf(valueAt, 4);
    const plan = { taps: 4, window: 40, reach: 20, period: MS, error: 0, scratch: new Float64Array(8) };
    const predictor = learningFrom(feed, plan, MS);
    for (; feed.report < 100; feed.report++) predictor.plannedGain(0);
    expect(range(4).map(predictor.plannedGain)).toEqual(
      near(
        range(4).map((g) => power(valueAt(101, g))),
        4,
      ),
    );
  });

  async function shown(scenario, files, look) {
    const episode = await startEpisode(await load(scenario, files), { sees: 'forecast', sim: TARGET });
    const seen = [];
    while (episode.cell)
      seen.push({ ...look(episode.cell), outcome: episode.step(episode.cell.users.map((_, n) => n)) });
    return seen;
  }

  test('a change of the world changes no decision before it', async () => {
    warnings();
    // The two agree up to 0.3 s, when one user speeds up. That epoch's forecast cannot know.
    const run = (x) =>
      shown(
        cell(
          0,
          { sim: TARGET },
          {
            time: { duration: 0.4, epoch: 0.02, slot: 0.001 },
            users: [{ trace: { file: 't.csv', base_station: [0, 0] } }],
          },
        ),
        { 't.csv': `time,id,x,y\n0,a,300,0\n0.3,a,301,0\n0.4,a,${x},0\n` },
        ({ gains }) => ({ gains: [...gains] }),
      );
    const [slow, fast] = [await run(301.1), await run(303)];
    expect(fast.slice(0, 15)).toEqual(slow.slice(0, 15));
    expect(fast[15].gains).toEqual(slow[15].gains);
    expect(fast[15].outcome).not.toEqual(slow[15].outcome);
  });

  test('fading with no memory gives no gain', { tags: 'slow' }, async () => {
    warnings();
    const radio = { csi: { delay: 0.001, error: 0.001 }, fading: { coherence: 0.001 } };
    const alone = { radio, users: [{ count: 20, placement: { at: [300, 0] }, qos: { rate: 1 } }] };
    const [own, told] = await Promise.all(
      ['learned', 'wiener'].map((predictor) => summaryOf(cell(0, { sim: { predictor } }, alone))),
    );
    // Planned on the mean gain with a margin of 2, a Rayleigh gain falls short with the chance 1 - exp(-1/2).
    expect(Math.abs(own.outage_channel - (1 - Math.exp(-0.5)))).toBeLessThan(0.015);
    expect(Math.abs(own.power_mean_dbm - told.power_mean_dbm)).toBeLessThan(0.2);
  });
});

test.each([
  [3, 0],
  [0, 0],
  [0, 0.001],
])('exact reports need no margin at %i m/s with a delay of %f s', async (speed, delay) => {
  warnings();
  const more = {
    time: { duration: 0.3, warmup: 0.002 },
    cell: { channels: 2 },
    radio: { csi: { delay } },
    users: moving(4, speed),
  };
  const [own, last] = await Promise.all(
    ['learned', 'none'].map((predictor) => summaryOf(more, { sim: { predictor } })),
  );
  expect([own.outage, own.power_mean_dbm]).toEqual([0, expect.closeTo(last.power_mean_dbm, 8)]);
});

test.each([
  [{ csi: { error: 0.71 } }, 'csi.error above 0.7; write "predictor: wiener"'],
  [{ fading: { model: 'nakagami', m: 2 } }, 'nakagami'],
])('it is refused with %j', async (radio, message) => {
  expect(await refusal(cell(1, { sim: TARGET }, { radio }))).toContain(message);
});

describe('on recorded gains', () => {
  const rays = range(300).map((n) =>
    range(2).map((user) =>
      range(2).map((g) => total([tone(0.09 * n + g / 3 + user / 5, 8e-7), tone(-0.05 * n + g / 7, 5e-7)])),
    ),
  );
  const recorded = (file, more = {}) => ({
    time: { duration: 0.3, warmup: 0.1, epoch: 0.02, slot: 0.001 },
    cell: { channels: 2, margin: 0.1 },
    radio: { csi: { delay: 0.002 } },
    station: { predictor: 'learned' },
    users: [{ gains: { file, ...(file.endsWith('npy') && { period: 0.001 }) }, qos: { rate: 1 } }],
    ...more,
  });

  test.each([
    ['g.npy', npy(rays, { type: '<c16' })],
    ['g.npy', npy(rays, { type: '>c8', fortran: true })],
    ['g.csv', gainTable(rays, true)],
  ])('two rays in %s are foreseen as if there were no delay', async (file, content) => {
    warnings();
    const run = (more) => summaryOf(recorded(file, more), {}, { [file]: content });
    const [own, stale, fresh] = await Promise.all([run(), run({ station: {} }), run({ station: {}, radio: {} })]);
    expect(own.power_mean_dbm).toBeCloseTo(fresh.power_mean_dbm, 2);
    expect(own.outage).toBe(0);
    expect(stale.outage).toBeGreaterThan(0.4);
  });

  const lone = (values, power, cell) =>
    summaryOf(
      recorded('g.npy', {
        time: { duration: values.length / 1000, warmup: 0.5, epoch: 0.02, slot: 0.001 },
        cell: { channels: 8, ...cell },
        radio: { csi: { delay: 0.001 } },
        station: { predictor: 'learned', power },
      }),
      {},
      { 'g.npy': npy(values, { type: '<c16' }) },
    );

  test('a strong path that is blocked costs fewer slots than the mean gain takes to follow', async () => {
    warnings();
    const values = range(1500).map((n) => [
      range(8).map((g) =>
        total([
          ...range(12).map((k) => tone(0.027 * Math.cos(k * k) * n + (g * k) / 11, 3e-7)),
          tone(0.01 * n, n < 700 ? 3e-6 : 0),
        ]),
      ),
    ]);
    expect((await lone(values, 'least', { margin: 3 })).outage).toBeLessThan(50 / 1000);
  });

  test('identical channels with no memory are planned for as Rayleigh fading', async () => {
    warnings();
    const noise = noiseOf(3);
    const values = range(4500).map(() => [Array(8).fill(noise(1e-12))]);
    const { outage } = await lone(values, { outage: '10 %' });
    expect(Math.abs(outage - 0.1)).toBeLessThan(0.025);
  });

  test('their forecast is near their future', async () => {
    warnings();
    const scenario = await load(recorded('g.csv', { time: { duration: 0.28, epoch: 0.006, slot: 0.001 } }), {
      'g.csv': gainTable(rays),
    });
    const [own, truth] = await Promise.all(
      ['forecast', 'future'].map(async (sees) => {
        const episode = await startEpisode(scenario, { sees });
        while (episode.cell.time < 0.2) episode.step([0, 1]);
        return [...episode.cell.gains].map((gain) => 10 * Math.log10(gain));
      }),
    );
    expect(own).toEqual(near(truth, 1));
  });

  test.each([
    [{ station: { predictor: 'wiener' } }, rays, 'write "predictor: learned" for complex gains'],
    [{}, rays.map((users) => users.map((row) => row.map(power))), 'a predictor needs the phases'],
    [{ time: { duration: 0.3, epoch: 0.02, slot: 0.0005 } }, rays, 'write "slot: 0.001 s"'],
    [{ time: { duration: 0.3, epoch: 0.03, slot: 0.0015 } }, rays, 'write "slot: 0.002 s"'],
    [{ radio: { csi: { delay: 0.0015 } } }, rays, 'write "delay: 0.002 s"'],
    [{ radio: { csi: { period: 0.0025 } } }, rays, 'write "period: 0.003 s"'],
    [{}, rays.with(7, []), 'are 0.001 to 0.002 s apart'],
  ])('%j is refused', async (more, values, message) => {
    expect(await refusal(recorded('g.csv', more), { 'g.csv': gainTable(values) })).toContain(message);
  });
});

test.each([
  ['5 ms', 'holds 5 reports, and must hold at least 8; write "window: 0.008 s"'],
  ['30 s', 'must hold at most 20000'],
])('a window of %s is refused', async (window, message) => {
  expect(await refusal(cell(1, { sim: { predictor: { model: 'learned', window } } }))).toContain(message);
});

test.each([
  [0.02, TARGET, true],
  [0.001, TARGET, false],
  [0.02, { ...TARGET, predictor: 'wiener' }, false],
  [0.02, { predictor: 'learned' }, false],
])('fading that is redrawn every %f s, with %j, is refused: %s', async (coherence, sim, isRefused) => {
  const loading = load(cell(1, { sim }, { radio: { fading: { coherence }, csi: { error: 0.001 } } }));
  if (isRefused)
    await expect(loading).rejects.toThrow(/cannot tell when the fading will be redrawn.*predictor: wiener/);
  else expect((await loading).warnings.join()).not.toContain('redrawn');
});
