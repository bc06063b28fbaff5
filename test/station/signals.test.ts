import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ACCESS_MODELS } from '../../src/station/access/models.js';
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

test('two beams of a channel are groups of their own, whose powers add up on it', () => {
  // Alone in its beam, a user needs a. The two who share one need 1, and 2 + 1.
  const users = [
    { a: 1, channel: 1, beam: 0 },
    { a: 5, channel: 1, beam: 1 },
    { a: 2, channel: 1, beam: 0 },
  ].map((user) => ({ ...user, rate: 1 }));
  let station;
  const sent = sendSlot(users, { power: 'least', beams: 2, look: (own) => (station = own) });
  expect(sent).toMatchObject({ total: 9, powers: [1, 5, 3] });
  expect([...station.slot.channelPowers, station.channelsUsed]).toEqual([0, 9, 1]);
});

test("the uplink's receiver cancels a signal that a decoder has decoded by other means", () => {
  const signals = new Signals(1);
  const [group] = signals.groups;
  for (const member of [0, 1]) group.add(member, 1, 0);
  group.powers.set([8, 2]);
  group.trueNoiseOverGains.fill(1);
  const access = ACCESS_MODELS.uplink.build({ model: 'noma' }, { residual: 0.125 });
  access.setSinrs(group, () => false, false);
  expect([...group.sinrs.subarray(0, 2)]).toEqual(near([8 / 3, 2 / 9]));
  group.decoded[0] = 1;
  access.setSinrs(group, () => false, false);
  expect([...group.sinrs.subarray(0, 2)]).toEqual(near([8 / 3, 2 / 2]));
});
