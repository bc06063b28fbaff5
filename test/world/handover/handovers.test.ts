import { describe, expect, test } from 'vitest';
import { tablesIn } from '../../support/command.js';
import { folderWith, read, ROOT } from '../../support/files.js';
import { nomasim } from '../../support/in-process.js';
import { road, stored } from '../../support/network.js';
import { every, moving, recordsOf, refusal, summaryOf } from '../../support/runs.js';

const handoversIn = async (...args) => (await recordsOf(...args)).events.filter(({ type }) => type === 'handover');
const rule = (body) => ({
  'h.ts': `import { defineHandover } from 'nomasim';\nexport default defineHandover({ name: 'mine', create: ({ random }) => ${body} });`,
});
/** A user who is at each of these places, in m east, for so many seconds. */
function hops(...stays) {
  let time = 0;
  const rows = stays.flatMap(([x, seconds]) => [`${time},${x},0`, `${(time += seconds) - 0.03},${x},0`]);
  return { 't.csv': `time,x,y\n${rows.join('\n')}\n` };
}
const TRACED = { users: [{ trace: { file: 't.csv', max_speed: 1e6 }, qos: { rate: 1 } }] };

describe('A3', () => {
  // The second cell leads by 3 dB from 14.58 s on, which the measurement at 14.6 s is the first to see.
  test.each([
    [{}, 14.76],
    [{ time_to_trigger: 0 }, 14.6],
    [{ time_to_trigger: 0.05 }, 14.65],
    [{ time_to_trigger: 0.256 }, 14.856],
    [{ time_to_trigger: 0.04, period: 0.2 }, 14.64],
    [{ period: 1 }, 15.16],
    [{ offset: -3, time_to_trigger: 0 }, 5.44],
  ])('with %j hands over at %f s', async (options, time) => {
    expect((await handoversIn(road(options)))[0]).toEqual({
      type: 'handover',
      time,
      warmup: false,
      user: 'users/0',
      population: 'users',
      rate: 1,
      from: 0,
      to: 1,
      pingPong: false,
    });
  });

  test('needs the lead at every measurement', async () => {
    const files = hops([400, 1], [600, 0.12], [400, 0.12], [600, 1]);
    expect((await handoversIn(road({}, TRACED), {}, files)).map(({ time }) => time)).toEqual([1.4]);
  });

  test.each([0.04, 0.2])('filters in dB with the weight of its coefficient, at a period of %f s', async (period) => {
    // A lead of -6.62 dB turns into 6.62. K = 4 halves what is left of that step in 200 ms, and 3 dB leaves 27.3%, after 374 ms.
    const [{ time }] = await handoversIn(
      road({ filter: 4, time_to_trigger: 0, period }, TRACED),
      {},
      hops([400, 1], [600, 3]),
    );
    expect(time).toBeCloseTo(1 - period + 0.4, 9);
  });

  test('a return within a second is a ping-pong', async () => {
    const { events, summary } = await recordsOf(road({}, TRACED), {}, hops([400, 1], [600, 0.96], [400, 1], [600, 2]));
    expect(events.filter(({ type }) => type === 'handover').map(({ pingPong }) => pingPong)).toEqual([
      false,
      true,
      false,
    ]);
    expect([summary.ping_pong, summary.handovers_per_s]).toEqual([1 / 3, 3 / 20]);
  });

  test('never hands a still user over at an offset of 0, even on a border', async () => {
    const users = [
      { count: 200, indoor: 0.5, qos: { rate: 0 } },
      { name: 'between', count: 1, placement: { at: [0, 250] } },
    ];
    for (const shadowing of ['none', 'standard']) {
      const scenario = {
        time: every(1, 2),
        network: { sectors: 3, handover: { offset: 0, time_to_trigger: 0, filter: 3 } },
        radio: { path_loss: 'uma', shadowing },
        users,
      };
      expect(await summaryOf(scenario)).toMatchObject({ handovers_per_s: 0, ping_pong: null });
    }
  });
});

