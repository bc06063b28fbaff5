import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { accessModels } from '../../src/station/access/models.js';
import { powerModels } from '../../src/station/power/models.js';
import { moving, recordsOf } from '../support/runs.js';
import { linkOf, near, sendSlot, stationWith } from '../support/station.js';

describe('a user with a block on each of two channels', () => {
  // Alone on channel 0, 3 W carry 2 bit/s/Hz. On channel 1 the other user's 4 W leave an SINR of 3 / (1 + 4).
  const send = (rate, trueA = 1) =>
    sendSlot(
      [
        { a: 1, trueA, rate, channel: [0, 1], held: 3 },
        { a: 0.5, rate: 0, channel: 1, held: 4 },
      ],
      { power: 'strategy', blocks: 'channel' },
    );
  const both = 2 + Math.log2(1.6);

  test('has the sum of their powers and rates, and is served if that meets its need', () => {
    expect(send(2.5)).toEqual({
      total: 10,
      powers: [6, 4],
      rates: near([both, Math.log2(9)]),
      outages: ['served', 'served'],
    });
    expect(send(3).outages[0]).toBe('budget');
  });

  test.each([
    [[2, 1], both - 2],
    [[1, 2], 2],
  ])('keeps what it decodes with the true a %j, and is in channel outage unless that meets its need', (trueA, rate) => {
    expect(send(2.5, trueA)).toMatchObject({ rates: near([rate, Math.log2(9)]), outages: ['channel', 'served'] });
    expect([0.5, 0].map((need) => send(need, trueA).outages[0])).toEqual(['served', 'channel']);
  });

  test.each(['noma', 'oma'])('gets its QoS rate in equal parts, or the common rate of max-min, under %s', (access) => {
    const users = [
      { a: 1, rate: 4, channel: [0, 1] },
      { a: 2, rate: 1, channel: 2 },
    ];
    const sent = (power, more) => sendSlot(users, { power, access, channels: 3, ...more });
    expect(sent('least', { rates: 'target' })).toMatchObject({ powers: near([6, 2]), rates: [4, 1] });
    // A rate of 2 takes 1 W on each of two channels, and 6 W on the third.
    expect(sent('max-min', { budget: 8 })).toMatchObject({ powers: near([2, 6]), rates: near([2, 2]) });
  });

  test('can pass the greatest rate of one channel', () => {
    const link = { model: 'shannon', max_rate: 2 };
    const sent = (power, more) => sendSlot([{ a: 1, rate: 4, channel: [0, 1] }], { power, link, ...more });
    expect(sent('least', { rates: 'target' })).toMatchObject({ powers: near([6]), outages: ['served'] });
    expect(sent('max-min', { budget: 100 })).toMatchObject({ powers: near([6]), rates: near([4]) });
  });

  test('has both changed with its need, and gives up both when it leaves', () => {
    const station = stationWith({ channels: 2, link: linkOf('shannon') });
    const [user, other] = [{ seat: 0 }, { seat: 1 }];
    for (const terminal of [user, other]) station.admit(terminal, 1, 1);
    station.regroup([user, other, user], [0, 1, 1]);
    station.changeNeed(user, 2, 3);
    expect(station.slot.grants).toMatchObject({ needs: [1, 1, 1], targets: [1, 1, 1] });
    station.release(user);
    expect(station.slot.grants).toMatchObject({ terminals: [other], seats: [1], channels: [1], needs: [1] });
  });
});

test.each(
  ['noma', 'oma'].flatMap((access) => [
    [access, {}],
    [access, { csi: { delay: '2 ms', error: 0.01 }, sic_residual: 0.01 }],
    [access, { csi: { delay: '2 ms' }, link: 'nr-mcs' }],
  ]),
)('the general slot gives every record of the lean one: %s, %j', async (access, radio) => {
  vi.spyOn(process, 'emitWarning').mockReturnValue();
  onTestFinished(() => vi.restoreAllMocks());
  const scenario = {
    time: { duration: '200 ms', epoch: '20 ms' },
    cell: { channels: 4, power_budget: '20 dBm', margin: '1 dB' },
    radio,
    users: moving(12, 10, { qos: { rate: { choice: [0, 0.5, 2, 6] }, hold: '30 ms' } }),
    strategies: [{ use: 'near-far', access }],
  };
  const lean = await recordsOf(scenario);
  const [{ build }, { traitsOf }] = [accessModels, powerModels];
  const general = vi.fn();
  vi.spyOn(powerModels, 'traitsOf').mockImplementation((name) => ({ ...traitsOf(name), isLeast: false }));
  vi.spyOn(accessModels, 'build').mockImplementation((...args) => {
    const built = build(...args);
    return { ...built, setSinrs: (...group) => (general(), built.setSinrs(...group)) };
  });
  expect(await recordsOf(scenario)).toStrictEqual(lean);
  expect(general).toHaveBeenCalled();
  expect([lean.summary.outage_budget > 0, lean.summary.outage_channel > 0]).toEqual([true, 'csi' in radio]);
});

test('a power control that sets no turns works under NOMA, and fails under OMA rather than send nothing', () => {
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(powerModels, 'build').mockReturnValue({
    allocate: ({ groups }) => groups.forEach(({ powers }) => powers.fill(3)),
  });
  const send = (access) => sendSlot([{ a: 1, rate: 1 }], { power: 'strategy', access });
  expect(send('noma')).toMatchObject({ total: 3, rates: near([2]) });
  expect(() => send('oma')).toThrow('power but no turn');
});
