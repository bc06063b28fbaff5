import { join } from 'node:path';
import fc from 'fast-check';
import { startEpisode } from 'nomasim';
import { describe, expect, test } from 'vitest';
import { readResults } from '../../src/campaign/results.js';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { methods } from '../../src/report/methods/methods.js';
import { tablesIn } from '../support/command.js';
import { read, readCsv } from '../support/files.js';
import { HAND, mirrored, road, stored } from '../support/network.js';
import { load, moving, recordsOf, refusal, summaryOf, warnings } from '../support/runs.js';
import { near, plainCell } from '../support/station.js';
import { range } from '../support/twins.js';

const TIME = { duration: 0.04, epoch: 0.01, slot: 0.001 };
const by = (policy) => ({ strategy: { name: 'x', create: () => policy } });
const turn = ({ time }) => Math.round(100 * time) % 2;
/** The second user is alone in even epochs, and the two need 1 + 2 W. Together they need 1 + 3 W. */
const hopping = by((cell) => cell.users.map(({ population }) => (population === 'u1' ? 1 - turn(cell) : 0)));
const pair = (station, more = {}, second = {}) =>
  plainCell(
    [
      [1, 1],
      [2, 1, second],
    ],
    { time: TIME, cell: { channels: 2 }, station, ...more },
  );
const runs = (...stretches) => stretches.flatMap(([count, value]) => Array(count).fill(value));
const powersIn = ({ slots }) => slots.map(({ power }) => power);

describe('switch_time', () => {
  test.each([2, 2.5, 0.1, 0.001])('of %f ms costs a user that changes channel just that long', async (ms) => {
    const run = await recordsOf(pair({ switch_time: ms / 1000 }), hopping);
    // The first user's 1 W goes on, and the rest of the power starts within a slot.
    const epoch = (power) => range(10).map((slot) => 1 + (power - 1) * Math.max(0, Math.min(1, slot + 1 - ms)));
    expect(powersIn(run)).toEqual(near([...runs([10, 3]), ...epoch(4), ...epoch(3), ...epoch(4)]));
    const share = expect.closeTo((3 * ms) / 80, 12);
    expect(run.summary).toMatchObject({ outage: share, outage_switching: share, interrupted: share, failures: 0 });
    expect(run.summary.throughput_bps).toBeCloseTo(2 - (3 * ms) / 40, 12);
  });

  test('that ends within a slot leaves the rest of that slot to its own cause, by user and ring too', async () => {
    // The second user never fits in 2 W, so its 1.5 ms of pause are switching and all else is budget outage.
    const scenario = pair({ switch_time: '1.5 ms' }, { cell: { channels: 2, power_budget: '2 W' } });
    const { summary, users } = await recordsOf(scenario, hopping);
    expect([summary.outage, summary.outage_switching, summary.outage_budget]).toEqual(near([0.5, 4.5 / 80, 35.5 / 80]));
    expect([users[1].outages.switching, users[1].rings.missed[0]]).toEqual(near([4.5, 40]));
  });

  test('is no outage where the rest of its slot empties the queue', async () => {
    const traffic = (bits) => ({ traffic: { model: 'periodic', period: 0.01, offset: 0, size: `${bits} bit` } });
    const run = (bits) => summaryOf(pair({ switch_time: '0.5 ms' }, {}, traffic(bits)), hopping);
    // A whole slot carries 0.001 bit. The longer packets take one more slot after each of the three changes.
    expect([(await run(0.0004)).outage, (await run(0.0006)).outage]).toEqual(near([0, 1.5 / (40 + 4 + 3)]));
  });

  test('interrupts a user who needs no rate, and is no outage for it', async () => {
    const more = { cell: { channels: 2, power_budget: '2 W' } };
    const scenario = pair({ switch_time: '2 ms', power: 'ftpa', rates: 'adaptive' }, more, { qos: { rate: 0 } });
    expect(await summaryOf(scenario, hopping)).toMatchObject({ outage_switching: 0, interrupted: 6 / 80 });
  });

  test('starts again at each change, and does not add up', async () => {
    const twice = by(({ time }) => [0, time === 0.01 ? 0 : 1]);
    const run = await recordsOf(pair({ switch_time: '15 ms' }), twice);
    expect(powersIn(run)).toEqual(near(runs([10, 3], [25, 1], [5, 3])));
  });

  test('is not paid for coming back to the same channel', async () => {
    const resting = by((cell) => [0, turn(cell) ? -1 : 1]);
    expect(await summaryOf(pair({ switch_time: '2 ms' }), resting)).toMatchObject({
      outage_switching: 0,
      outage: 0.25,
    });
  });

  test('is shown to a strategy, with what is left of a pause', async () => {
    const seen = [];
    const look = (cell) => (seen.push([cell.switchTime, cell.users[1].pause]), [0, cell.time === 0 ? 0 : 1]);
    await summaryOf(pair({ switch_time: '15 ms' }), by(look));
    expect(seen).toEqual([0, 0, 0.005, 0].map((pause) => near([0.015, pause])));
  });
});

