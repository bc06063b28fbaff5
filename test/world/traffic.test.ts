import { expect, test } from 'vitest';
import { every, recordsOf, summaryOf, watch } from '../support/runs.js';

const STEADY = { fading: 'none' };

test('stepped arrivals come at the rate of each step', async () => {
  const arrivals = [
    { from: 1, rate: 400 },
    { from: 2, rate: 0 },
    { from: 3, rate: '96000 /min' },
  ];
  const { events } = await recordsOf({ time: every(1, 4), radio: STEADY, users: [{ arrivals, session: 0.01 }] });
  const counts = [0, 1, 2, 3].map(
    (second) => events.filter(({ type, time }) => type === 'arrival' && Math.floor(time) === second).length,
  );
  [0, 400, 0, 1600].forEach((expected, k) =>
    expect(Math.abs(counts[k] - expected)).toBeLessThanOrEqual(4 * Math.sqrt(expected)),
  );
});

test('a rate in bit/s is spread over the channel, and comes back as throughput', async () => {
  const scenario = { cell: { channel_bandwidth: '200 kHz' }, users: [{ count: 3, qos: { rate: '0.5 Mbit/s' } }] };
  expect(await watch(scenario, (cell) => cell.users[0].rate)).toEqual([2.5]);
  expect((await summaryOf(scenario)).throughput_bps).toBe(1.5e6);
});

test('a rate is redrawn after each hold', async () => {
  const { events, summary } = await recordsOf({ time: every(0.5, 1), users: [{ count: 1, qos: { hold: 0.3 } }] });
  expect(events.map(({ time }) => time)).toEqual([0, 0.3, 0.6, 0.9]);
  expect([new Set(events.map(({ rate }) => rate)).size, summary.qos_changes]).toEqual([4, 3]);
});

test('scripted events act before the epoch and the slot of their instant', async () => {
  const events = [
    { at: 1, users: 'a', arrive: 4 },
    { at: 2, users: 'a', leave: 5 },
    { at: 3, users: 'a', rate: 2 },
    { at: 4, power_budget: '-100 dBm' },
  ];
  const { slots } = await recordsOf({ time: every(1, 5), users: [{ name: 'a', count: 2, qos: { rate: 1 } }], events });
  expect(slots.map(({ users, throughput, outages }) => [users, throughput / 180e3, outages.budget])).toEqual([
    [2, 2, 0],
    [6, 6, 0],
    [1, 1, 0],
    [1, 2, 0],
    [1, 0, 1],
  ]);
});

test('at one instant, departures come before arrivals, and those before QoS changes', async () => {
  const users = [
    { name: 'changing', count: 1, qos: { hold: 1 } },
    { name: 'coming' },
    { name: 'going', count: 1, session: 1 },
  ];
  const { events } = await recordsOf({ time: every(1, 2), users, events: [{ at: 1, users: 'coming', arrive: 1 }] });
  expect(events.filter(({ time }) => time === 1).map(({ type }) => type)).toEqual(['departure', 'arrival', 'qos']);
});

test('users whom an event brings at time 0 are there from the start, and are not arrivals', async () => {
  const events = [0, 1].map((at) => ({ at, users: 'a', arrive: 2 + at }));
  expect((await summaryOf({ time: every(1, 2), users: [{ name: 'a', count: 1 }], events })).arrivals).toBe(3);
});

test('a newcomer waits for the next epoch, unless regroup_on brings one', async () => {
  const run = (regroup_on) =>
    recordsOf({
      time: { duration: 0.2, slot: 0.01, regroup_on },
      users: [{ name: 'a' }],
      events: [{ at: 0.03, users: 'a', arrive: 2 }],
    });
  const [waiting, eager] = [await run([]), await run(['arrival'])];
  expect(waiting.summary.outage_unassigned).toBe(7 / 17);
  expect([eager.summary.outage, eager.epochs.map(({ time }) => time)]).toEqual([0, [0, 0.03, 0.1]]);
});

test('the budget drops the lower priority, though the other needs more, and fairness shows it', async () => {
  const one = (name, priority, rate) => ({ name, priority, count: 1, placement: { at: [400, 0] }, qos: { rate } });
  const { users, summary } = await recordsOf({
    cell: { power_budget: '2.3 mW' },
    radio: STEADY,
    users: [one('low', 0, 1), one('high', 1, 4)],
  });
  expect(users.map(({ id, outages }) => [id, outages.budget])).toEqual([
    ['low/0', 1],
    ['high/0', 0],
  ]);
  expect(summary.fairness).toBe(0.5);
});

test('what happens in the warm-up appears in no figure, and those who leave after it make no count negative', async () => {
  const { summary, users } = await recordsOf({
    time: { duration: 2, warmup: 1, slot: 0.01 },
    cell: { power_budget: '-100 dBm' },
    radio: STEADY,
    users: [{ name: 'a', session: 1.45, placement: { at: [400, 0] }, qos: { rate: 4 } }],
    events: [
      { at: 0.05, users: 'a', arrive: 2 },
      { at: 1, power_budget: 'none' },
    ],
  });
  expect(summary).toMatchObject({ arrivals: 0, departures: 2, users_mean: 1, outage: 0, fairness: 1, moves_per_s: 0 });
  expect(summary.energy_j).toBeCloseTo(2 * 2.2137e-3 * 0.5, 6);
  expect(users.map(({ slots }) => slots)).toEqual([50, 50]);
});

test('a run that passes the limit of users fails and names it', async () => {
  const scenario = {
    time: every(1, 3),
    radio: STEADY,
    users: [{ name: 'a', count: 15_000 }],
    events: [{ at: 1, users: 'a', arrive: 6000 }],
  };
  await expect(summaryOf(scenario)).rejects.toThrow(
    'at t = 1 s the cell went over the limit of 20,000 users present at once',
  );
});
