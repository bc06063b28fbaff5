import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { gainOf } from '../../../src/world/radio/fading/fading.js';
import { SumOfSinusoids } from '../../../src/world/radio/fading/tones.js';
import { powerLaw } from '../../../src/world/radio/path-loss/path-loss.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const seeded = { seed: 1, numRuns: 200 };

test("a moving user's gain follows the power law, whichever distances came before", () => {
  const distances = fc.array(
    fc.oneof(
      between(0.01, 1e5),
      fc.integer({ min: 10, max: 200_000 }).map((mm) => mm / 1000),
    ),
    { minLength: 10 },
  );
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 100 }), distances, (slope, distances) => {
      const law = powerLaw(120, 1000, slope, []);
      const gain = law.gainForUser();
      for (const distance of distances.flatMap((one) => [one, one + 0.01])) {
        expect(gain.at(distance) / (1e-12 * (distance / 1000) ** (-slope / 10))).toBeCloseTo(1, 11);
        expect(gain.at(distance)).toBe(law.gainForUser().at(distance));
      }
    }),
    seeded,
  );
});

test.each([
  ['independent', undefined],
  ['delayed', () => 0.0371],
])('the gains of %s tones are those of their amplitudes, and fill only their row', (_, drawDelay) => {
  const channels = fc.oneof(fc.integer({ min: 1, max: 120 }), fc.constantFrom(4095, 4096));
  fc.assert(
    fc.property(fc.nat(), between(0, 1e4), channels, (seed, travelled, channels) => {
      const tones = new SumOfSinusoids(StreamKey.root(seed, 0).open(), (moment) => moment.travelled, drawDelay);
      const [amplitudes, gains] = [new Float64Array(2 * channels), new Float64Array(channels + 2)];
      tones.all({ travelled }, amplitudes);
      tones.gains({ travelled }, 3e-11, channels, gains, 1);
      const plain = Array.from({ length: channels }, (_, channel) => gainOf(3e-11, amplitudes, 2 * channel));
      expect([...gains]).toEqual([0, ...plain, 0]);
    }),
    { ...seeded, numRuns: 20 },
  );
});
