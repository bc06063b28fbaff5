import { join } from 'node:path';
import { loadScenario, simulate, startEpisode } from 'nomasim';
import { lastValueFrom } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { planCampaign } from '../../../src/campaign/plan.js';
import { readResults } from '../../../src/campaign/results.js';
import { readManifest } from '../../../src/campaign/store/manifest.js';
import { methods } from '../../../src/report/methods/methods.js';
import { folderWith, plugin, read, readCsv } from '../../support/files.js';
import { succeed } from '../../support/in-process.js';
import { load, moving, recordsOf, refusal, summaryOf, warnings } from '../../support/runs.js';
import { inUplink, near, plainCell } from '../../support/station.js';
import { range } from '../../support/twins.js';

/** Runs YAML text, and gives what it printed, its runs, and each label's mean of a column. */
async function study(text, files = {}, flags = '--no-report') {
  const folder = folderWith({ ...files, 's.yaml': text });
  const printed = await succeed(folder, `run s.yaml --out o ${flags}`.trim());
  const runs = readCsv(folder, 'o/runs.csv');
  const mean = (label, column) => {
    const own = runs.filter(({ strategy }) => strategy === label);
    return own.reduce((sum, run) => sum + run[column], 0) / own.length;
  };
  const words = async () => methods(await readResults(join(folder, 'o'), readManifest(join(folder, 'o')))).join(' ');
  return { ...printed, folder, runs, mean, words };
}

async function timing(scenario, options = {}, files = {}) {
  const { cell } = await startEpisode(await load(scenario, files), options);
  return [cell.epoch, cell.slot].map((seconds) => +(1e3 * seconds).toPrecision(9));
}