describe('decision_delay', () => {
  test('shifts every answer but the first, which holds at once', async () => {
    warnings();
    const run = await recordsOf(pair({ decision_delay: '3 ms' }), hopping);
    expect(powersIn(run)).toEqual(near(runs([13, 3], [10, 4], [10, 3], [7, 4])));
    expect(run.epochs.map(({ time }) => time)).toEqual(near([0, 0.013, 0.023, 0.033]));
    expect(run.summary.outage_unassigned).toBe(0);
  });

  test('may be longer than the epoch, and the switch starts when the answer holds', async () => {
    warnings();
    const run = await recordsOf(pair({ decision_delay: '24.5 ms', switch_time: '2 ms' }), hopping);
    expect(powersIn(run)).toEqual(near(runs([35, 3], [2, 1], [3, 4])));
  });

  test('skips a user who has left, and lets a newcomer wait for an answer that knows it', async () => {
    warnings();
    // The newcomer takes the leaver's seat while the answer of 10 ms is on its way.
    const scenario = pair(
      { decision_delay: '5 ms' },
      { events: [{ at: 0.012, users: 'late', arrive: 1 }] },
      { session: 0.011 },
    );
    scenario.users.push({ name: 'late', placement: { at: [7, 0] }, qos: { rate: 1 } });
    const run = await recordsOf(
      scenario,
      by(({ users }) => users.map((_, n) => n)),
    );
    expect(powersIn(run)).toEqual(near(runs([11, 3], [14, 1], [15, 8])));
  });

  test('tells a strategy the channel in force, and the one on its way', async () => {
    warnings();
    const seen = [];
    const look = ({ decisionDelay, time, users: [user] }) => {
      seen.push([decisionDelay, user.channel, user.pendingChannel]);
      return [turn({ time }), 0];
    };
    await summaryOf(pair({ decision_delay: '15 ms' }), by(look));
    expect(seen).toEqual([
      [0, -1, undefined],
      [0.015, 0, undefined],
      [0.015, 0, 1],
      [0.015, 1, 0],
    ]);
  });

  test('of just an epoch takes effect before the next question, and leaves nothing on its way', async () => {
    warnings();
    const seen = [];
    const look = ({ time, users: [user] }) => (seen.push([user.channel, user.pendingChannel]), [turn({ time }), 0]);
    await summaryOf(pair({ decision_delay: '10 ms' }), by(look));
    expect(seen).toEqual([-1, 0, 1, 0].map((channel) => [channel, undefined]));
  });

  test('lets anneal count a change from the answer that is on its way', async () => {
    warnings();
    const entry = { use: 'anneal', move_cost: 1e9, sim: { decision_delay: 0.05 } };
    const world = { time: { duration: 0.2, epoch: 0.01 }, cell: { channels: 4 }, users: moving(8, 10) };
    expect((await summaryOf({ ...world, strategies: [entry] })).moves_per_s).toBe(0);
  });

  test('of a whole epoch makes the future and the forecast those of the next one', async () => {
    warnings();
    const scenario = await load({
      time: { ...TIME, duration: 0.2 },
      radio: { csi: { error: 1e-7 } },
      users: moving(1, 1),
    });
    async function gains(sees, decision_delay) {
      const episode = await startEpisode(scenario, { sees, sim: { decision_delay, predictor: 'wiener' } });
      const seen = [];
      for (; episode.cell; episode.step([0])) seen.push(10 * Math.log10(episode.cell.gain(0, 0)));
      return seen;
    }
    const [prompt, late, foreseen] = await Promise.all([
      gains('future', 0),
      gains('future', 0.01),
      gains('forecast', 0.01),
    ]);
    expect(late.slice(1, -1)).toEqual(near(prompt.slice(2)));
    const error = (truth) => Math.hypot(...range(9).map((k) => foreseen[10 + k] - truth[10 + k]));
    expect(error(late)).toBeLessThan(error(prompt) / 5);
  });

  test('shifts any answers by its length, and a pause follows each change', async () => {
    warnings();
    const answers = fc.array(fc.integer({ min: -1, max: 1 }), { minLength: 4, maxLength: 4 });
    const check = async (channels, delay, pause) => {
      const station = { decision_delay: delay / 1000, switch_time: pause / 1000 };
      const run = await recordsOf(
        pair(station),
        by(({ time }) => [0, channels[Math.round(100 * time)]]),
      );
      let [tuned, resumes] = [-1, 0];
      const expected = range(40).map((slot) => {
        const channel = channels[Math.max(0, Math.floor((slot - delay) / 10))];
        if (channel >= 0 && tuned >= 0 && channel !== tuned) resumes = slot + pause;
        if (channel >= 0) tuned = channel;
        return channel < 0 || slot < resumes ? 1 : 4 - channel;
      });
      expect(powersIn(run)).toEqual(near(expected));
    };
    await fc.assert(fc.asyncProperty(answers, fc.nat(39), fc.nat(25), check), { numRuns: 40 });
  });
});

