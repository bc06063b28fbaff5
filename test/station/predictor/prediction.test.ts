import fc from 'fast-check';
import { startEpisode } from 'nomasim';
import { mean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { besselJ0, correlationOf } from '../../../src/station/predictor/filter.js';
import { fadeWeight, gainQuantile, meanInverseGain } from '../../../src/station/predictor/rice.js';
import { Tracker } from '../../../src/station/predictor/wiener.js';
import { SimulatedHandset } from '../../../src/world/radio/path.js';
import { buildRadio } from '../../../src/world/radio/radio.js';
import { load, moving, recordsOf, refusal, summaryOf, watch, warnings as watchWarnings } from '../../support/runs.js';
import { between, range, sum } from '../../support/twins.js';

const CSI = { delay: 0.001, error: 0.001 };
const WIENER = { predictor: 'wiener' };
const TARGET = { ...WIENER, power: { model: 'least', outage: '1 %' } };
const WAVELENGTH = 299_792_458 / 2e9;
const plainJ0 = (x) => mean(range(2000).map((k) => Math.cos(x * Math.sin((Math.PI * (k + 0.5)) / 2000))));

test('J0 is its integral, and 0 at its first tabulated zero', () => {
  expect(Math.abs(besselJ0(2.404825557695773))).toBeLessThan(1e-14);
  fc.assert(fc.property(between(-20, 20), (x) => Math.abs(besselJ0(x) - plainJ0(x)) < 1e-12));
  fc.assert(fc.property(between(20, 900), (x) => Math.abs(besselJ0(x) - plainJ0(x)) < 1e-8));
});

/** The mean of `figure(gain)` for a complex Gaussian around `centre`, over a polar grid about the origin. */
function riceMean(centre, variance, figure, from, to) {
  const step = (to - from) / 1500;
  const ring = (r) =>
    mean(
      range(400).map((k) =>
        Math.exp(-(r * r + centre ** 2 - 2 * r * centre * Math.cos((Math.PI * (k + 0.5)) / 400)) / variance),
      ),
    );
  return sum(
    range(1500)
      .map((k) => from + (k + 0.5) * step)
      .map((r) => ((2 * r * step) / variance) * ring(r) * figure(r * r)),
  );
}

test.each([0, 0.1, 0.25, 1, 3])('the quantile around %f has its chance of a lower gain', (centre) => {
  for (const chance of [1e-4, 0.01, 0.3]) {
    const radius = Math.sqrt(gainQuantile(chance)(centre ** 2, 0.01));
    expect(Math.abs(riceMean(centre, 0.01, () => 1, Math.max(0, radius - 0.5), radius) / chance - 1)).toBeLessThan(
      0.01,
    );
  }
});

test.each([
  [0, 1],
  [0.5, 0.3],
  [1, 0.2],
  [1, 0.05],
  [2, 0.05],
])('the mean inverse gain around %f with the variance %f', (centre, variance) => {
  const exact = riceMean(centre, variance, (gain) => 1 / (gain + 1e-3), 0, 5);
  expect(Math.abs(meanInverseGain(centre ** 2, variance, fadeWeight(variance)) / exact - 1)).toBeLessThan(
    centre < 1 ? 0.1 : 0.02,
  );
});

/** The mean square error of many users' predictions, and the mean variance that was stated for them. */
async function errors(radioSettings, rateAtMarginal, taps) {
  const [{ settings }] = (await load({ time: { duration: 1 }, radio: radioSettings, users: [{ count: 1 }] })).points;
  const radio = buildRadio(settings);
  const [measured, stated, truth] = [[], [], new Float64Array(2)];
  for (const user of range(150)) {
    function* route() {
      for (let k = 0, x = 100; ; x += rateAtMarginal(k++) / 100)
        yield { start: k / 100, end: (k + 1) / 100, x, y: 0, vx: rateAtMarginal(k), vy: 0 };
    }
    const traveller = { route, still: false, arrival: 3e5, key: StreamKey.root(1, user) };
    const handset = new SimulatedHandset(radio, traveller);
    const { path } = handset;
    const tracker = new Tracker(
      path,
      path.reports(1e6, 64),
      correlationOf(radio.fading.memory, settings.cell.carrier, 1),
      radio.error,
      taps,
    );
    const fading = radio.fading.forUser(traveller.key.child('fading'), false);
    for (let time = 20e6; time < 80e6; time += 1e6) {
      const channel = Math.floor(time / 7e6);
      handset.moveTo(time);
      tracker.predict(channel);
      fading.one({ time, travelled: path.track.travelled }, channel, truth);
      measured.push((tracker.real - truth[0]) ** 2 + (tracker.imaginary - truth[1]) ** 2);
      stated.push(tracker.variance);
    }
  }
  return { measured: mean(measured), stated: mean(stated) };
}

const rho = plainJ0((2 * Math.PI * 0.016) / WAVELENGTH);

test.each([
  // One report: 1 - (1 - e) rho^2. Sixteen of a still user: the mean of 16 noisy looks. Redrawn: nothing is known.
  ['one tap', { csi: { delay: 0.001, error: 0.1 } }, () => 16, 1, 1 - 0.9 * rho ** 2],
  ['a still user', { csi: { delay: 0.001, error: 0.1 } }, () => 0, 16, 0.1 / (0.1 + 16 * 0.9)],
  ['fading with no memory', { csi: CSI, fading: { coherence: 0.001 } }, () => 5, 16, 1],
  ['a steady speed', { csi: CSI }, () => 16, 16],
  ['a speed that changes', { csi: CSI }, (leg) => [20, 0, 7][leg % 3], 16],
  ['a direct path', { csi: CSI, fading: { model: 'rician', k: 6 } }, () => 8, 16],
  ['a direct path and redrawn scatter', { csi: CSI, fading: { model: 'rician', k: 6, coherence: 0.004 } }, () => 8, 16],
])(
  'the error of the prediction is what it states, and what theory does: %s',
  async (_, radio, rateAtMarginal, taps, theory) => {
    const { measured, stated } = await errors(radio, rateAtMarginal, taps);
    expect(Math.abs(measured / stated - 1)).toBeLessThan(0.12);
    if (theory) expect(stated / theory).toBeCloseTo(1, 5);
  },
);

const cell = (speed, entry, more = {}) => ({
  time: { duration: 0.5, warmup: 0.1, epoch: 0.02 },
  cell: { channels: 10, margin: 3, power_budget: '46 dBm' },
  radio: { csi: CSI },
  users: moving(20, speed),
  strategies: [{ use: 'anneal', effort: 0.1, ...entry }],
  ...more,
});

test('a forecast saves power and outage, and does not beat the future', async () => {
  const [last, ahead, future] = await Promise.all(
    [{}, { sees: 'forecast', sim: WIENER }, { sees: 'future', sim: WIENER }].map((entry) => summaryOf(cell(4, entry))),
  );
  expect(last.power_mean_dbm - ahead.power_mean_dbm).toBeGreaterThan(3);
  expect(ahead.outage_channel).toBeLessThan(last.outage_channel / 10);
  expect(ahead.power_mean_dbm).toBeGreaterThan(future.power_mean_dbm);
});

test.each([1, 8, 30])(
  'an outage target of 1%% is met at %i m/s, with users who come and go',
  { tags: 'slow' },
  async (speed) => {
    const users = moving(40, speed, { arrivals: 40, session: 1, qos: { rate: 0.3 } });
    const more = { users, time: { duration: 1, epoch: 0.02 }, cell: { channels: 10 } };
    const { outage_channel } = await summaryOf(cell(speed, { sees: 'forecast', sim: TARGET }, more));
    expect(Math.abs(outage_channel - 0.01)).toBeLessThan(0.003);
  },
);

test('with clean reports, the drift of the mean gain does not break the target', async () => {
  const radio = { csi: { delay: 0.001 }, shadowing: { sigma: 8 } };
  expect((await summaryOf(cell(4, { sim: TARGET }, { radio }))).outage_channel).toBeLessThan(0.013);
});

test('where the gains are known exactly, a predictor changes nothing', async () => {
  const [plain, predicted] = await Promise.all(
    [{}, { sim: WIENER }].map((entry) => summaryOf(cell(4, entry, { radio: {}, cell: { channels: 10 } }))),
  );
  expect([predicted.power_mean_dbm, predicted.outage]).toEqual([expect.closeTo(plain.power_mean_dbm, 6), 0]);
});

/** What is shown at each epoch, with its `outcome` when users are dealt out in turn. */
async function shown(scenario, look, files = {}) {
  const seen = [];
  const { sees, sim } = scenario.strategies[0];
  const episode = await startEpisode(await load(scenario, files), { sees, sim });
  while (episode.cell) {
    seen.push(look(episode.cell));
    seen.at(-1).outcome = episode.step(episode.cell.users.map((_, user) => user % episode.cell.channels));
  }
  return seen;
}

test('fading with no memory is forecast alike on every channel, and gives no gain', async () => {
  const radio = { csi: CSI, fading: { coherence: 0.001 } };
  const seen = await shown(cell(4, { sees: 'forecast', sim: WIENER }, { radio }), ({ gains, users }) =>
    [...gains.subarray(0, 10)].map((gain) => gain / users[0].meanGain),
  );
  expect(
    new Set(
      seen
        .slice(1)
        .flat()
        .map((gain) => gain.toFixed(9)),
    ).size,
  ).toBe(1);
});

test('what happens after a time changes nothing up to it, except for the clairvoyant', async () => {
  // Both traces agree up to 0.11 s, within an epoch.
  const files = (x) => ({ 't.csv': `time,id,x,y\n0,a,300,0\n0.1105,a,301,0\n0.2,a,${x},0\n` });
  const run = (sees, x) => {
    const more = {
      time: { duration: 0.2, epoch: 0.02, slot: 0.001 },
      users: [{ trace: { file: 't.csv', base_station: [0, 0] } }],
    };
    return shown(cell(0, { sees, sim: TARGET }, more), ({ gains }) => ({ gains: [...gains] }), files(x));
  };
  const [slow, fast] = [await run('forecast', 301.1), await run('forecast', 303)];
  expect(fast.slice(0, 5)).toEqual(slow.slice(0, 5));
  expect(fast[5].gains).toEqual(slow[5].gains);
  expect(fast[5].outcome).not.toEqual(slow[5].outcome);
  expect((await run('future', 303))[5].gains).not.toEqual((await run('future', 301.1))[5].gains);
});

test('the future is the harmonic mean of the true gains up to the next epoch, from an extra epoch too', async () => {
  const world = {
    radio: { shadowing: { sigma: 8, distance: 1 } },
    users: [...moving(1, 10), { name: 'late' }],
    events: [{ at: 0.0125, users: 'late', arrive: 1 }],
  };
  const truth = await watch({ ...world, time: { duration: 0.04, epoch: 0.001 } }, (seen) => seen.gain(0, 3));
  const time = { duration: 0.04, epoch: 0.02, regroup_on: ['arrival'] };
  const seen = await shown({ ...world, time, strategies: [{ use: 'random', sees: 'future' }] }, (one) => ({
    gain: one.gain(0, 3),
  }));
  const harmonic = (from, to) => 1 / mean(truth.slice(from, to).map((gain) => 1 / gain));
  expect(
    seen.map(
      ({ gain }, k) =>
        gain /
        harmonic(
          ...[
            [0, 20],
            [13, 20],
            [20, 40],
          ][k],
        ),
    ),
  ).toEqual(range(3).map(() => expect.closeTo(1, 6)));
});

test('the world is the same with and without a predictor', async () => {
  const users = moving(5, 10, { arrivals: 20, session: { exponential: 0.2 } });
  const run = (entry) => recordsOf({ ...cell(0, {}, { users }), strategies: [{ use: 'round-robin', ...entry }] });
  const [plain, predicted] = [await run({}), await run({ sees: 'forecast', sim: TARGET })];
  expect(predicted.events).toEqual(plain.events);
  expect(predicted.epochs.map(({ idealPower }, k) => idealPower / plain.epochs[k].idealPower)).toEqual(
    plain.epochs.map(() => expect.closeTo(1, 6)),
  );
});

test('fewer reports, or too low an assumed speed, predict worse', async () => {
  const outage = async (sim, csi = CSI) => (await summaryOf(cell(8, { sim }, { radio: { csi } }))).outage_channel;
  const best = await outage(WIENER);
  expect(await outage(WIENER, { ...CSI, period: 0.005 })).toBeGreaterThan(3 * best);
  expect(await outage({ predictor: { model: 'wiener', assumed_speed: 0.6 } })).toBeGreaterThan(3 * best);
});

test.each([
  [1, 0.5, false],
  [0.6, 0.5, true],
  [0.6, 0.104, true],
  [0.6, 0.101, false],
])(
  'an assumed speed of %f in a run of %f s is warned of for missing its target: %s',
  async (speed, duration, warns) => {
    const told = watchWarnings();
    const sim = { ...TARGET, predictor: { model: 'wiener', assumed_speed: speed } };
    await summaryOf(cell(8, { sim }, { time: { duration, warmup: 0.1, epoch: 0.02 } }));
    expect(told().includes('over twice as many signals failed')).toBe(warns);
  },
);

test('fast users who stay briefly miss a learned target, which is warned of though the others hide it', async () => {
  const told = watchWarnings();
  const users = [
    ...moving(20, 1, { name: 'walkers' }),
    ...moving(0, 30, { name: 'cars', arrivals: 100, session: 0.005 }),
  ];
  const more = { users, time: { duration: 0.8, warmup: 0.2, epoch: 0.02, regroup_on: ['arrival'] } };
  const { outage_channel } = await summaryOf(cell(1, { sim: { ...TARGET, predictor: 'learned' } }, more));
  expect(outage_channel).toBeLessThan(0.02);
  expect(told()).toMatch(/over twice as many signals failed/);
});

test('what cannot work is refused with the line to write, and what flatters is warned of', async () => {
  expect(await refusal(cell(1, { sees: 'forecast' }))).toMatch(
    /s.yaml:\d+.*sees: a forecast needs a predictor; write "station: { predictor: learned }"/,
  );
  expect(await refusal(cell(1, { sim: { power: TARGET.power } }))).toContain(
    'outage: an outage target needs a predictor',
  );
  expect(await refusal(cell(1, { sim: TARGET }, { radio: { fading: 'none' } }))).toContain('write "margin: 0.1 dB"');
  const warnings = async (...args) => (await load(cell(1, ...args))).warnings;
  expect(await warnings({ sees: 'forecast' }, { station: TARGET, cell: { channels: 10 } })).toEqual([]);
  expect(await warnings({ sim: WIENER }, { radio: {} })).toEqual([expect.stringContaining('flatters')]);
});

test.each([
  ['at once', ['arrival']],
  ['at the next epoch', []],
])('an outage target holds for newcomers who get a channel %s', async (_, regroup_on) => {
  const { outage_channel } = await summaryOf({
    time: { duration: '2 s', epoch: '20 ms', regroup_on },
    cell: { channels: 20 },
    radio: { csi: { delay: '5 ms' }, fading: { model: 'rayleigh', coherence: '100 ms' } },
    station: { predictor: 'wiener', power: { model: 'least', outage: '0.1 %' } },
    users: moving(20, 1, { arrivals: '40 /s', session: '0.5 s', qos: { rate: 1 } }),
  });
  expect(outage_channel).toBeLessThan(0.001);
});