test('a handover interrupts, ends no stay and changes no channel', async () => {
  const { users, slots, summary } = await recordsOf(road({ interruption: 0.035 }));
  expect(slots.filter(({ power }) => power === 0).map(({ time, outages }) => [time, outages.switching])).toEqual(
    [14.76, 14.77, 14.78].map((time) => [time, 1]),
  );
  expect(users).toMatchObject([
    { arrival: 0, departure: null, slots: 2000, moves: 0, outages: { switching: 3.5, unassigned: 0 } },
  ]);
  const share = 3.5 / 2000;
  expect(summary).toMatchObject({
    arrivals: 0,
    departures: 0,
    outage: share,
    outage_switching: share,
    interrupted: share,
  });
});

test('after it the user waits for the next epoch, unless a handover brings one', async () => {
  const run = (regroup_on) =>
    recordsOf(road({}, { time: { duration: 16, epoch: 1, slot: 0.01, regroup_on }, station: { stagger: false } }));
  expect((await run([])).users[0].outages).toMatchObject({ switching: 4, unassigned: 20 });
  const { users, epochs } = await run(['handover']);
  expect(users[0].outages).toMatchObject({ switching: 4, unassigned: 0 });
  expect(epochs.filter(({ time }) => time === 14.76).map(({ cell, ids }) => [cell, ids])).toEqual([
    [0, []],
    [1, ['users/0']],
  ]);
});

test('a user who leaves while interrupted leaves no pause to the next in its seat', async () => {
  const scenario = road({ interruption: 2 });
  const users = [
    { ...scenario.users[0], session: 15 },
    { name: 'next', placement: { at: [900, 0] }, qos: { rate: 1 } },
  ];
  expect(
    (await recordsOf({ ...scenario, users, events: [{ at: 15.5, users: 'next', arrive: 1 }] })).users.map(
      ({ outages }) => outages.switching,
    ),
  ).toEqual([24, 0]);
});

test('each cell counts the slots that it served, and the handovers into it', async () => {
  const { table } = await stored(
    road({}, { time: { duration: 20, warmup: 10, epoch: 0.01, slot: 0.01 }, record: { users: 10 } }),
  );
  expect(table('cells.csv')).toMatchObject([
    {
      cell: 0,
      x: 0,
      users_mean: 0.476,
      outage: 0,
      handovers_in: 0,
      throughput_bps: expect.closeTo(0.476 * 180e3, 3),
      boresight_deg: '',
    },
    { cell: 1, x: 1000, users_mean: 0.524, outage_switching: 4 / 524, handovers_in: 1 },
  ]);
  expect(
    table('cells.csv').reduce((sum, { power_mean_w }) => sum + power_mean_w, 0) / (table('users.csv')[0].energy_j / 10),
  ).toBeCloseTo(1, 9);
});

test('with none, a user stays where it arrived', async () => {
  expect(await handoversIn(road('none'))).toEqual([]);
});

describe('a plug-in', () => {
  test('is shown each user at its own period, and has its own interruption', async () => {
    const files =
      rule(`(user) => { const { time, id, cell, speed, meanGains } = user; const lead = meanGains[0] / meanGains[1]; meanGains.fill(0);
      return time === 3 && id === 'users/0' && speed === 10 && Math.abs(lead / (57 / 43) ** 3.76 - 1) < 1e-9 ? 1 : cell; }`);
    const { events, users } = await recordsOf(
      road({ model: './h.ts', period: '1.5 s', interruption: '100 ms' }),
      {},
      files,
    );
    expect([events[1].time, events.length, users[0].outages.switching]).toEqual([3, 2, 10]);
  });

  test.each(['() => 2', '() => undefined', 'async () => 0'])('that is %s fails the run with its name', async (body) => {
    await expect(recordsOf(road('./h.ts'), {}, rule(body))).rejects.toThrow(
      /handover rule "mine" .* failed at t = 0 s: it (gave users\/0 the cell|returned a promise)/,
    );
  });

  test('has its options checked', async () => {
    expect(await refusal(road({ model: './h.ts', offset: 3 }), rule('() => 0'))).toMatch(/unknown key "offset"/);
    expect(await refusal(road({ model: './h.ts', period: -1 }), rule('() => 0'))).toMatch(
      /period: .* must be at least/,
    );
  });

  test('the example keeps a user for its dwell, and passes the check', { tags: 'slow' }, async () => {
    const files = {
      ...hops([400, 1], [560, 0.4], [440, 3]),
      'dwell.ts': read(ROOT, 'plugins/dwell.ts'),
      ...rule('() => Math.floor(7 * Math.random())'),
    };
    expect(
      (await handoversIn(road({ model: './dwell.ts', dwell: 1.5 }, TRACED), {}, files)).map(({ time }) => time),
    ).toEqual([1, 2.52]);
    const folder = folderWith(files);
    expect([(await nomasim(folder, 'check dwell.ts')).code, (await nomasim(folder, 'check h.ts')).code]).toEqual([
      0, 1,
    ]);
  });
});