describe('the default slot', () => {
  const walkers = moving(1, 1);
  const PACKETS = { qos: { rate: 1 }, traffic: { model: 'poisson', rate: 1, size: '1 B' } };
  const at = (epoch, users, more) => ({ time: { duration: 1, epoch }, users, ...more });

  // At 2 GHz, 0.1 over the Doppler shift is 15 mm over the speed: 0.45 ms at 120 km/h, and 0.154 ms at 350 km/h.
  test.each([
    ['still users', at(0.002, [{ count: 1 }]), 1],
    ['no fading', at(0.002, moving(1, 99), { radio: { fading: 'none' } }), 1],
    ['walkers and a long epoch', at(0.1, walkers), 1],
    ['walkers and a short one', at(0.002, walkers), 0.1],
    ['14.9 m/s', at(0.1, moving(1, 14.9)), 1],
    ['15.1 m/s', at(0.1, moving(1, 15.1)), 0.5],
    ['120 km/h', at(0.1, moving(1, '120 km/h')), 0.25],
    ['350 km/h', at(0.1, moving(1, '350 km/h')), 0.125],
    ['the fastest of a range', at(0.1, moving(1, { uniform: [1, 20] })), 0.5],
    ['the 99th percentile of speeds without a bound', at(0.1, moving(1, { exponential: 4 })), 0.5],
    ['that of a lognormal law', at(0.1, moving(1, { lognormal: { median: 2, sigma: 1 } })), 0.5],
    ['a higher carrier', at(0.1, moving(1, 3), { cell: { carrier: '28 GHz' } }), 0.25],
    ['fading that is redrawn with the epochs', at(0.002, walkers, { radio: { fading: { coherence: 0.004 } } }), 1],
    ['fading that is redrawn within them', at(0.002, walkers, { radio: { fading: { coherence: 0.003 } } }), 0.1],
    ['packets', at(0.002, moving(1, 1, PACKETS)), 1],
    ['packets at speed', at(0.1, moving(1, 99, PACKETS)), 1],
    ['packets, where fresh groups would count for too much', at(0.002, moving(1, 14, PACKETS)), 0.1],
    ['a network', at(0.1, moving(1, 20), { network: {} }), 1],
    ['a network that settles', at(0.1, moving(1, 20), { network: {}, station: { settle: true } }), 0.5],
    ['a predictor', at(0.1, moving(1, 20), { station: { predictor: 'wiener' } }), 1],
    ['failures', at(0.1, moving(1, 20), { station: { rates: { model: 'adaptive', failures: 0.1 } } }), 1],
    ['a slot that is written', { time: { duration: 1, epoch: 0.002, slot: 0.002 }, users: moving(1, 99) }, 2],
  ])('with %s', async (_, scenario, ms) => {
    expect((await timing(scenario))[1]).toBe(ms);
  });

  test("follows a trace's speed, but not one jump in it", async () => {
    const slot = async (rows) =>
      (
        await timing(
          at(0.1, [{ trace: { file: 't.csv', base_station: [0, 0] } }]),
          {},
          { 't.csv': `time,id,x,y\n${rows}` },
        )
      )[1];
    expect(await slot('0,a,100,0\n1,a,120,0\n')).toBe(0.5);
    expect(await slot('0,a,100,0\n0.5,a,101,0\n0.505,a,101.2,0\n1,a,102,0\n')).toBe(1);
  });

  test('is a whole number of recorded samples', async () => {
    const rows = range(40).map((k) => `${3 * k}e-4,u,1e-10\n`);
    const scenario = (epoch) => ({
      time: { duration: 0.009, epoch },
      cell: { channels: 1 },
      users: [{ gains: { file: 'g.csv' } }],
    });
    const slot = async (epoch) => (await timing(scenario(epoch), {}, { 'g.csv': `time,id,g0\n${rows.join('')}` }))[1];
    expect([await slot(0.1), await slot(0.013), await slot(0.003)]).toEqual([0.9, 0.6, 0.3]);
  });

  test('is refused where entries or points that go by it would differ in it, and the advice ends the difference', async () => {
    const strategies = ['round-robin', { use: 'round-robin', label: 'quick', sim: { epoch: 0.005 } }];
    const users = moving(7, 8, { qos: { rate: 1 } });
    const scenario = { time: { duration: 0.02 }, network: {}, cell: { channels: 7, margin: 3 }, users, strategies };
    expect(await refusal(scenario)).toMatch(/time: .*the interference of the last slot.*write "slot: 0.00025 s"/);
    const swept = { ...scenario, strategies: ['round-robin'], sweep: { 'time.epoch': [0.005, 0.1] } };
    expect(await refusal(swept)).toContain('write "slot: 0.00025 s"');
    const mended = { ...scenario, time: { duration: 0.02, slot: 0.00025 } };
    const [usual, quick] = await Promise.all(
      ['round-robin', 'quick'].map((strategy) => summaryOf(mended, { strategy })),
    );
    expect(quick.outage).toBe(usual.outage);
  });

  test("follows an entry's own epoch, and no other entry's", async () => {
    const strategies = ['random', { use: 'random', label: 'quick', sim: { epoch: 0.001 } }];
    const [alone, beside] = await Promise.all(
      [1, 2].map((count) => load(at(0.1, walkers, { strategies: strategies.slice(0, count) }))),
    );
    expect(planCampaign(beside).jobs[0].name).toBe(planCampaign(alone).jobs[0].name);
    expect(await timing(at(0.1, walkers), { sim: { epoch: 0.001 } })).toEqual([1, 0.05]);
  });

  test('lets groups go stale within an epoch of 1 ms at 30 m/s, as a written 50 us does', async () => {
    const text = (slot) => `
time: { duration: 0.05 s, epoch: 1 ms${slot} }
cell: { channels: 4, power_budget: 46 dBm }
users: [{ count: 8, mobility: { model: straight, speed: 30 m/s }, qos: { rate: 1 } }]
strategies: [hungarian]`;
    const [unwritten, written] = [await study(text('')), await study(text(', slot: 50 us'))];
    expect(unwritten.runs).toEqual(written.runs);
    expect(unwritten.stderr).not.toContain('slots sample');
    expect(await unwritten.words()).toContain('slots of 0.05 ms');
  });

  test('leaves entries with different slots the same frames, sizes and throughputs', async () => {
    const { folder, runs, words } = await study(`
time: { duration: 0.14 s, epoch: 20 ms }
cell: { channels: 2 }
users: [{ count: 2, mobility: { model: straight, speed: 1 m/s }, qos: { rate: 1 } }]
strategies: [round-robin, { use: round-robin, label: quick, sim: { epoch: 7 ms } }]`);
    const [usual, quick] = readCsv(folder, 'o/index.csv').map((run) =>
      JSON.parse(read(folder, 'o', run.folder, 'replay.json')).frames.map(({ time }) => time),
    );
    expect([quick, quick.length]).toEqual([usual, 140]);
    expect(runs.map((run) => run.throughput_p5_bps)).toEqual(near([180e3, 180e3], 3));
    expect(readCsv(folder, 'o/populations.csv').map((row) => row.users_mean)).toEqual(near([2, 2]));
    expect(await words()).toMatch(/"quick" uses .*slots last 0.35 ms/);
    expect(read(folder, 'o/scenario.yaml')).toContain('# by default, strategies.1.sim.slot: 0.35 ms');
  });
});

