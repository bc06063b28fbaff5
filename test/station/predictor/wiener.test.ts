import { mean } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { Drift } from '../../../src/station/predictor/drift.js';
import { besselJ0 } from '../../../src/station/predictor/filter.js';
import { stridesFor } from '../../../src/station/predictor/forecaster.js';
import { predictorModels } from '../../../src/station/predictor/models.js';
import { fadeWeight, gainQuantile, meanInverseGain } from '../../../src/station/predictor/rice.js';
import { SimulatedHandset } from '../../../src/world/radio/path.js';
import { buildRadio } from '../../../src/world/radio/radio.js';
import { load, refusal } from '../../support/runs.js';
import { range, sum } from '../../support/twins.js';
import { roughly } from '../../support/worked.js';

const MS = 1e6;
const CHANNELS = 3;
const WAVELENGTH = 299_792_458 / 2e9;

/** Gauss-Jordan elimination, for a matrix that needs no pivoting. */
function solved(matrix, right) {
  const rows = matrix.map((row, k) => [...row, right[k]]);
  for (const k of range(rows.length)) {
    const pivot = rows[k].map((value) => value / rows[k][k]);
    rows.forEach((row, r) => (rows[r] = r === k ? pivot : row.map((value, c) => value - row[k] * pivot[c])));
  }
  return rows.map((row) => row.at(-1));
}

/**
 * One user who arrives at 0 and changes speed every 10 ms, with the station's predictor and a plain twin of it. Times
 * are in ms, slots last 1 ms, and reports are 1 ms old when they come.
 */
async function followed({ speeds, taps = 4, error = 0.01, period = 1, assumed = 1, block, k, outage, epoch = 20 }) {
  const fading = { model: k ? 'rician' : 'rayleigh', k, coherence: block && `${block} ms` };
  const csi = { delay: '1 ms', error, period: period === 1 ? undefined : `${period} ms` };
  const time = { duration: 1, epoch: `${epoch} ms` };
  const scenario = { time, cell: { channels: CHANNELS }, radio: { fading, csi }, users: [{ count: 1 }] };
  const [{ settings }] = (await load(scenario)).points;
  const rateAtMarginal = (ms) => speeds[Math.floor(ms / 10) % speeds.length];
  const metresAt = (ms) => sum(range(ms).map(rateAtMarginal)) / 1000;
  function* route() {
    for (let ms = 0; ; ms += 10)
      yield { start: ms / 1000, end: (ms + 10) / 1000, x: 100 + metresAt(ms), y: 0, vx: rateAtMarginal(ms), vy: 0 };
  }
  const handset = new SimulatedHandset(buildRadio(settings), {
    route,
    arrival: 0,
    key: StreamKey.root(1, 0),
  });
  const { path } = handset;
  const options = predictorModels.schema.parse({ model: 'wiener', taps, assumed_speed: assumed });
  const predictor = predictorModels.build(options, { ...settings, outage })(path);

  const direct = k ? 10 ** (k / 10) / (1 + 10 ** (k / 10)) : 0;
  const correlation = (a, b) => {
    const clarke = besselJ0((2 * Math.PI * assumed * (a.metres - b.metres)) / WAVELENGTH);
    if (!block) return clarke;
    return direct * clarke + (Math.floor(a.ms / block) === Math.floor(b.ms / block) ? 1 - direct : 0);
  };
  const reports = path.reports(period * MS, 1000);
  const report = (number, channel) => {
    const amplitude = new Float64Array(2);
    reports.one(number, channel, amplitude);
    const ms = Math.max(0, number * period - 1);
    return { ms, metres: metresAt(ms), amplitude };
  };
  /** The squared mean and the variance of the fading at `target`, from every `stride`th report that has come by `now`. */
  const twin = (now, target, channel, stride) => {
    reports.catchUp(now * MS);
    const numbers = range(taps).map((tap) => Math.floor(now / period) - tap * stride);
    const used = numbers.filter((number) => number >= 0).map((number) => report(number, channel));
    const among = used.map((a) => used.map((b) => (a === b ? 1 : (1 - error) * correlation(a, b))));
    const towards = used.map((a) => Math.sqrt(1 - error) * correlation(a, target));
    const weights = solved(among, towards);
    const weighed = (values) => sum(values.map((value, tap) => value * weights[tap]));
    const parts = [0, 1].map((part) => weighed(used.map(({ amplitude }) => amplitude[part])));
    return [parts[0] ** 2 + parts[1] ** 2, 1 - weighed(towards)];
  };
  return { handset, path, predictor, twin, rateAtMarginal, metresAt };
}