test(
  'the world, handovers and their failures included, is the same for every strategy and number of workers',
  { tags: 'slow' },
  async () => {
    const scenario = {
      replications: 2,
      time: { duration: 1, epoch: 0.05, slot: 0.01, regroup_on: ['handover'] },
      network: { layout: { distance: 200 }, sectors: 3, handover: { offset: 0, time_to_trigger: 0.04 } },
      cell: { channels: 3, power_budget: '30 dBm', margin: 3 },
      radio: { path_loss: 'umi', shadowing: 'standard', csi: { delay: 0.01, error: 0.01 } },
      users: moving(30, 25, { arrivals: 20, session: { exponential: 1 }, indoor: 0.3, qos: { rate: 0.5 } }),
      strategies: [
        'random',
        {
          use: 'greedy',
          sees: 'forecast',
          sim: { predictor: 'wiener', interference: 'priced', stagger: false, settle: true },
        },
      ],
    };
    const [first, second] = await Promise.all(
      ['random', 'greedy'].map(async (strategy) => (await recordsOf(scenario, { strategy })).events),
    );
    for (const kind of ['handover', 'handover-failure'])
      expect(first.filter(({ type }) => type === kind).length).toBeGreaterThan(5);
    expect(second).toEqual(first);
    // Recording tracks must leave no trace either.
    const [one, two] = await Promise.all([
      stored(scenario, {}, '--jobs', '1'),
      stored({ ...scenario, record: { users: 0.03 } }, {}, '--jobs', '2'),
    ]);
    expect(tablesIn(two.folder, 'out')).toEqual(tablesIn(one.folder, 'out'));
  },
);

test('of several cells that lead, the best is taken; and going on to a third is no ping-pong', async () => {
  const network = {
    layout: {
      model: 'sites',
      at: [
        [0, 0],
        [1000, 0],
        [2000, 0],
      ],
    },
    handover: { failure: 'none' },
  };
  const handovers = await handoversIn(road({}, { ...TRACED, network }), {}, hops([100, 1], [1600, 0.4], [1100, 1]));
  expect(handovers.map(({ from, to, pingPong }) => [from, to, pingPong])).toEqual([
    [0, 2, false],
    [2, 1, false],
  ]);
});

test("a handover within an interruption starts it anew, and another cell's channel is no change", async () => {
  const strategy = { name: 'own', create: () => (cell) => cell.users.map(() => cell.index) };
  const scenario = road({ interruption: 1 }, { ...TRACED, cell: { channels: 2, radius: 600, margin: 1 } });
  const { users } = await recordsOf(scenario, { strategy }, hops([400, 1], [600, 0.4], [400, 3]));
  expect(users).toMatchObject([{ moves: 0, outages: { switching: 140, unassigned: 0, budget: 0 } }]);
});

test("an idle user does not dilute its cell's outage", async () => {
  const scenario = road({});
  const { table } = await stored({
    ...scenario,
    users: [...scenario.users, { name: 'idle', count: 1, placement: { at: [900, 0] }, qos: { rate: 0 } }],
  });
  expect(table('cells.csv')[1]).toMatchObject({ users_mean: 1.262, outage: 4 / 524 });
});