describe("a scheduler's epoch", () => {
  test.each([
    [{}, {}, [1, 1]],
    [{ slot: 0.0005 }, {}, [0.5, 0.5]],
    [{ epoch: 0.01 }, {}, [10, 1]],
    [{}, { epoch: 0.005 }, [5, 1]],
  ])('with the time %j and the sim %j is %j ms', async (time, sim, expected) => {
    const scenario = { time: { duration: 1, ...time }, users: moving(1, 50) };
    expect(await timing(scenario, { schedules: true, sim })).toEqual(expected);
  });

  test('gives short packets 1.5 ms, half a slot of waiting and one of sending, also from the resolved scenario', async () => {
    const { mean, stderr, folder, words } = await study(`
replications: 3
time: { duration: 2 s }
cell: { channels: 4, power_budget: 46 dBm }
station: { power: ftpa, rates: adaptive }
users: [{ count: 10, traffic: { model: poisson, rate: 20 /s, size: 100 B } }]
strategies: [{ use: proportional-fair, label: default }, round-robin]`);
    expect(mean('default', 'delay_mean_s')).toBeCloseTo(1.5e-3, 4);
    expect(stderr).not.toContain('warning');
    expect(await words()).toMatch(/"default" uses [^"]*regrouped every 1 ms.*"round-robin" uses [^"]*every 100 ms/);
    const keys = async (file) => planCampaign(await loadScenario(join(folder, file))).jobs.map(({ name }) => name);
    expect(await keys('o/scenario.yaml')).toEqual(await keys('s.yaml'));
  });
});

describe('rates', () => {
  const lone = (station) => plainCell([[1, 1]], { cell: { power_budget: '15 W' }, station });

  test.each(['sum-rate', 'max-min'])('are adaptive under %s unless they are written', async (power) => {
    warnings();
    const runs = [{ power }, { power, rates: 'target' }].map((station) => summaryOf(lone(station)));
    expect((await Promise.all(runs)).map((run) => run.throughput_bps)).toEqual(near([4, 1]));
  });

  test("follow the entry's own power control, also where a program replaces it", async () => {
    const scenario = await load(lone({ power: 'sum-rate' }));
    const { throughput_bps } = await lastValueFrom(simulate(scenario, { sim: { power: 'ftpa' } }).summary$);
    expect(throughput_bps).toBe(1);
  });
});

describe('distortion', () => {
  const evmOf = async (radio, cell) =>
    (await startEpisode(await load({ cell, radio, users: [{ qos: { rate: 1 } }] }))).cell.evm;

  test('is what TS 38.104 allows a base station at the top modulation, unless it is written', async () => {
    const links = [{ link: 'nr-mcs' }, { link: { model: 'nr-mcs', table: 2 } }, { link: 'nr-mcs', evm: 0 }, {}];
    expect(await Promise.all(links.map((radio) => evmOf(radio)))).toEqual([0.08, 0.035, 0, 0]);
    expect(await evmOf(links[0], { direction: 'uplink' })).toBe(0);
  });

  test('keeps NOMA from doubling the top rate, and stands in the column and the methods', async () => {
    const { runs, words, folder } = await study(`
cell: { channels: 4, max_group_size: 2, power_budget: 46 dBm }
station: { power: max-min }
users: [{ count: 8, qos: { rate: 1 } }]
strategies: [near-far]
sweep: [{ radio.link: [nr-mcs] }, { radio.link: [nr-mcs], radio.evm: [0] }]`);
    // Two signals share log2(1 + 1 / 0.08^2) = 7.3 bit/s/Hz, which with the gap leaves each the entry of 2.7305.
    expect(runs.map((run) => [run['radio.evm'], run.spectral_efficiency])).toEqual([
      ['8 %', expect.closeTo(2 * 2.7305, 9)],
      [0, expect.closeTo(2 * 5.5547, 9)],
    ]);
    expect(await words()).toContain('error vector magnitude of 8 % or 0');
    const again = await loadScenario(join(folder, 'o/scenario.yaml'));
    expect(again.points.map(({ settings }) => settings.radio.evm)).toEqual([0.08, 0]);
  });
});

