import { startEpisode } from 'nomasim';
import { sum } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { StreamKey } from '../../src/engine/random.js';
import { readCsv } from '../support/files.js';
import { HAND, mirrored, stored, TWO_SITES } from '../support/network.js';
import { every, load, moving, recordsOf, summaryOf } from '../support/runs.js';
import { near, plainCell } from '../support/station.js';
import { range } from '../support/twins.js';

/** What `look` makes of each epoch, under a strategy that puts everyone on channel 0. */
async function epochsOf(scenario, look, entry = {}) {
  const [episode, seen] = [await startEpisode(await load(scenario), entry), []];
  while (episode.cell) {
    seen.push(look(episode.cell));
    episode.step(episode.cell.users.map(() => 0));
  }
  return seen;
}

describe('two mirrored cells', () => {
  test('plan on the last slot, and fail while the interference rises', async () => {
    const { slots } = await recordsOf(mirrored(HAND, { time: every(1, 3) }));
    // With the other cell at P, a cell needs 2 (1 + 0.1 P) + 4 (1 + 0.05 P) = 6 + 0.4 P.
    expect(slots.map(({ power }) => power)).toEqual(near([12, 16.8, 18.72]));
    expect(slots.map(({ outages }) => outages.channel)).toEqual([4, 4, 4]);
  });

  test('with a margin of 2 serve all from the first slot in which it covers the rise', async () => {
    const { slots } = await recordsOf(mirrored(HAND, { time: every(1, 3), cell: { margin: 10 * Math.log10(2) } }));
    // P goes 12, 21.6, 29.28. The strong user fails while 1 + 0.1 P more than doubles, and the weak one likewise.
    expect(slots.map(({ power }) => power)).toEqual(near([24, 43.2, 58.56]));
    expect(slots.map(({ outages }) => outages.channel)).toEqual([2, 0, 0]);
  });

  test('settle within each slot if told to', async () => {
    const { slots } = await recordsOf(mirrored(HAND, { time: every(1, 2), station: { settle: true } }));
    expect(slots.map(({ power, throughput }) => [power, throughput])).toEqual(
      Array(2).fill([expect.closeTo(20, 7), 4]),
    );
  });

  test('under OMA interfere with their mean power', async () => {
    // Equal users take half the slot each at an SINR of 3, so P = 3 (1 + 0.1 P).
    const scenario = mirrored(
      [
        [1, 0.1],
        [1, 0.1],
      ],
      { strategies: [{ use: 'round-robin', access: 'oma' }] },
    );
    expect(await summaryOf(scenario)).toMatchObject({ power_mean_w: expect.closeTo(60 / 7, 6), outage: 0 });
  });

  test('an idle cell sends nothing, and one that needs nothing too', async () => {
    const scenario = mirrored(HAND);
    for (const user of scenario.users) if (user.name[0] === 'b') user.qos.rate = 0;
    expect((await summaryOf(scenario)).power_mean_w).toBeCloseTo(6, 9);
  });

  test.each([
    ['reported', [0.5, 1 / 6]],
    ['ignored', [1, 0.25]],
    // F = 0.1 x 2 + 0.2 each way, so the price is 1 / (1 - 0.4).
    ['priced', [0.3, 0.1]],
  ])('show a strategy the gains as %s, and the interference', async (interference, gains) => {
    const scenario = mirrored(HAND, { time: every(1, 2), station: { settle: true, interference } });
    const seen = await epochsOf(scenario, (cell) => [
      cell.index,
      ...cell.gains,
      cell.interference(0, 0),
      cell.interference(1, 0),
    ]);
    expect(seen).toEqual(
      [
        [0, 1, 0.25, 0, 0],
        [1, 1, 0.25, 0, 0],
        [0, ...gains, 1, 0.5],
        [1, ...gains, 1, 0.5],
      ].map((row) => row.map((value) => expect.closeTo(value, 7))),
    );
  });

  test('record the ideal power with the interference, and give figures for each cell', async () => {
    const { epochs, summary } = await recordsOf(
      mirrored(HAND, { time: every(1, 2), cell: { circuit_power: '5 W' }, station: { settle: true } }),
    );
    expect(epochs.map(({ cell, idealPower }) => [cell, +idealPower.toFixed(6)])).toEqual([
      [0, 6],
      [1, 6],
      [0, 10],
      [1, 10],
    ]);
    expect([summary.spectral_efficiency, summary.energy_efficiency_bpj]).toEqual([2, expect.closeTo(4 / 30, 8)]);
  });

  test.each([
    ['a budget', { cell: { power_budget: '9 W' } }],
    ['a channel limit', { station: { power: { channel_limit: '9 W' } } }],
  ])('%s under the fixed point sheds one user, and the rest settle anew', async (_, more) => {
    // The first cell passes 9 W first, and sheds its weak user. Then Q = 1 + 0.1 P, and P = 6 + 0.4 Q.
    const { summary, users } = await recordsOf(mirrored(HAND, more));
    expect(users.filter(({ outages }) => outages.budget)).toHaveLength(1);
    expect([summary.power_mean_w, summary.outage]).toEqual([expect.closeTo(20 / 3 + 5 / 3, 7), 0.25]);
  });

  test.each([0.9999, 1.0001])('a coupling of %s is told apart from 1', async (coupling) => {
    // At a rate of 2, P = 3 + coupling x P.
    const scenario = mirrored([[1, coupling / 3]], { cell: { power_budget: '1000 kW' } });
    for (const user of scenario.users) user.qos.rate = 2;
    const { power_mean_w, outage } = await summaryOf(scenario);
    expect([power_mean_w / (coupling < 1 ? 60_000 : 3), outage]).toEqual([
      expect.closeTo(1, 5),
      coupling < 1 ? 0 : 0.5,
    ]);
  });
});

