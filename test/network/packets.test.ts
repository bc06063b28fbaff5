import { join } from 'node:path';
import { loadScenario } from 'nomasim';
import { mean } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { parseQuantity } from '../../src/input/units.js';
import { folderWith } from '../support/files.js';
import { road, stored } from '../support/network.js';
import { every, load, recordsOf, refusal, summaryOf, warnings, watch } from '../support/runs.js';
import { near, plainCell } from '../support/station.js';

/** One user with a = 1 W, who is sent 1 bit in each slot of 1 s at 1 W. */
const lone = (traffic, duration, { time, user, ...more } = {}) =>
  plainCell([[1, 1, { traffic, ...user }]], { time: { ...every(1, duration), ...time }, ...more });
const ticks = (period, bits, more) => ({ model: 'periodic', period, offset: 0, size: `${bits} bit`, ...more });
const fates = ({ packets }) => packets.map(({ arrival, time, fate, bits }) => [arrival, time, fate, +bits.toFixed(9)]);

describe('a queue, by hand', () => {
  test('a packet waits for a slot to start, and its delay runs to the end of its last one', async () => {
    const run = await recordsOf(lone(ticks(4.5, 1.5), 10));
    expect(fates(run)).toEqual([
      [0, 2, 'delivered', 1.5],
      [4.5, 7, 'delivered', 1.5],
      [9, 10, 'queued', 1],
    ]);
    expect(run.slots.map(({ throughput }) => throughput)).toEqual([1, 0.5, 0, 0, 0, 1, 0.5, 0, 0, 1]);
    expect(run.slots.map(({ power }) => power)).toEqual(near([1, 1, 0, 0, 0, 1, 1, 0, 0, 1]));
    expect(run.slots.map(({ counted }) => counted)).toEqual([1, 1, 0, 0, 0, 1, 1, 0, 0, 1]);
    expect(run.summary).toMatchObject({
      packets_offered: 3,
      packets_delivered: 2,
      packets_lost: 0,
      packets_queued: 1,
      packet_loss: 0,
      delay_mean_s: 2.25,
      delay_p95_s: 2.5,
      perceived_throughput_bps: expect.closeTo((0.75 + 0.6 + 1) / 3, 12),
      perceived_throughput_p5_bps: expect.closeTo((0.75 + 0.6 + 1) / 3, 12),
      utilisation: 0.5,
      outage: 0,
    });
  });

  test('one slot may finish several packets, and a last one that is cut short carries less', async () => {
    warnings();
    const run = await recordsOf(lone(ticks(0.25, 0.3), 1.5));
    expect(fates(run)).toEqual([
      [0, 1, 'delivered', 0.3],
      [0.25, 1.5, 'delivered', 0.3],
      [0.5, 1.5, 'queued', 0.2],
      ...[0.75, 1, 1.25].map((arrival) => [arrival, 1.5, 'queued', 0]),
    ]);
  });

  test('a packet is lost if it cannot end within its deadline, and is perceived as 0', async () => {
    warnings();
    const run = await recordsOf(lone(ticks(1, 2, { deadline: 2 }), 4));
    expect(fates(run)).toEqual([
      [0, 2, 'delivered', 2],
      [1, 3, 'lost', 1],
      [2, 4, 'queued', 1],
      [3, 4, 'queued', 0],
    ]);
    expect(run.summary).toMatchObject({ packet_loss: 0.25, perceived_throughput_bps: 1.5 / 4 });
    // The third packet would be late at its rate so far.
    expect(run.summary.throughput_bps).toBe(2 / 4);
  });

  test('a lost packet takes back only the bits that were counted, and one that is on time keeps its own', async () => {
    warnings();
    const run = async (bits, deadline) => summaryOf(lone(ticks(4, bits, { deadline }), 6, { time: { warmup: 1 } }));
    // Of 3.5 bits, 1 comes in the warm-up and 2 after it. The next packet has 2 by the end, and needs 3.5 s.
    expect([(await run(3.5, 3)).throughput_bps, (await run(3.5, 3.6)).throughput_bps]).toEqual(near([0, 2 / 5]));
  });

  test('rounding costs a packet no extra slot', async () => {
    // Ten times 0.1 is a little less than 1.
    const summary = await summaryOf(lone(ticks(99, 1), 20, { user: { qos: { rate: 0.1 } } }));
    expect(summary.delay_mean_s).toBe(10);
  });

  test('the p95 delay is the least that 95% of the packets do not exceed', async () => {
    // Packet k of 100 has the delay 1 + (k - 1) / 100.
    expect((await summaryOf(lone(ticks(2.99, 0.5), 299))).delay_p95_s).toBeCloseTo(1.94, 7);
  });

  test('perceived throughput goes by user, however many packets each has', async () => {
    // One user has four packets at 1 bit/s, and the other two, at 0.75 and 0.6 bit/s.
    const users = [ticks(2, 1), ticks(4.5, 1.5)].map((traffic) => [1, 1, { traffic }]);
    const summary = await summaryOf(plainCell(users, { time: every(1, 8), cell: { channels: 2 } }));
    expect([summary.packets_delivered, summary.perceived_throughput_bps, summary.perceived_throughput_p5_bps]).toEqual(
      near([6, (1 + 0.675) / 2, 0.675]),
    );
  });

  test('an epoch between slots sees no packet that the next slot cannot deliver in time', async () => {
    const seen = await watch(
      lone(ticks(9, 1, { deadline: 2.5 }), 3, { time: { epoch: 1.5 } }),
      ({ users }) => users[0].backlog,
    );
    expect(seen).toEqual([1, 0]);
  });

  test('a user who leaves loses its packets, and has none from then on', async () => {
    const run = await recordsOf(lone(ticks(1, 2), 9, { user: { session: 3 } }));
    expect(fates(run)).toEqual([
      [0, 2, 'delivered', 2],
      [1, 3, 'lost', 1],
      [2, 3, 'lost', 0],
    ]);
  });

  test('a download leaves when it is delivered, or lost', async () => {
    const stay = async (more) => {
      const { users, summary } = await recordsOf(lone({ model: 'download', size: '2.5 bit', ...more }, 9));
      return [users[0].departure, users[0].bits, summary.packets_delivered, summary.departures];
    };
    expect([await stay({}), await stay({ deadline: 2.5 })]).toEqual([
      [3, 2.5, 1, 1],
      [2.5, 0, 0, 1],
    ]);
  });

  test('packets that arrive in the warm-up do not count, though they delay those that do', async () => {
    const { summary, packets } = await recordsOf(lone(ticks(1, 1.25), 5, { time: { warmup: 3 } }));
    expect(packets.map(({ warmup }) => warmup)).toEqual([true, true, true, false, false]);
    expect(summary).toMatchObject({ packets_offered: 2, packets_delivered: 1, packets_queued: 1, delay_mean_s: 2 });
  });

  test('bits that fail stay at the head of the queue', async () => {
    const files = { 'g.csv': 'time,user,g0\n0,u,1\n1,u,0.5\n2,u,0.5\n3,u,0.5\n' };
    const { cell, time } = lone(undefined, 4);
    const users = [{ gains: { file: 'g.csv' }, qos: { rate: 1 }, traffic: { model: 'download', size: '2 bit' } }];
    const run = await recordsOf({ cell, time, radio: { csi: { delay: 1 } }, users }, {}, files);
    expect([fates(run), run.summary.outage_channel]).toEqual([[[0, 3, 'delivered', 2]], 1 / 3]);
  });

  test('a user with data and no channel is in outage, and one whose queue a lower rate empties is not', async () => {
    const never = { name: 'never', create: () => () => [-1] };
    warnings();
    expect(await summaryOf(lone(ticks(9, 1, { offset: 2 }), 4), { strategy: never })).toMatchObject({
      outage_unassigned: 1,
      scheduled: 0,
    });
    // 1 W carry 1 bit/s/Hz of the 3 that it needs.
    const weak = {
      cell: { power_budget: '1 W' },
      station: { power: 'ftpa', rates: 'adaptive' },
      user: { qos: { rate: 3 } },
    };
    const { slots } = await recordsOf(lone(ticks(9, 1.5), 3, weak));
    expect(slots.map(({ counted, outages }) => [counted, outages.budget])).toEqual([
      [1, 1],
      [1, 0],
      [0, 0],
    ]);
  });

  test("a user with no data leaves its channel's power to the other, as evaluate foretells", async () => {
    const users = [
      [1, 0, { traffic: 'full-buffer' }],
      [4, 0, { traffic: ticks(9, 1, { offset: 5 }) }],
    ];
    const sharing = { time: every(1, 1), cell: { power_budget: '3 W' }, station: { power: 'ftpa', rates: 'adaptive' } };
    const [{ rates }] = await watch(plainCell(users, sharing), (cell) => cell.evaluate([0, 0]));
    expect([...rates, (await summaryOf(plainCell(users, sharing))).throughput_bps]).toEqual(near([2, 0, 2]));
  });

  test('a strategy sees the backlog and the wait, which a packet too late to send is no part of', async () => {
    warnings();
    const look = ({ users: [{ backlog, wait }], slot, bandwidth }) => [backlog, wait, slot, bandwidth].join();
    const seen = await watch(lone(ticks(2, 3, { offset: 0.5, deadline: 4 }), 5), look);
    expect(seen).toEqual(['0,0,1,1', '3,0.5,1,1', '3,1.5,1,1', '6,2.5,1,1', '3,1.5,1,1']);
    expect(await watch(lone('full-buffer', 1), look)).toEqual(['Infinity,0,1,1']);
  });

  test('it follows its user through a handover, whose pause the new cell sees', async () => {
    const rule = { offset: 0, time_to_trigger: 0, period: 0.01, interruption: 0.05 };
    const scenario = road(rule);
    // 1,800 bit a slot. The user crosses at 10 s, so the file takes 5 slots more than its 1,100.
    scenario.users[0].traffic = { model: 'download', size: `${1800 * 1100} bit` };
    const pauses = [];
    const create = () => (cell) => cell.users.map(({ pause }) => (pause && pauses.push([cell.index, pause]), 0));
    const { summary } = await recordsOf(scenario, { strategy: { name: 'x', create } });
    expect(summary).toMatchObject({ handovers_per_s: 1 / 20, packets_delivered: 1, delay_mean_s: 11.05 });
    expect(pauses).toEqual([0.05, 0.04, 0.03, 0.02, 0.01].map((pause) => [1, pause]));
  });
});

