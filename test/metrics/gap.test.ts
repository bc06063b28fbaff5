import { createHash } from 'node:crypto';
import { from, lastValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { gapBetween, powerLevels } from '../../src/metrics/gap.js';

/** An epoch of two users. */
const epoch = (time, idealPower, lower_bound_w, assigned = 2) => ({
  time,
  users: 2,
  assigned,
  idealPower,
  diagnostics: { lower_bound_w },
});
const levelsOf = (epochs) => lastValueFrom(from(epochs).pipe(powerLevels()));
const gapOf = async (run, yardstick) => gapBetween(await levelsOf(run), await levelsOf(yardstick));

const RUN = [epoch(0, 100), epoch(1, 1e4)];
const YARDSTICK = [epoch(0, 20, 10), epoch(1, 20, 10)];

test('the gap is the mean in dB of the power over the bound', async () => {
  expect(await gapOf(RUN, YARDSTICK)).toBeCloseTo((10 + 30) / 2, 12);
});

test.each([
  ['a user without a channel', epoch(2, 5, 5, 1)],
  ['no power', epoch(2, 0, 0)],
  ['no finite power', epoch(2, Infinity, 5)],
])('an epoch with %s is left out', async (_, odd) => {
  expect(await gapOf([...RUN, odd], [...YARDSTICK, odd])).toBeCloseTo(20, 12);
  expect(await gapOf([odd], [odd])).toBeNull();
});

test('there is no gap between runs that cover different epochs', async () => {
  const withOneLeftOut = (odd) => [0, 1, 2].map((time) => epoch(time, 20, 10, time === odd ? 1 : 2));
  expect(await gapOf(withOneLeftOut(1), withOneLeftOut(2))).toBeNull();
  expect(await gapOf(RUN.slice(1), YARDSTICK)).toBeNull();
});

test('there is no gap unless every epoch has a bound', async () => {
  expect(await gapOf(RUN, [epoch(0, 20), YARDSTICK[1]])).toBeNull();
  expect(await gapOf(RUN, [YARDSTICK[0], epoch(1, 20)])).toBeNull();
});

test('the sums are those that stored runs hold', async () => {
  expect(await levelsOf([epoch(0, 0), epoch(0.001, 100, 10), epoch(0.002, 10, 10)])).toEqual({
    epochs: 2,
    checksum: createHash('sha256').update('0,').digest('hex'),
    ideal_sum: 30,
    bound_sum: 20,
  });
});