describe('in a network', () => {
  test('both costs meet the powers of two mirrored cells', async () => {
    warnings();
    // Both users of each cell share a channel: 2 + 8 W a cell. Then all change to the other channel at once.
    const station = { settle: true, stagger: false, decision_delay: '3 ms', switch_time: '2 ms' };
    const scenario = mirrored(HAND, { time: { ...TIME, duration: 0.02 }, cell: { channels: 2 }, station });
    const run = await recordsOf(
      scenario,
      by((cell) => cell.users.map(() => turn(cell))),
    );
    expect(powersIn(run)).toEqual(near(runs([13, 20], [2, 0], [5, 20]), 3));
    expect(run.summary).toMatchObject({ outage_unassigned: 0, outage_switching: 0.1 });
  });

  test("a short switch does not end a handover's longer pause", async () => {
    warnings();
    const more = { station: { switch_time: 0.01, stagger: false }, cell: { channels: 2, radius: 600, margin: 1 } };
    const { slots } = await recordsOf(
      road({ interruption: 0.1 }, more),
      by((cell) => cell.users.map(() => +(cell.time > 14.775))),
    );
    const silent = slots.filter(({ power }) => power === 0).map(({ time }) => time);
    expect(silent).toEqual(near(range(10).map((k) => 14.76 + k / 100)));
  });

  test('an answer of the old cell is void after a handover', async () => {
    warnings();
    // The handover is at 14.76 s. The new cell first sees the user at 14.8 s, and that answer holds from 15.05 s.
    const station = { decision_delay: 0.25, stagger: false };
    const { slots } = await recordsOf(
      road({ interruption: 0 }, { station, time: { duration: 16, epoch: 0.1, slot: 0.01 } }),
    );
    const silent = slots.filter(({ time, power }) => time > 1 && power === 0).map(({ time }) => time);
    expect(silent).toEqual(near(range(29).map((k) => 14.76 + k / 100)));
  });
});

describe('station.epoch', () => {
  const world = { time: { duration: 0.2, epoch: 0.02, slot: 0.001 }, cell: { channels: 3 }, users: moving(7, 1) };

  test.each([{}, { network: { layout: { model: 'hexagonal', sites: 7 } } }])(
    'gives the records of that time.epoch, with %j',
    async (more) => {
      warnings();
      const shared = { ...world, ...more, radio: { csi: { error: 0.001 } }, station: { predictor: 'wiener' } };
      const entry = { use: 'greedy', sees: 'forecast' };
      const own = await recordsOf({ ...shared, strategies: [{ ...entry, sim: { epoch: 0.05 } }] });
      expect(own).toEqual(await recordsOf({ ...shared, time: { ...world.time, epoch: 0.05 }, strategies: [entry] }));
      expect(own.epochs.filter(({ cell }) => cell === 0)).toHaveLength(4);
    },
  );

  test('has a gap only to a bound of the same instants, which a delay does not change', async () => {
    const entry = (label, sim) => ({ use: 'round-robin', label, sim });
    const strategies = [
      'optimal',
      'round-robin',
      entry('late', { decision_delay: 0.003 }),
      entry('slow', { epoch: 0.01 }),
    ];
    const { folder } = await stored({ ...world, strategies });
    const [, prompt, late, slow] = readCsv(folder, 'out', 'runs.csv').map(({ gap_db }) => gap_db);
    expect(+prompt).toBeGreaterThan(1);
    expect([late, slow]).toEqual([expect.closeTo(prompt, 9), '']);
  });

  test.each([
    ['instant', 'optimal', true],
    ['future', 'optimal', false],
  ])('an entry that sees the %s, beside %s, has a gap: %s', async (sees, first, hasGap) => {
    const { folder } = await stored({ ...world, strategies: [first, { use: 'anneal', sees }] });
    expect(readCsv(folder, 'out', 'runs.csv')[1].gap_db !== '').toBe(hasGap);
  });
});