test('a channel limit sheds the greatest PCE in a single cell too', async () => {
  // The PCEs are 8, 18 and 14 of 24 W. Without the second, 1 + 5 is left.
  const { users, summary } = await recordsOf(
    plainCell(
      [
        [1, 1],
        [2, 2],
        [4, 1],
      ],
      { station: { power: { channel_limit: '20 W' } } },
    ),
  );
  expect([users.map(({ outages }) => outages.budget), summary.power_mean_w]).toEqual([[0, 1, 0], expect.closeTo(6, 9)]);
});

describe.each(range(12))('three cells at random, %i', (seed) => {
  const random = StreamKey.root(seed, 7).open();
  const sites = [
    [0, 0],
    [10, 0],
    [4, 9],
  ];
  const users = range(7).map((k) => ({
    cell: k % 3,
    y: 0.2 + 0.5 * random(),
    at: sites[k % 3].map((part) => part + (random() < 0.5 ? -1 : 1) * (1 + 2 * random())),
  }));
  const gain = ({ at }, cell) => Math.hypot(at[0] - sites[cell][0], at[1] - sites[cell][1]) ** -3;
  const heard = (user, powers) => sum(powers.map((power, cell) => (cell === user.cell ? 0 : power * gain(user, cell))));
  /** A plain iteration, with `extra` W more from each cell. */
  const settled = (extra) => {
    let powers = [0, 0, 0];
    for (let round = 0; round < 3000; round++) {
      const needs = users
        .map((user) => ({ ...user, a: (1.25 * (1 + heard(user, powers))) / gain(user, user.cell) }))
        .sort((one, other) => one.a - other.a);
      powers = extra.map(
        (more, cell) =>
          more + needs.reduce((total, user) => total + (user.cell === cell ? user.y * (user.a + total) : 0), 0),
      );
    }
    return powers;
  };
  const scenario = {
    ...plainCell([], {
      cell: { radius: 6, margin: 10 * Math.log10(1.25) },
      radio: { path_loss: { model: 'log-distance', exponent: 3, reference_loss: 0 } },
    }),
    time: every(1, 2),
    network: { layout: { model: 'sites', at: sites } },
    station: { settle: true, interference: 'priced' },
    users: users.map(({ at, y }, k) => ({
      name: `u${k}`,
      count: 1,
      placement: { at },
      qos: { rate: Math.log2(1 + y) },
    })),
  };

  test('settle where a plain iteration does, and price a watt at what it adds to the network', async () => {
    const powers = settled([0, 0, 0]);
    const seen = (await epochsOf(scenario, (cell) => [cell.last?.power, cell.gain(0, 0)])).slice(3);
    seen.forEach(([power, shown], cell) => {
      const price = (sum(settled(range(3).map((k) => (k === cell ? 1e-4 : 0)))) - sum(powers)) / 1e-4;
      expect(power / powers[cell]).toBeCloseTo(1, 7);
      expect(gain(users[cell], cell) / (1 + heard(users[cell], powers)) / shown / price).toBeCloseTo(1, 5);
    });
  });
});

