import { expect, test } from 'vitest';
import { FailureTally } from '../../src/network/failure-tally.js';

// Each population is [signals, failures], under a target of a quarter.
test.each([
  ['twice the 100 allowed', [[400, 200]], false],
  ['one more', [[400, 201]], true],
  ['20 more than the 8 allowed', [[32, 28]], false],
  ['one more than that', [[32, 29]], true],
  [
    'a few who miss it among many who meet it',
    [
      [4000, 1000],
      [40, 31],
    ],
    true,
  ],
  [
    'several who are each too few to tell',
    [
      [40, 25],
      [40, 25],
    ],
    true,
  ],
])('whether a target is missed twice over, with %s', (_, populations, missed) => {
  const tally = new FailureTally(0.25);
  for (const [k, [signals, failures]] of populations.entries()) {
    tally.add(`p${k}`, signals / 2, 0);
    tally.add(`p${k}`, signals / 2, failures);
  }
  expect(tally.isMissedTwiceOver).toBe(missed);
});