test('the methods say whose epoch and costs were what', async () => {
  const entry = (label, sim) => ({ use: 'round-robin', label, sim });
  const strategies = [entry('a', {}), entry('b', {}), entry('c', { epoch: 0.02, decision_delay: 0.003 })];
  const { folder } = await stored({
    ...pair({ switch_time: 0 }),
    strategies,
    sweep: { 'station.switch_time': [0, 0.002] },
  });
  const out = join(folder, 'out');
  const pause = 'a change of channel pauses a user for 0 or 0.002 s (swept)';
  expect(methods(await readResults(out, readManifest(out)))[2]).toContain(
    `users are regrouped every 0.01 s; ${pause}. "a" uses groups dealt in order of arrival. "b" uses groups dealt in order of arrival. ` +
      '"c" uses groups dealt in order of arrival; users are regrouped every 0.02 s; each grouping but the first takes effect after 0.003 s.',
  );
});

test('at 0, and at the same epoch, the three keys change no byte', async () => {
  const scenario = { time: TIME, cell: { channels: 3 }, users: moving(7, 1), strategies: ['anneal'] };
  for (const more of [{}, { network: { layout: { model: 'hexagonal', sites: 7 } } }]) {
    const stations = [{}, { switch_time: 0, decision_delay: 0, epoch: 0.01 }];
    const [plain, zero] = await Promise.all(stations.map((station) => stored({ ...scenario, ...more, station })));
    expect(tablesIn(zero.folder, 'out')).toEqual(tablesIn(plain.folder, 'out'));
    for (const file of ['epochs.csv', 'slots.csv', 'users.csv'])
      expect(read(zero.folder, 'out', zero.runs[0].folder, file)).toBe(
        read(plain.folder, 'out', plain.runs[0].folder, file),
      );
  }
});

test('timing.csv tells a rare slow epoch from the usual ones', async () => {
  const body = 'if (cell.time === 0.5) for (const end = performance.now() + 300; performance.now() < end; );';
  const files = {
    'p.ts': `export default { name: 'p', create: () => (cell) => { ${body} return cell.users.map(() => 0); } };`,
  };
  const { folder } = await stored({ ...pair({}), time: { ...TIME, duration: 1 }, strategies: ['./p.ts'] }, files);
  const [{ solve_ms_p95, solve_ms_max }] = readCsv(folder, 'out', 'timing.csv');
  expect(+solve_ms_max).toBeGreaterThanOrEqual(299);
  expect(+solve_ms_p95).toBeLessThan(solve_ms_max / 2);
});

test.each([
  [{ station: { switch_time: 0.002 }, time: undefined }, 'station.switch_time: needs time to pass'],
  [
    { station: { decision_delay: 0.04 } },
    "station.decision_delay: no answer but the first would take effect within the run's 0.04 s",
  ],
  [{ station: { epoch: 0.0005 } }, 'station.epoch: must not be shorter than the slot (0.001 s)'],
  [
    { station: { epoch: 0.03 }, record: { snapshots: [0.031] }, time: { ...TIME, epoch: 0.005 } },
    'leaves no epoch for a snapshot after 0.03 s',
  ],
])('%j is refused', async (more, message) => {
  expect(await refusal({ ...pair({}), ...more })).toContain(message);
});

test.each([
  [{ epoch: '20 ms' }, 'time.epoch has no effect'],
  [{ epoch: '30 ms' }, "a multiple of each entry's epoch (here 0.04 s and 0.03 s)"],
])('%j warns', async (station, warning) => {
  expect((await load(pair(station))).warnings.join()).toContain(warning);
  expect(
    (await load(pair({ switch_time: '2 ms', decision_delay: '3 ms' }, { time: { ...TIME, warmup: 0.01 } }))).warnings,
  ).toEqual([]);
});

test.each([
  [0.045, true],
  [0.205, false],
])('switches in a run of %f s are warned of for an epoch that is cut short: %s', async (duration, warns) => {
  const { warnings: given } = await load(pair({ switch_time: '5.5 ms' }, { time: { ...TIME, duration } }));
  expect(given).toEqual(warns ? [expect.stringContaining('cuts one short')] : []);
});