test('a price stops at 1,000', async () => {
  const scenario = mirrored([[1, 0.5]], { time: every(1, 2), station: { interference: 'priced' } });
  for (const user of scenario.users) user.qos.rate = 2;
  expect((await epochsOf(scenario, (cell) => cell.gain(0, 0)))[2]).toBeCloseTo(1 / 2.5 / 1000, 12);
});

test('a station hears the interference on old gains, and a user meets it on the true ones', async () => {
  const loss = (distance) => 10 ** -12.81 * (distance / 1000) ** -3.76;
  const scenario = {
    time: every(1, 4),
    network: {
      layout: TWO_SITES,
    },
    cell: { channels: 1, power_budget: '2 W' },
    radio: { fading: 'none', csi: { delay: 2 } },
    station: { power: 'ftpa' },
    users: [
      { count: 1, placement: { at: [100, 0] }, mobility: { model: 'straight', speed: 50, heading: '0 deg' } },
      { name: 'other', count: 1, placement: { at: [900, 0] } },
    ],
    record: { users: 1 },
  };
  expect((await epochsOf(scenario, (cell) => cell.interference(0, 0)))[6] / loss(850)).toBeCloseTo(2, 9);
  expect((await stored(scenario)).table('tracks.csv')[6].interference / loss(750)).toBeCloseTo(2, 9);
});

test.each(['instant', 'mean', 'forecast', 'future'])(
  'with sees: %s, the gains are lowered by the interference shown',
  async (sees) => {
    const scenario = {
      time: { duration: 0.02, epoch: 0.007 },
      network: {},
      cell: { channels: 2, power_budget: '1 W' },
      station: { power: 'ftpa', predictor: 'wiener' },
      users: moving(20, 3),
    };
    const look = (cell) =>
      cell.users.flatMap((_, n) => [0, 1].map((g) => [cell.gain(n, g), 1 + cell.interference(n, g) / cell.noise]));
    const [reported, ignored] = await Promise.all(
      ['reported', 'ignored'].map(async (interference) =>
        (await epochsOf(scenario, look, { sees, sim: { interference } })).flat(),
      ),
    );
    expect(Math.max(...reported.map(([, rise]) => rise))).toBeGreaterThan(10);
    expect(reported.map(([gain, rise], k) => (gain * rise) / ignored[k][0])).toEqual(
      reported.map(() => expect.closeTo(1, 9)),
    );
  },
);

test.each([
  {
    time: { duration: 0.2, epoch: 0.02 },
    radio: { shadowing: { sigma: 6 }, csi: { delay: 0.001, error: 0.01 } },
    station: { predictor: 'wiener' },
  },
  { drops: 20 },
])('a network of one site gives the figures of a single cell: %j', async (more) => {
  const scenario = {
    cell: { channels: 4, power_budget: '20 dBm', margin: 2 },
    users: moving(10, 3, { placement: { ring: [50, 300] } }),
    strategies: ['anneal'],
    ...more,
  };
  const single = await summaryOf(scenario);
  const network = await summaryOf({ ...scenario, network: { layout: { model: 'sites', at: [[0, 0]] } } });
  expect(single.outage).toBeGreaterThan(0);
  const none = more.time ? 0 : null;
  expect(network).toEqual({ ...single, outage_switching: 0, handovers_per_s: none, handover_failures_per_s: none });
});

