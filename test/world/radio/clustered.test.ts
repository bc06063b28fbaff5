import { mean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { fadingModels } from '../../../src/world/radio/fading/models.js';
import { near } from '../../support/station.js';
import { range, sum } from '../../support/twins.js';

const WAVELENGTH = 299_792_458 / 2e9;
const CELL = { carrier: 2e9, channel_bandwidth: 180e3, channels: 4 };

function users(options, count = 20_000) {
  const model = fadingModels.build(fadingModels.schema.parse({ model: 'clustered', ...options }), CELL);
  return range(count).map((user) => model.forUser(StreamKey.root(1, user)));
}
function at(fading, travelled, channel = 0) {
  const out = new Float64Array(2);
  fading.one({ time: 0, travelled }, channel, out);
  return out;
}
/** The mean of b times the conjugate of a. */
const correlation = (pairs) => [
  mean(pairs.map(([a, b]) => a[0] * b[0] + a[1] * b[1])),
  mean(pairs.map(([a, b]) => a[0] * b[1] - a[1] * b[0])),
];
const distance = ([a, b], [c, d]) => Math.hypot(a - c, b - d);

test.each([1, 6])('%i clusters have a mean gain of 1, and the second moment of their rays', (clusters) => {
  const gains = users({ clusters }, 60_000).map((fading) => Math.hypot(...at(fading, 3, 1)) ** 2);
  const powers = range(clusters).map((k) => Math.exp(-k / 2));
  expect(Math.abs(mean(gains) - 1)).toBeLessThan(0.012);
  // For rays of powers p with independent phases, it is 2 less the sum of p^2.
  expect(
    Math.abs(mean(gains.map((gain) => gain ** 2)) - 2 + sum(powers.map((p) => (p / sum(powers)) ** 2)) / 10),
  ).toBeLessThan(0.05);
});

test('over all users it correlates as J0 in distance, and as an exponential profile of delays in frequency', () => {
  const all = users({});
  // J0 from Abramowitz and Stegun, table 9.1.
  for (const [phase, j0] of [
    [1, 0.7652],
    [2.4048, 0],
    [4, -0.3971],
  ]) {
    const pairs = all.map((fading) => [at(fading, 1), at(fading, 1 + (phase * WAVELENGTH) / (2 * Math.PI))]);
    expect(distance(correlation(pairs), [j0, 0])).toBeLessThan(0.02);
  }
  for (const channel of [1, 3]) {
    const x = 2 * Math.PI * channel * 180e3 * 1e-6;
    const [real, imaginary] = correlation(all.map((fading) => [at(fading, 1), at(fading, 1, channel)]));
    expect(distance([real, Math.abs(imaginary)], [1 / (1 + x * x), x / (1 + x * x)])).toBeLessThan(0.02);
  }
});

test("one user's gain keeps its correlation for longer, as the spread of its rays says", () => {
  // Two rays differ in Doppler by about 2 pi sin(direction) times the difference of their angles.
  const [spread, wavelengths] = [(5 * Math.PI) / 180, 2];
  const kept = mean(
    range(200).map((k) => Math.exp(-((2 * Math.PI * wavelengths * spread * Math.sin((Math.PI * k) / 200)) ** 2))),
  );
  const gain = (fading, travelled) => Math.hypot(...at(fading, travelled)) ** 2;
  const products = users({ clusters: 1 }, 60_000).map(
    (fading) => gain(fading, 0) * gain(fading, wavelengths * WAVELENGTH),
  );
  expect(Math.abs(mean(products) - 1 - 0.9 * kept)).toBeLessThan(0.05);
});

test('all channels at once are each channel alone', () => {
  const [[fading], out] = [users({}, 1), new Float64Array(8)];
  fading.all({ time: 0, travelled: 2.5 }, out);
  expect([...out]).toEqual(
    near(
      range(4).flatMap((channel) => [...at(fading, 2.5, channel)]),
      6,
    ),
  );
});