describe('packets', () => {
  const web = { model: 'poisson', rate: 50, size: { exponential: '1 kB' } };
  const cellOf = (traffic, more) => ({
    time: { duration: 2, epoch: 0.1 },
    cell: { power_budget: '46 dBm' },
    users: [{ count: 40, traffic, qos: { rate: 4 } }],
    ...more,
  });
  const offered = async (...args) =>
    (await recordsOf(...args)).packets.map(({ user, arrival, size }) => [user, arrival, size].join()).sort();

  test('are the same whatever the strategy, the epoch and the slot, and differ by replication', async () => {
    const usual = await offered(cellOf(web));
    expect(
      await offered(cellOf(web, { time: { duration: 2, epoch: 0.007, slot: 0.003 } }), { strategy: 'random' }),
    ).toEqual(usual);
    expect(await offered(cellOf(web), { replication: 1 })).not.toEqual(usual);
    expect(Math.abs(usual.length - 4000)).toBeLessThan(4 * Math.sqrt(4000));
    expect(mean(usual.map((packet) => +packet.split(',')[2])) / 8000).toBeCloseTo(1, 1);
  });

  test('of a population with a seed are the same in every replication', async () => {
    const seeded = cellOf(web, { users: [{ count: 2, seed: 5, traffic: web, qos: { rate: 4 } }] });
    expect(await offered(seeded, { replication: 1 })).toEqual(await offered(seeded));
  });

  test.each([
    ['a few packets', lone(ticks(1, 1.02), 400)],
    [
      // Each user always has one packet queued.
      'a small part of a long queue',
      lone(ticks(1, 0.01), 400, {
        user: { count: 100, qos: { rate: 0.01 } },
        events: [100, 200, 300].map((at) => ({ at, users: 'u0', arrive: 20 })),
      }),
    ],
  ])('that grow by only %s are not warned of', async (_, scenario) => {
    const told = warnings();
    await summaryOf(scenario);
    expect(told()).toBe('');
  });

  test('of periodic users are not in step, unless they have an offset', async () => {
    const { packets } = await recordsOf(cellOf({ model: 'periodic', period: 0.5, size: '40 B' }));
    const firsts = packets.filter(({ arrival }) => arrival < 0.5).map(({ arrival }) => arrival);
    expect([packets.length, new Set(firsts).size]).toEqual([160, 40]);
    expect(Math.abs(mean(firsts) - 0.25)).toBeLessThan(0.09);
  });

  test('at a rate of 0 never come, and their user stays', async () => {
    const summary = await summaryOf(lone({ ...web, rate: 0 }, 3));
    expect(summary).toMatchObject({ users_mean: 1, packets_offered: 0, delay_mean_s: null, packet_loss: null });
  });

  test('beyond the limit of a queue are lost, with a warning', async () => {
    const told = warnings();
    const summary = await summaryOf(lone(ticks(0.001, 1e6), 12));
    expect(summary).toMatchObject({ packets_offered: 12_000, packets_queued: 10_000, packets_lost: 2000 });
    expect(told()).toMatch(/over the limit of 10,000 packets/);
  });

  test.each([
    [0.8, false],
    [1.08, true],
    [2, true],
  ])('at a load of %d, a warning of growing queues is %s', async (load, expected) => {
    const told = warnings();
    await summaryOf(lone({ model: 'poisson', rate: load / 2, size: '2 bit' }, 20_000 / load));
    expect(told().includes('still growing')).toBe(expected);
  });

  test('of a small population that is overloaded are warned of, as is a file that never ends', async () => {
    const told = warnings();
    const users = [
      [1, 1, { traffic: ticks(1, 1.05) }],
      [1, 1, { traffic: ticks(0.01, 0.001) }],
    ];
    await summaryOf(plainCell(users, { time: every(1, 400) }));
    expect(told()).toMatch(/still growing/);
    await summaryOf(lone({ model: 'download', size: '1 kB' }, 10));
    expect(told()).toMatch(/depend on the run's length/);
  });

  test('reach the tables by population, and packets.csv', async () => {
    const users = [
      [1, 1, { traffic: ticks(4, 1) }],
      [1, 1, { traffic: ticks(4, 3) }],
      [1, 1, { traffic: 'full-buffer' }],
    ];
    const { table, stderr } = await stored(plainCell(users, { time: every(1, 8), record: { packets: true } }));
    expect(stderr).not.toContain('warning');
    expect(table('populations.csv')).toMatchObject([
      { packets_offered: 2, packets_delivered: 2, delay_mean_s: 1, perceived_throughput_bps: 1 },
      { packets_offered: 2, delay_mean_s: 3, delay_p95_s: 3, throughput_bps: 0.75 },
      { packets_offered: '', delay_mean_s: '', throughput_bps: 1 },
    ]);
    expect(table('packets.csv')[1]).toMatchObject({
      user: 'u1/0',
      arrival_s: 0,
      size_bits: 3,
      fate: 'delivered',
      delay_s: 3,
    });
  });
});

describe('in a scenario', () => {
  const SHARING = { cell: { power_budget: '1 W' }, station: { power: 'ftpa', rates: 'adaptive' } };
  const file = { model: 'download', size: '1 MB' };
  const timed = (users, more) => ({
    time: { duration: 1 },
    users: [{ count: 1, qos: { rate: 1 }, ...users }],
    ...more,
  });

  test('sizes go by powers of ten, and a small b is refused', () => {
    const bits = ['3 bit', '40 B', '2 kB', '0.5 MB', '1 GB', '2 kbit', '3 Mbit'].map(
      (size) => parseQuantity(size, 'size').value,
    );
    expect(bits).toEqual([3, 320, 16e3, 4e6, 8e9, 2e3, 3e6]);
    for (const size of ['1 b', '1 Mb', '1 kb', '1 mB']) expect(() => parseQuantity(size, 'size')).toThrow('ambiguous');
    expect(() => parseQuantity(1500, 'size')).toThrow('needs its unit');
  });

  test('traffic makes 0 the default rate, also in the resolved text of a sweep that sets it at some points', async () => {
    const users = [{}, { traffic: file }, { traffic: file, qos: { hold: 1 } }, { traffic: file, qos: { rate: 2 } }];
    const sweep = [{ 'users.p0.traffic': ['full-buffer'] }, { 'users.p1.traffic.size': ['2 kB'] }];
    const scenario = await load({
      ...SHARING,
      time: { duration: 1 },
      users: users.map((own, k) => ({ name: `p${k}`, count: 1, ...own })),
      sweep,
    });
    const again = await loadScenario(join(folderWith({ 's.yaml': scenario.text }), 's.yaml'));
    for (const { points } of [scenario, again])
      expect(points.map(({ settings }) => settings.users.map(({ qos }) => qos.rate))).toEqual([
        [0, 0, 0, 2],
        [{ uniform: [0.5, 8] }, 0, 0, 2],
      ]);
    expect([scenario.sweep[1].unit, scenario.points[1].values[1]]).toEqual(['bit', 16_000]);
  });

  test.each([
    [{ users: [{ count: 1, traffic: file }] }, /s.yaml:\d+.*packets need time to pass; write "time/],
    [timed({ traffic: file, qos: undefined }), /needs no rate, so least power and target rates would send it nothing/],
    [timed({ traffic: 'full-buffer', qos: undefined }, { station: { rates: 'adaptive' } }), /would send it nothing/],
    [timed({ traffic: file, qos: { rate: 6 } }, { radio: { link: 'nr-mcs' } }), /no packet could be sent.*5.55 bit/],
    [{ drops: 2, users: [{ count: 1, traffic: file }] }, /in place of "drops"/],
    [timed({ traffic: { ...file, deadline: '0.5 ms' } }), /no packet can meet it/],
    [timed({ count: 2000, traffic: { model: 'poisson', rate: 1e6, size: '1 B' } }), /packets and QoS changes are over/],
    [
      timed({ traffic: file }, { sweep: { seed: [1, 2] }, report: { crossings: { gap_db: 1 } } }),
      /downloads end at other/,
    ],
  ])('%j is refused', async (scenario, message) => {
    expect(await refusal(scenario)).toMatch(message);
  });

  test.each([
    [timed({ traffic: { model: 'full-buffer', deadline: 1 } }), /deadline has no effect/],
    [timed({ traffic: file, arrivals: 1 }), /regroup_on: \[arrival\]/],
    [timed({ traffic: file }, { strategies: ['optimal'] }), /no gap to its bound, since downloads/],
    [timed({ traffic: file }, { time: { duration: 1, warmup: 0.5 } }), /arrive at time 0, within the warm-up/],
    [timed({}, { record: { packets: true } }), /stores none/],
  ])('%j is warned of', async (scenario, message) => {
    expect((await load(scenario)).warnings).toEqual([expect.stringMatching(message)]);
  });

  test('a strategy that goes by rates is not warned of, and priorities that a scheduler ignores are', async () => {
    const strategies = [{ use: 'swap-matching', objective: 'sum-rate' }, 'round-robin'];
    expect((await load(timed({ traffic: file, qos: undefined }, { ...SHARING, strategies }))).warnings).toEqual([]);
    const ranked = {
      ...SHARING,
      time: every(0.001, 1),
      cell: { ...SHARING.cell, max_group_size: 2 },
      users: [0, 1].map((priority) => ({ name: `p${priority}`, count: 1, priority })),
      strategies: ['proportional-fair'],
    };
    expect((await load(ranked)).warnings).toEqual([expect.stringContaining('priority has no effect')]);
  });

  test('downloads may bring more users in all than can be present', async () => {
    const time = { duration: 100, regroup_on: ['arrival'] };
    expect((await load(timed({ traffic: file, arrivals: 1000 }, { time }))).warnings).toEqual([]);
  });
});