test('one hexagon does too, for users at the same places', async () => {
  const scenario = {
    cell: { channels: 2 },
    users: range(5).map((k) => ({ name: `u${k}`, count: 1, placement: { at: [40 * k + 50, 20] } })),
    strategies: ['greedy'],
  };
  expect((await summaryOf({ ...scenario, network: { layout: { sites: 1, wrap_around: false } } })).power_mean_w).toBe(
    (await summaryOf(scenario)).power_mean_w,
  );
});

describe('when cells regroup', () => {
  const THREE = {
    layout: {
      model: 'sites',
      at: [
        [0, 0],
        [900, 0],
        [1800, 0],
      ],
    },
  };
  const turns = async (more) =>
    (
      await epochsOf(
        { network: THREE, users: [{ count: 6, qos: { rate: 0.1 } }], ...more },
        ({ time, index }) => `${Math.round(time * 1000)}:${index}`,
      )
    ).join(' ');

  test('in turn, on whole slots, or all at once', async () => {
    const time = { duration: 0.015, epoch: 0.01 };
    expect(await turns({ time })).toBe('0:0 0:1 0:2 3:1 6:2 10:0 13:1');
    expect(await turns({ time, station: { stagger: false } })).toBe('0:0 0:1 0:2 10:0 10:1 10:2');
  });

  test('an event brings an epoch in its own cell alone', async () => {
    const users = [{ name: 'late', placement: { at: [1700, 0] } }];
    const events = [0.003, 0.006].map((at) => ({ at, users: 'late', arrive: 2 }));
    expect(await turns({ time: { duration: 0.008, epoch: 0.01, regroup_on: ['arrival'] }, users, events })).toBe(
      '0:0 0:1 0:2 3:2 3:1 6:2',
    );
  });

  test('in rounds within an instant, which change no channel that was ever used', async () => {
    expect(await turns({ drops: 2, station: { rounds: 1 } })).toBe('0:0 0:1 0:2 0:0 0:1 0:2 1:0 1:1 1:2 1:0 1:1 1:2');
    expect(await turns({ station: { interference: 'ignored' } })).toBe('0:0 0:1 0:2');
    expect(
      (await summaryOf({ network: THREE, users: [{ count: 9, qos: { rate: 0.1 } }], strategies: ['random'] }))
        .moves_per_s,
    ).toBe(0);
  });

  test.each([
    [true, 0],
    [false, 10 / 9],
  ])('with stagger: %s, a cell hears %f W once the other has left its channel', async (stagger, power) => {
    const episode = await startEpisode(
      await load(mirrored([[1, 0.1]], { drops: 2, cell: { channels: 2 }, station: { stagger, rounds: 1 } })),
    );
    for (const channel of [0, 0, 1]) episode.step([channel]);
    expect(episode.cell.interference(0, 0)).toBeCloseTo(0.1 * power, 4);
    episode.step([0]);
    // The next drop starts blind.
    expect([episode.cell.interference(0, 0), episode.cell.interference(0, 1)]).toEqual([0, 0]);
  });

  test("the future is that of the cell's own epoch", async () => {
    const users = [
      { count: 1, placement: { at: [1000, 0] }, mobility: { model: 'straight', speed: 10, heading: '0 deg' } },
    ];
    const seen = await epochsOf(
      { time: { duration: 3, epoch: 6, slot: 1 }, network: THREE, radio: { fading: 'none' }, users },
      (cell) => cell.gains[0],
      { sees: 'future' },
    );
    const over = (...distances) =>
      distances.length / sum(distances.map((distance) => 10 ** 12.81 * (distance / 1000) ** 3.76));
    expect([seen[1] / over(100, 110), seen[3] / over(120, 130, 140, 150, 160, 170)]).toEqual([
      expect.closeTo(1, 9),
      expect.closeTo(1, 9),
    ]);
  });
});

