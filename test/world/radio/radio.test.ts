import fc from 'fast-check';
import { mean, standardDeviation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { SumOfSinusoids } from '../../../src/world/radio/fading/tones.js';
import { every, fadingOf, load, moving, refusal, watch } from '../../support/runs.js';
import { between, range, sum } from '../../support/twins.js';

const lossOf = ({ meanGain }) => -10 * Math.log10(meanGain);

async function lossesAt(distance, radio, { carrier = 2e9, count = 1 } = {}) {
  const scenario = {
    cell: { carrier, radius: 5000, min_distance: 1 },
    radio: { fading: 'none', ...radio },
    users: [{ count, placement: { at: [0, distance] } }],
  };
  return (await watch(scenario, (cell) => cell.users.map(lossOf)))[0];
}

// Worked out from TR 38.901 table 7.4.1-1 by a separate program, on both sides of each breakpoint.
test.each([
  ['uma', 2.6, 70, 25, 1.5, 77.402, 94.852],
  ['uma', 2.6, 1300, 25, 1.5, 113.699, 143.535],
  ['uma', 28, 450, 25, 7, 115.321, 142.884],
  ['umi', 2.6, 70, 10, 1.5, 79.513, 96.483],
  ['umi', 0.9, 800, 10, 2.5, 105.614, 123.605],
  ['rma', 0.8, 300, 35, 1.5, 81.006, 97.499],
  ['rma', 0.8, 4200, 40, 2, 115.552, 139.079],
  ['inh', 5.5, 40, 3, 1, 74.932, 97.115],
  ['inh', 5.5, 1.5, 3, 1.5, 52.858, 52.858],
])(
  '%s at %d GHz and %d m, heights %d and %d m, loses %d dB in sight and %d dB out of it',
  async (model, gigahertz, distance, station_height, user_height, ...expected) => {
    for (const [k, los] of [true, false].entries()) {
      const [loss] = await lossesAt(
        distance,
        { path_loss: { model, los, station_height, user_height } },
        { carrier: gigahertz * 1e9 },
      );
      expect(loss).toBeCloseTo(expected[k], 2.5);
    }
  },
);

test.each([
  ['macro', 128.1],
  ['free-space', 98.468],
  [{ model: 'log-distance', exponent: 3.5, reference_distance: 10, reference_loss: 50 }, 120],
  [{ model: 'log-distance', exponent: 2 }, 98.468],
])('%j loses %d dB over a kilometre at 2 GHz', async (path_loss, expected) => {
  expect((await lossesAt(1000, { path_loss }))[0]).toBeCloseTo(expected, 2.5);
});

test.each([
  ['umi', 100, 0.23098, 4, 7.82],
  ['rma', 600, Math.exp(-0.59), 4, 8],
  ['inh', 20, 0.32 * Math.exp(-13.5 / 32.6), 3, 8.03],
])("%s at %d m has the standard's chance of sight and its shadowing", async (model, distance, chance, ...sigmas) => {
  const many = (los, shadowing) => lossesAt(distance, { path_loss: { model, los }, shadowing }, { count: 3000 });
  const drawn = await many('random', 'none');
  expect(Math.abs(mean(drawn.map((loss) => +(loss === Math.min(...drawn)))) - chance)).toBeLessThan(0.035);
  for (const [k, los] of [true, false].entries())
    expect(standardDeviation(await many(los, 'standard')) / sigmas[k]).toBeCloseTo(1, 1);
});

test('line of sight persists over a metre, and not over a kilometre', async () => {
  const changes = async (speed) => {
    const scenario = { time: every(1, 2), radio: { fading: 'none', path_loss: 'uma' }, users: moving(500, speed) };
    const [clear, blocked, drawn] = await Promise.all(
      [true, false, 'random'].map((los) =>
        watch({ ...scenario, radio: { fading: 'none', path_loss: { model: 'uma', los } } }, (cell) =>
          cell.users.map(lossOf),
        ),
      ),
    );
    const isClear = (t, n) => drawn[t][n] < (clear[t][n] + blocked[t][n]) / 2;
    return mean(range(500).map((n) => +(isClear(0, n) !== isClear(1, n))));
  };
  expect(await changes(1)).toBeLessThan(0.02);
  expect(await changes(1000)).toBeGreaterThan(0.1);
});

test("a model's valid range is mentioned once, however many sweep points leave it", async () => {
  const { warnings } = await load({
    radio: { path_loss: 'inh' },
    users: [{ count: 1 }],
    sweep: { 'cell.radius': [100, 400, 500] },
  });
  expect(warnings).toEqual([expect.stringMatching(/inh path loss can be used outside its valid range.*1 to 150 m/)]);
});

test('standard shadowing needs a model that has one', async () => {
  expect(await refusal({ radio: { shadowing: 'standard' }, users: [] })).toMatch(
    /radio.shadowing: "standard" needs a TR 38.901/,
  );
});

test("a passer-by nearer than min_distance gets that distance's loss", async () => {
  const users = [
    { count: 1, placement: { at: [-40, 0] }, mobility: { model: 'straight', speed: 20, heading: '0 deg' } },
  ];
  const losses = await watch({ time: every(1, 4), users }, (cell) => lossOf(cell.users[0]));
  for (const loss of losses.slice(1)) expect(loss).toBeCloseTo(128.1 + 37.6 * Math.log10(0.035), 9);
});

test('identical channels fade as one, and redrawn fading holds for its coherence time', async () => {
  const radio = { fading: { channels: 'identical', coherence: 0.2 } };
  const rows = (
    await watch({ time: every(0.1, 0.4), cell: { channels: 3 }, radio, users: moving(1, 10) }, fadingOf)
  ).map(([row]) => new Set(row.map((gain) => gain.toFixed(9))));
  expect(rows.map(({ size }) => size)).toEqual([1, 1, 1, 1]);
  expect([rows[1], rows[3]]).toEqual([rows[0], rows[2]]);
  expect(rows[2]).not.toEqual(rows[0]);
});

test.each([
  ['independent', undefined],
  ['delayed', () => 0.0371],
])('the kernel sums %s tones as sines and cosines do, in any order of reading', (_, drawDelay) => {
  const reads = fc.array(
    fc.record({ step: between(0, 0.3), repeats: fc.integer({ min: 1, max: 150 }), channel: fc.nat(200) }),
    { minLength: 1, maxLength: 5 },
  );
  fc.assert(
    fc.property(fc.nat(), between(0, 1e4), reads, (seed, travelled, stretches) => {
      const tones = new SumOfSinusoids(StreamKey.root(seed, 0).open(), (moment) => moment.travelled, drawDelay);
      const angles = (channel) =>
        range(64).map(
          (k) => 2 * Math.PI * (tones.tones[k] + tones.tones[64 + k] * travelled + tones.tones[128 + k] * channel),
        );
      const error = (channel, [real, imaginary]) =>
        Math.hypot(sum(angles(channel).map(Math.cos)) / 8 - real, sum(angles(channel).map(Math.sin)) / 8 - imaginary);
      const [one, all] = [new Float64Array(2), new Float64Array(2 * 201)];
      for (const { step, repeats, channel } of stretches) {
        for (let k = 0; k < repeats; k++) {
          tones.one({ travelled: (travelled += step) }, channel, one);
          expect(error(channel, one)).toBeLessThan(1e-8);
        }
        tones.all({ travelled }, all);
        expect(error(channel, all.subarray(2 * channel))).toBeLessThan(1e-8);
      }
    }),
    { numRuns: 40 },
  );
});

test('a moving user has fading on every one of the most channels that a cell may have', async () => {
  const [[gains]] = await watch({ cell: { channels: 4096 }, users: moving(1, 1) }, fadingOf);
  expect(mean(gains)).toBeCloseTo(1, 0.7);
  expect(gains.at(-1)).toBeGreaterThan(0);
});

test.each([
  ['users fixed inside it', [{ at: [100, 0] }, { ring: [150, 200] }, { around: [0, 300], radius: 200 }], {}, undefined],
  ['one fixed outside it', [{ at: [100, 0] }, { at: [0, 60] }], {}, '60 to 100 m'],
  ['a ring that reaches outside', [{ ring: [0, 200] }], {}, '35 to 200 m'],
  ['a hotspot that does', [{ around: [0, 300], radius: 250 }], {}, '50 to 500 m'],
  [
    'users who start inside, and move',
    [{ at: [100, 0] }],
    { mobility: { model: 'straight', speed: 1 } },
    '35 to 500 m',
  ],
  ['users at a speed of 0', [{ at: [100, 0] }], { mobility: { model: 'straight', speed: 0 } }, undefined],
])('a valid range goes by where users can be: %s', async (_, placements, more, here) => {
  const { warnings } = await load({
    time: { duration: 1 },
    radio: { fading: 'none', path_loss: { model: 'log-distance', reference_distance: 100 } },
    users: placements.map((placement, k) => ({ name: `u${k}`, count: 1, placement, ...more })),
  });
  expect(warnings).toEqual(here ? [expect.stringContaining(`at least 100 m (here ${here})`)] : []);
});

test("in a network, a fixed user's links to the other sites count too", async () => {
  const at = [0, 400].map((x) => [x, 0]);
  const { warnings } = await load({
    network: { layout: { model: 'sites', at } },
    radio: { path_loss: 'inh' },
    users: [{ count: 1, placement: { at: [100, 0] } }],
  });
  expect(warnings).toEqual([expect.stringContaining('(here 100 to 300 m)')]);
});
