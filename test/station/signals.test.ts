import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Signals } from '../../src/station/signals.js';
import { near, sendSlot } from '../support/station.js';

test('after any run of groupings, each group is a range of the columns that no other overlaps', () => {
  const grouping = fc.array(fc.nat(3), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(fc.array(grouping, { minLength: 1 }), (groupings) => {
      const signals = new Signals(4);
      for (const channels of groupings) {
        signals.fit(channels);
        for (const group of signals.groups) group.size = 0;
        // A later grant is stronger, so each group is its grants in reverse.
        channels.forEach((channel, grant) => signals.groups[channel].add(grant, -grant, 0));
        for (const { channel, start, size } of signals.groups) {
          const expected = [...channels.keys()].filter((grant) => channels[grant] === channel).reverse();
          expect([...signals.columns.members.subarray(start, start + size)]).toEqual(expected);
        }
      }
    }),
  );
});

test.each([
  // The near user has 1 W over a = 1, and the far one 9 W over a = 2 and the near one's 1 W.
  ['downlink', 'noma', [1, 2], [1, 3]],
  // At a = 4 the near user meets the far signal at 9 / 5, below the 3 that was planned, and never reaches its own.
  ['downlink', 'noma', [4, 1], [0, 4.5]],
  // In half a slot each has twice its mean power.
  ['downlink', 'oma', [4, 1], [0.5, 18]],
  // The SNRs are 1 and 4.5. The first meets the second, and is cancelled before it.
  ['uplink', 'noma', [1, 2], [1 / 5.5, 4.5]],
  // At an SNR of 0.25 the first fails beside the second, and is decoded alone once that has been cancelled.
  ['uplink', 'noma', [4, 1], [0.25, 9 / 1.25]],
])('in the %s under %s, the true a %j give the SINRs %j', (direction, access, trueA, sinrs) => {
  const users = [
    { a: 1, trueA: trueA[0], rate: 0, held: 1 },
    { a: 2, trueA: trueA[1], rate: 0, held: 9 },
  ];
  let slot;
  sendSlot(users, { power: 'strategy', direction, access, look: (station) => ({ slot } = station) });
  expect([0, 1].map((grant) => slot.signals.columns.sinrs[slot.signalOf[grant]])).toEqual(near(sinrs));
});