test.each([
  // The weaker needs 2 x 4 W. The stronger meets the weaker's SNR of 1, and needs 2 x (1 + 1) W, or 2 x (1 + 2) W.
  [{ margin: 10 * Math.log10(2) }, {}, 14],
  [{}, { power: { margin: 10 * Math.log10(2) } }, 14],
  [{ margin: 10 * Math.log10(2), group_margin: 0 }, {}, 12],
])("the uplink's group margin, with the cell %j and the station %j, takes %i W", async (cell, station, watts) => {
  const pair = [1, 4].map((a) => [a, 1]);
  expect((await summaryOf(inUplink(plainCell(pair, { cell, station }), 'none'))).power_mean_w).toBeCloseTo(watts, 9);
});

test('the wait for a first answer is no outage', async () => {
  const { mean, stderr } = await study(`
time: { duration: 0.5 s }
station: { decision_delay: 50 ms }
users: [{ count: 8, qos: { rate: 1 } }]
strategies: [hungarian]`);
  expect([mean('hungarian', 'outage'), stderr.includes('warning')]).toEqual([0, false]);
});

describe('stale or noisy knowledge needs a margin to be written', () => {
  const text = (more) => `time: { duration: 0.2 s }\n${more}\nstrategies: [hungarian]`;
  const [still, walking] = ['', ', mobility: { model: straight, speed: 1 m/s }'].map(
    (motion) => `users: [{ count: 8, qos: { rate: 1 }${motion} }]`,
  );
  const NOISY = `radio: { csi: { error: 0.000001 } }\n${still}`;
  const SHARED = 'cell: { power_budget: 1 W }\nstation: { power: ftpa';

  test.each([
    [NOISY, '2:17: radio.csi.error'],
    [`radio: { csi: { delay: 1 ms } }\n${walking}`, '2:17: radio.csi.delay'],
    [`radio: { csi: { period: 5 ms } }\n${walking}`, '2:17: radio.csi.period'],
    [`radio: { csi: { delay: 1 ms }, fading: { coherence: 5 ms } }\n${still}`, '2:17: radio.csi.delay'],
    [`${NOISY}\nstation: { predictor: wiener }`, '2:17: radio.csi.error'],
    [`${NOISY}\n${SHARED}, rates: adaptive }`, '2:17: radio.csi.error'],
    [`network: {}\ncell: { power_budget: 46 dBm }\n${walking}`, '2:1: network'],
  ])('%j is refused', async (more, place) => {
    expect(await refusal(text(more))).toMatch(new RegExp(`^s.yaml:${place}: .*write "cell: { margin: 3 dB }"`));
  });

  test('so does a power control that a program puts in, but a limit that is passed is told first', async () => {
    const scenario = await load(text(`${NOISY}\n${SHARED} }`));
    await expect(startEpisode(scenario, { sim: { power: 'least' } })).rejects.toThrow('with no margin');
    const crowd = 'cell: { channels: 273 }\nstation: { predictor: learned }\nusers: [{ count: 20000 }]';
    expect(await refusal(text(`radio: { csi: { error: 0.001 } }\n${crowd}`))).toContain('over the limit');
  });

  test.each([
    `${NOISY}\ncell: { margin: 0 dB }`,
    `${NOISY}\nstation: { power: { margin: 0 dB } }`,
    `${NOISY}\nstation: { predictor: wiener, power: { outage: 1 % } }`,
    `${NOISY}\n${SHARED} }`,
    `radio: { csi: { error: 0.1 }, link: nr-mcs }\n${still}\n${SHARED}, rates: adaptive }`,
    `radio: { csi: { delay: 1 ms } }\n${still}`,
    `network: {}\n${walking}\n${SHARED}, rates: adaptive }`,
  ])('%j is not', async (more) => {
    expect((await load(text(more))).warnings).toEqual([]);
  });
});