test('cells that race are named, and a forecast prevents it', { tags: 'slow' }, async () => {
  const { stderr, folder } = await stored({
    time: { duration: 0.3, warmup: 0.1, epoch: 0.021 },
    network: { layout: { distance: 866 } },
    cell: { channels: 10, power_budget: '46 dBm', margin: 3 },
    radio: { csi: { delay: 0.001, error: 0.001 } },
    users: moving(140, 2, { qos: { rate: { uniform: [0.1, 1] } } }),
    strategies: [
      { use: 'anneal', label: 'stale' },
      { use: 'anneal', label: 'ahead', sees: 'forecast', sim: { predictor: 'wiener' } },
    ],
  });
  expect(stderr).toMatch(
    /in runs of stale \(1 of 1\), most of the energy went into a power race.*channel_limit.*forecast/,
  );
  const [stale, ahead] = readCsv(folder, 'out/runs.csv');
  expect([stale.power_mean_dbm > 25, ahead.power_mean_dbm < 13, ahead.outage < 0.005]).toEqual([true, true, true]);
});

test('a signal fails where the interference has risen since its report', async () => {
  // Within min_distance the user's own gain stays as it is, while it nears the other cell.
  const { users } = await recordsOf({
    time: every(1, 4),
    network: {
      layout: TWO_SITES,
    },
    cell: { channels: 1, power_budget: '2 W', min_distance: 100 },
    radio: { fading: 'none', csi: { delay: 2 } },
    station: { power: 'ftpa', rates: 'adaptive', settle: true },
    users: [
      {
        count: 1,
        placement: { at: [-100, 0] },
        mobility: { model: 'straight', speed: 50, heading: '0 deg' },
        qos: { rate: 0 },
      },
      { name: 'other', count: 1, placement: { at: [900, 0] }, qos: { rate: 0 } },
    ],
  });
  expect(users.map(({ failures }) => failures)).toEqual([3, 0]);
});

test('a user who was dropped adds nothing to a price', async () => {
  // The first cell sends 5/3 W to its strong user alone, so F is 0.1 one way and 0.4 the other.
  const scenario = mirrored(HAND, {
    time: every(1, 2),
    station: { settle: true, interference: 'priced', power: { channel_limit: '9 W' } },
  });
  expect((await epochsOf(scenario, (cell) => cell.gain(0, 0)))[3]).toBeCloseTo(1 / (1 + 1 / 6) / (1.1 / 0.96), 7);
});

test('with sees: mean, the interferers do not fade', async () => {
  const scenario = mirrored([[1, 0.1]], {
    time: every(1, 2),
    cell: { power_budget: '5 W' },
    radio: { fading: 'rayleigh' },
    station: { power: 'ftpa' },
  });
  const heard = async (sees) => (await epochsOf(scenario, (cell) => cell.interference(0, 0), { sees }))[2];
  expect(await heard('mean')).toBeCloseTo(0.5, 9);
  expect(await heard('instant')).not.toBeCloseTo(0.5, 2);
});

test('nobody is dropped where powers climb steeply until the order flips, and settle just under the limit', async () => {
  // At rates of 4, P = 240 a(strong) + 15 a(weak). With a = 1 + 0.004 P and 15 + P / 375, the slope falls from 1 to 0.7 at P = 10,500.
  const unit = 0.6 ** 6;
  const gains = [
    [1, 0.004],
    [1 / 15, 1 / 15 / 375],
  ].map(([own, cross]) => [own / unit, cross / unit]);
  const scenario = mirrored(gains, { station: { power: { channel_limit: `${12_200 * unit} W` } } });
  for (const user of scenario.users) user.qos.rate = 4;
  expect(await summaryOf(scenario)).toMatchObject({ outage: 0, power_mean_w: expect.closeTo(2 * 12_050 * unit, 4) });
});