const expectRatio = (value, expected) => expect(value / expected).toBeCloseTo(1, 4);

const WORLDS = [
  { speeds: [8] },
  { speeds: [0] },
  { speeds: [0.5], taps: 2 },
  { speeds: [4, 0, 20] },
  { speeds: [8], taps: 1 },
  { speeds: [2], period: 2, assumed: 1.5 },
  { speeds: [3], epoch: 37 },
  { speeds: [8], block: 7 },
  { speeds: [4], block: 7, k: 6 },
];

describe.each(WORLDS)('in the world %j', (world) => {
  test('the planned gain is that of the normal equations, solved afresh in each slot', async () => {
    const { handset, path, predictor, twin, metresAt } = await followed(world);
    for (const ms of range(36).filter((ms) => ms < 22 || ms > 27)) {
      const channel = Math.floor(ms / 8) % CHANNELS;
      handset.moveTo(ms * MS);
      const expected = sum(twin(ms, { ms, metres: metresAt(ms) }, channel, 1));
      expectRatio(predictor.plannedGain(channel), path.knownMeanGain * expected);
    }
  });

  test('a forecast is the inverse of the mean inverse gain over six instants, from taps 0.14 wavelengths apart', async () => {
    const { handset, path, predictor, twin, rateAtMarginal, metresAt } = await followed(world);
    const { taps = 4, period = 1, assumed = 1, epoch = 20, block, k } = world;
    const forecast = new Float64Array(CHANNELS);
    for (const now of [1, 5, 13, 25, 45, 65, 66, 85, 105]) {
      handset.moveTo(now * MS);
      predictor.forecast((now + 1) * MS, (now + 15) * MS, forecast);
      const perReport = block && !k ? 0 : (assumed * rateAtMarginal(now) * period) / 1000 / WAVELENGTH;
      const wanted = Math.min(perReport ? 0.14 / perReport : 1, (Math.floor(now / period) + 1) / taps);
      const misfit = (stride) => Math.abs(Math.log(stride / wanted));
      const [stride] = stridesFor(epoch, period).toSorted((a, b) => misfit(a) - misfit(b));
      for (const channel of range(CHANNELS)) {
        const inverses = [2, 4, 7, 9, 12, 14].map((ahead) => {
          const target = { ms: now + ahead, metres: metresAt(now) + (rateAtMarginal(now) * ahead) / 1000 };
          const [squaredMean, variance] = twin(now, target, channel, stride);
          return meanInverseGain(squaredMean, variance, fadeWeight(variance));
        });
        expectRatio(forecast[channel], path.knownMeanGain / mean(inverses));
      }
    }
  });
});

test("an outage target plans on the quantile, with the mean gain's drift added to the error", async () => {
  const { handset, path, predictor, twin, metresAt } = await followed({ speeds: [30], error: 1e-4, outage: 0.01 });
  let before;
  for (const ms of range(8)) {
    handset.moveTo(ms * MS);
    const [squaredMean, variance] = twin(ms, { ms, metres: metresAt(ms) }, 0, 1);
    const drift = ([0, 0.1][ms] ?? path.knownMeanGain / before - 1) ** 2 / 2;
    before = path.knownMeanGain;
    expectRatio(predictor.plannedGain(0), before * gainQuantile(0.01)(squaredMean, variance + squaredMean * drift));
  }
});