test.each([
  [{ link: 'nr-mcs' }, '5.55', '[0.5, 5.5]'],
  [{ evm: '10 %' }, '6.66', '[0.5, 6.6]'],
])('default rates that %j cannot carry are refused, with rates that it can', async (radio, most, range) => {
  expect(await refusal({ radio, users: [{ count: 20 }] })).toContain(
    `the link carries at most ${most} bit/s/Hz; write "qos: { rate: { uniform: ${range} } }"`,
  );
  const users = [{ count: 20, qos: { rate: { uniform: JSON.parse(range) } } }];
  expect((await summaryOf({ radio, users })).outage).toBe(0);
});

test("a hexagonal cell's least distance goes by the layout, and not by the default radius", async () => {
  const scenario = { cell: { min_distance: 600 }, users: [{ count: 7, qos: { rate: 0.1 } }] };
  expect((await load({ ...scenario, network: { layout: { distance: '5 km' } } })).warnings).toEqual([]);
  expect(await refusal(scenario)).toMatch(/cell.min_distance: must be less than the radius/);
});

test("a plug-in's powers are sent or fail the run, unless another power control is written", async () => {
  const told = warnings();
  const files = { 'p.ts': plugin('() => () => ({ channels: [0], powers: [3] })') };
  const run = (sim) => summaryOf(plainCell([[1, 1]], { strategies: [{ use: './p.ts', sim }] }), {}, files);
  await expect(run(undefined)).rejects.toThrow(/it gave powers.*"sim: { power: strategy }"/);
  expect([(await run({ power: 'strategy' })).power_mean_w, told()]).toEqual([3, '']);
  expect((await run({ power: 'least' })).power_mean_w).toBeCloseTo(1, 9);
  expect(told()).toContain('"powers", which is not used');
});

test('a user who is never served has all the outage, whoever else is sent', async () => {
  const { runs } = await study(`
cell: { channels: 4, power_budget: 46 dBm }
station: { power: ftpa, rates: adaptive }
time: { duration: 0.02 s, epoch: 1 ms }
users:
  - { name: needy, count: 1, qos: { rate: 90 } }
  - { name: free, count: 30, traffic: full-buffer }
strategies: [{ use: proportional-fair, max_users: 1, label: ofdma }, round-robin]`);
  expect(runs).toMatchObject([0, 1].map(() => ({ outage: 1, failures: 0 })));
});

test('packets that all miss their deadline give no throughput', async () => {
  // 8,000 bit at 360 kbit/s take 22 ms.
  const { summary, users } = await recordsOf(`
time: { duration: 1 s, epoch: 1 ms }
cell: { channels: 1, power_budget: 46 dBm }
users: [{ count: 1, qos: { rate: 2 }, traffic: { model: periodic, period: 20 ms, size: 1 kB, deadline: 20 ms } }]
strategies: [round-robin]`);
  expect(summary).toMatchObject({ packets_delivered: 0, throughput_bps: 0, energy_efficiency_bpj: 0 });
  expect(users[0].decodedBits).toBeGreaterThan(330e3);
});

test('max-min at the top rate inverts the fading, and its mean is no more settled than that of least power', async () => {
  const { folder } = await study(`
seed: 2
replications: 10
time: { duration: 1 s }
cell: { channels: 1, power_budget: 46 dBm }
radio: { link: nr-mcs }
users: [{ count: 1, placement: { at: [100 m, 0 m] }, qos: { rate: 5.55 }, mobility: { model: straight, speed: 1 km/h } }]
strategies: [round-robin, { use: round-robin, label: max-min, sim: { power: max-min } }]`);
  const means = readCsv(folder, 'o/summary.csv').filter(({ metric }) => metric === 'power_mean_dbm');
  expect(means.map(({ note }) => note)).toEqual(['not settled', 'not settled']);
});

test('replications under different shadowing are trials, although their figures agree', async () => {
  const { folder } = await study(`
replications: 5
cell: { channels: 1, power_budget: 46 dBm }
radio: { fading: none, shadowing: { sigma: 4 dB } }
station: { power: fixed }
users: [{ count: 2, placement: { at: [200 m, 0 m] }, qos: { rate: 1 } }]
strategies: [round-robin]`);
  const outage = readCsv(folder, 'o/summary.csv').find(({ metric }) => metric === 'outage');
  expect(outage).toMatchObject({ mean: 0, ci_high: expect.closeTo(1 - 0.05 ** (1 / 10), 12) });
});