test.each(range(30))('two overloaded cells drop and take back whom a plain iteration does: %i', async (seed) => {
  const random = StreamKey.root(seed, 8).open();
  const [limit, gains] = [
    40 + 100 * random(),
    range(4)
      .map(() => 0.1 + 0.8 * random())
      .map((own) => [own, own * (0.05 + 0.9 * random())]),
  ];
  const groups = [0, 1].map(() => range(4));
  const powerOf = (group, other) =>
    group
      .map((n) => (1 + gains[n][1] * other) / gains[n][0])
      .sort((a, b) => a - b)
      .reduce((total, a) => 2 * total + a, 0);
  const victimOf = (group, other) =>
    group.toSorted(
      (m, n) =>
        powerOf(
          group.filter((k) => k !== m),
          other,
        ) -
        powerOf(
          group.filter((k) => k !== n),
          other,
        ),
    )[0];
  const dropped = [];
  let powers = [0, 0];
  for (let step = 0, cell = 0; step < 20_000; step++, cell = 1 - cell) {
    while (powerOf(groups[cell], powers[1 - cell]) > limit) {
      dropped.unshift([
        cell,
        ...groups[cell].splice(groups[cell].indexOf(victimOf(groups[cell], powers[1 - cell])), 1),
      ]);
      powers = [0, 0];
    }
    powers[cell] = powerOf(groups[cell], powers[1 - cell]);
  }
  for (const [cell, user] of dropped) {
    const [tried, raised] = [groups.with(cell, [...groups[cell], user].sort()), [0, 0]];
    for (let step = 0; step < 20_000 && Math.max(...raised) <= limit; step++)
      raised[step % 2] = powerOf(tried[step % 2], raised[1 - (step % 2)]);
    if (Math.max(...raised) <= limit) [groups[cell], powers] = [tried[cell], raised];
  }
  const scenario = mirrored(gains, { station: { rounds: 0, power: { channel_limit: `${limit} W` } } });
  const { users, summary } = await recordsOf(scenario);
  const served = ['a', 'b'].map((side) =>
    range(4).filter((n) => users.find(({ id }) => id === `${side}${n}/0`).bits > 0),
  );
  // The cells are alike, so on a slow climb either may pass the limit first.
  expect(served.sort()).toEqual(groups.sort());
  expect(summary.power_mean_w / sum(powers)).toBeCloseTo(1, 6);
});

test.each([0, 1])(
  'of two users in two cells who cannot both be served, the higher priority is: cell %i',
  async (cell) => {
    const scenario = mirrored([[1, 0.5]], { cell: { power_budget: '100 W' } });
    scenario.users.forEach((user, k) => Object.assign(user, { qos: { rate: 2 }, priority: +(k === cell) }));
    expect((await recordsOf(scenario)).users.map(({ outages }) => outages.budget)).toEqual([cell, 1 - cell]);
  },
);

test.each(range(6))(
  'settled, the users of a high priority are served as if there were no others: %i',
  async (replication) => {
    const population = (name, count, priority) => ({ name, count, priority, qos: { rate: 1.5 } });
    const strategy = { name: 'by-id', create: () => (cell) => cell.users.map(({ id }) => id.split('/')[1] % 2) };
    const served = async (...others) => {
      const scenario = {
        network: {},
        cell: { channels: 2, power_budget: '30 dBm' },
        station: { rounds: 0 },
        users: [population('high', 20, 1), ...others],
      };
      return (await recordsOf(scenario, { strategy, replication })).users
        .filter(({ bits }) => bits > 0)
        .map(({ id }) => id);
    };
    const [alone, among] = [await served(), await served(population('low', 30, 0))];
    expect([alone.length < 20, among.length > alone.length]).toEqual([true, true]);
    expect(among.filter((id) => id.startsWith('high'))).toEqual(alone);
  },
);