test('a clean report of a still user is the truth, and leaves no margin to take', async () => {
  const { handset, path, predictor } = await followed({ speeds: [0], error: 0, outage: 0.01 });
  const forecast = new Float64Array(CHANNELS);
  for (const ms of range(6)) {
    handset.moveTo(ms * MS);
    predictor.forecast(ms * MS, (ms + 9) * MS, forecast);
    const truth = range(CHANNELS).map((channel) => path.trueGain(channel));
    expect(predictor.plannedGain(1) / truth[1]).toBeCloseTo(1, 12);
    truth.forEach((gain, channel) => expectRatio(forecast[channel], gain));
  }
});

test('a clean report of a moving user is still out of date', async () => {
  const { handset, path, predictor, twin, metresAt } = await followed({ speeds: [16], error: 0, taps: 1 });
  handset.moveTo(5 * MS);
  expectRatio(predictor.plannedGain(0), path.knownMeanGain * sum(twin(5, { ms: 5, metres: metresAt(5) }, 0, 1)));
});

describe('by the fading model', () => {
  const build = (model, fading) =>
    predictorModels.build(predictorModels.schema.parse({ model }), { cell: { carrier: 2e9 }, radio: { fading } });

  test('without fading, the gain is the mean gain', () => {
    const { plannedGain, forecast } = build('wiener', { model: 'none' })({ knownMeanGain: 0.25 });
    const row = new Float64Array(2);
    forecast(0, MS, row);
    expect([plannedGain(1), ...row]).toEqual([0.25, 0.25, 0.25]);
  });

  test('nakagami fading is refused, unless nothing is predicted', async () => {
    const scenario = (predictor) => ({
      radio: { fading: { model: 'nakagami', m: 2 } },
      station: { predictor },
      users: [{ count: 1 }],
    });
    expect(await refusal(scenario('wiener'))).toContain('not Gaussian, so it cannot be predicted');
    expect((await load(scenario('none'))).warnings).toEqual([]);
    expect(build('none', { model: 'nakagami' })).toBeUndefined();
  });
});

test.each([
  [20, 1, [1, 2, 4, 5, 10, 20]],
  [20, 2, [1, 2, 5, 10, 20, 30]],
  [8, 1, [1, 2, 4, 8, 16, 24, 32]],
  // The fitting ones leave a gap of over 2.5 times: below 2, after 1, and after 1 again.
  [6, 4, range(32).map((k) => k + 1)],
  [15, 1, range(32).map((k) => k + 1)],
  [37, 1, range(32).map((k) => k + 1)],
])('an epoch of %i and reports every %i leave the strides %j', (epoch, period, strides) => {
  expect(stridesFor(epoch * MS, period * MS)).toEqual(strides);
});

/** The drift at each step: the metres gone by now, those gone when the mean gain was known, and that gain. */
function drifts(...steps) {
  const drift = new Drift();
  return steps.map((step) => drift.variance(...step));
}

test("drift is half the square of the mean gain's change over the way not yet seen, up to a tenth, and fades by 1/64 a slot", () => {
  expect(drifts([4, 2, 2], [8, 6, 1.92], [8, 6, 1.92], [9, 7, 1.92], [10, 8, 5], [11, 9, 5])).toEqual(
    roughly([5e-3, 2e-4, 2e-4, (2e-4 * 63) / 64, 5e-3, (5e-3 * 63) / 64]),
  );
});

test('a newcomer who moves has the greatest drift until its own is seen, and a pause forgets none', () => {
  const newcomer = [
    [0, 0, 2],
    [1, 0, 2],
    [2, 0, 2],
    [3, 1, 2.02],
  ];
  const pause = [
    [3, 3, 2.0604],
    [3, 3, 2.0604],
    [4, 3, 2.0604],
  ];
  expect(drifts(...newcomer, ...pause)).toEqual(roughly([0, 5e-3, 5e-3, 2e-4, 0, 0, 5e-5]));
});
