import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planCampaign } from '../../../src/campaign/plan.js';
import { traceLines } from '../../../src/scenario/load.js';
import { MAIN, start } from '../../support/command.js';
import { folderWith, read, readCsv } from '../../support/files.js';
import { gainTable, npy } from '../../support/gain-files.js';
import { every, load, recordsOf, refusal, summaryOf, watch } from '../../support/runs.js';
import { GROUPERS } from '../../support/solving.js';
import { range } from '../../support/twins.js';

const rays = (gains = {}, rest = {}) => [{ name: 'rays', gains: { file: 'g', ...gains }, ...rest }];
const MS = { period: '1 ms' };
const BASE = { time: every('1 ms', '2 ms'), cell: { channels: 2 }, users: rays(MS) };
const BUDGETED = { cell: { channels: 2, power_budget: '1 W' } };
const AMPLITUDES = { ...BUDGETED, users: rays({ ...MS, values: 'amplitude' }) };
const GAINS = [[[1e-10, 3e-10]], [[4e-10, 2e-10]]];
const TABLE = gainTable(GAINS);
const seen = (changes, g) => watch({ ...BASE, ...changes }, (cell) => [...cell.gains], { g });

describe('gains written out from a simulated run', () => {
  const time = { duration: '40 ms', epoch: '10 ms', slot: '1 ms' };
  const qos = { rate: { uniform: [0.5, 2] } };
  const users = [{ name: 'rays', count: 5, mobility: { model: 'straight', speed: '30 km/h' }, qos }];
  const cell = { channels: 3, margin: '1 dB' };
  // Simulated fading differs in its last digits with the order in which it is read.
  const rounded = (key, value) =>
    key === 'rings' ? undefined : typeof value === 'number' ? value.toPrecision(8) : value;
  const figuresOf = (records) => JSON.parse(JSON.stringify(records, rounded));

  test.each([
    ['0 ms', 'instant'],
    ['2 ms', 'instant'],
    ['2 ms', 'future'],
  ])("give that run's figures, with a delay of %s and sees: %s", async (delay, sees) => {
    const values = await watch({ time: every('1 ms', '40 ms'), cell, users }, (shown) =>
      shown.users.map((_, user) => [0, 1, 2].map((channel) => shown.gain(user, channel))),
    );
    const rest = { time, cell, radio: { csi: { delay } }, strategies: [{ use: 'greedy', sees }] };
    const simulated = await recordsOf({ ...rest, users });
    expect(simulated.slots.some(({ outages }) => outages.channel > 0)).toBe(delay !== '0 ms');
    for (const g of [npy(values), gainTable(values)]) {
      const recorded = await recordsOf({ ...rest, users: rays(MS, { qos }) }, {}, { g });
      expect(figuresOf(recorded)).toEqual(figuresOf(simulated));
    }
  });
});

test('any array comes back as it was written, in every form', async () => {
  const sizes = fc.tuple(...[5, 4, 3].map((max) => fc.integer({ min: 1, max })));
  const parts = fc.infiniteStream(fc.integer({ min: 1, max: 4000 }).map((whole) => whole / 2 ** 30));
  const forms = fc.constantFrom(...['f4', 'f8', 'c8', 'c16'].flatMap((kind) => [`<${kind}`, `>${kind}`]));
  await fc.assert(
    fc.asyncProperty(sizes, parts, forms, fc.boolean(), async ([times, users, channels], stream, type, other) => {
      const list = (length, make) => Array.from({ length }, make);
      const part = () => stream.next().value;
      const value = () => (type[1] === 'c' ? [part(), -part()] : part());
      const values = list(times, () => list(users, () => list(channels, value)));
      const wanted = values.map((rows) => rows.flat().map((v) => (Array.isArray(v) ? v[0] * v[0] + v[1] * v[1] : v)));
      for (const g of [
        npy(values, { type, version: other ? 2 : 1 }),
        npy(values, { type, fortran: true }),
        gainTable(values, other),
      ])
        expect(await seen({ time: every('1 ms', `${times} ms`), cell: { channels } }, g)).toEqual(wanted);
    }),
    { numRuns: 30 },
  );
});

test('an array longer than a block is read to its end', async () => {
  const values = Array.from({ length: 5000 }, (_, k) => [[(k + 1) * 1e-12, 1e-9]]);
  expect((await seen({ time: every('1 ms', '5 s') }, npy(values))).flat()).toEqual(values.flat(2));
});

test('an array in Fortran order is read across its blocks', { tags: 'slow' }, async () => {
  // Of 4 MB a time, so that a block holds four of the six.
  const gain = (time, user, channel) => (1 + time + 8 * user + 1024 * channel) * 2 ** -60;
  const values = range(6).map((time) =>
    range(128).map((user) => range(4096).map((channel) => gain(time, user, channel))),
  );
  const look = (cell) => [cell.gain(0, 0), cell.gain(5, 77), cell.gain(127, 4095)];
  const scenario = { ...BASE, time: every('1 ms', '6 ms'), cell: { channels: 4096 } };
  expect(await watch(scenario, look, { g: npy(values, { fortran: true }) })).toEqual(
    range(6).map((time) => [gain(time, 0, 0), gain(time, 5, 77), gain(time, 127, 4095)]),
  );
});

describe('what np.savetxt writes', () => {
  const COMPLEX = [
    ['0.000e+00+0.000e+00j', '1.200e+01+0.000e+00j', '3.000e-05+4.000e-05j', '-1.000e-05+0.000e+00j'],
    ['1.000e-03+0.000e+00j', '1.200e+01+0.000e+00j', '0.000e+00-2.000e-05j', '1.000e-05+-1.000e-05j'],
  ].map((row) => row.map((cell) => ` (${cell})`));
  const REAL = [
    ['0.000e+00', '1.200e+01', '2.500e-09', '1.000e-10'],
    ['1.000e-03', '1.200e+01', '4.000e-10', '2.000e-10'],
  ];
  const HEADERS = ['', '# time id g0 g1\n', '# Rays, run 2\n# time,id,g0,g1\n', '# time (s) id g0 g1\n'];
  const look = ({ users, gains }) => [users[0].id, ...gains.map((gain) => Math.round(gain * 1e12))];

  test.each(HEADERS.flatMap((header) => [' ', ',', '\t'].map((delimiter) => [header, delimiter])))(
    'is read with the header %j and the delimiter %j',
    async (header, delimiter) => {
      for (const rows of [COMPLEX, REAL]) {
        const g = header + rows.map((row) => `${row.join(delimiter)}\n`).join('');
        expect(await watch(BASE, look, { g })).toEqual([
          ['rays/12', 2500, 100],
          ['rays/12', 400, 200],
        ]);
        expect((await load(BASE, { g })).warnings).toEqual(header ? [] : [expect.stringContaining('has no header')]);
      }
    },
  );
});

test.each([
  ['gzip', gzipSync(TABLE)],
  ['UTF-16', Buffer.from(`\ufeff${TABLE}`, 'utf16le')],
  ['a spreadsheet', 'Rays\r\n\r\nUser;G2;G1;Time (ms)\r\na;3,0E-10;1,0E-10;0\r\na;2,0E-10;4,0E-10;1\r\n'],
  ['a logger, with a row of units', 'time,id,g0,g1\n[ms],-,-,linear\n0,a,1e-10,3e-10\n1,a,4e-10,2e-10\n'],
  ['pandas', ',time_ms,id,0,1\n0,0.0,0.0,1e-10,3e-10\n1,1.0,0.0,4e-10,2e-10\n'],
])('a table from %s is read', async (_, g) => {
  expect(await seen({}, g)).toEqual(GAINS.flat());
});

test('a row holds until the next, a user arrives with its first, and a delay goes back no further', async () => {
  const g = 'time_ms,id,g0,g1\n0,a,1e-9,3e-9\n1,b,5e-9,5e-9\n2,a,2e-9,6e-9\n4,a,1e-9,1e-9\n4,b,1e-9,1e-9\n';
  const scenario = { ...BASE, time: every('1 ms', '4 ms'), users: rays(), radio: { csi: { delay: '1 ms' } } };
  const look = (cell) => cell.users.map(({ id, x }, k) => `${id} ${(cell.gain(k, 1) * 1e9).toFixed(6)} ${x}`);
  const [a, later, b] = ['rays/a 3.000000 NaN', 'rays/a 6.000000 NaN', 'rays/b 5.000000 NaN'];
  expect(await watch(scenario, look, { g })).toEqual([[a], [a, b], [a, b], [later, b]]);
});

test.each(GROUPERS)('a gain of 0 is an outage under %s, and gives no NaN', async (name) => {
  const g = 'time,id,g0,g1\n0,a,0,0\n0,b,1e-9,0\n0,c,0,1e-9\n';
  const scenario = { ...BASE, users: rays({ period: '2 ms' }), strategies: [name] };
  const { slots, epochs, summary } = await recordsOf({ ...scenario, ...BUDGETED }, {}, { g });
  JSON.stringify([slots, epochs, summary], (_, value) => (expect(value).not.toBeNaN(), value));
  expect(slots[0].outages.budget).toBeGreaterThan(0);
});

test('a gain of 0 is refused where no budget bounds its power', async () => {
  expect(await refusal(BASE, { g: TABLE.replace('1e-10', '0') })).toMatch(/gains of 0.*power_budget/);
});

test.each(['ftpa', 'strategy'])('under %s, proportional-fair gives no channel to a gain of 0', async (power) => {
  const g = 'time,id,g0,g1\n0,a,0,0\n0,b,1e-9,0\n0,c,0,1e-9\n';
  const sending = { cell: { channels: 2, power_budget: '1 W' }, station: { power, rates: 'adaptive' } };
  const scenario = { ...BASE, ...sending, users: rays({ period: '2 ms' }), strategies: ['proportional-fair'] };
  const { epochs, summary } = await recordsOf(scenario, {}, { g });
  expect([epochs[0].groups, summary.power_mean_w]).toEqual([[[1], [2]], 1]);
});

describe('a refusal', () => {
  const table = (from, to) => TABLE.replace(from, to);
  const CLEAN = [{}, TABLE];
  const array = [{}, npy(GAINS)];
  const LATE = table('0.001', '7.0016').replace('\n0,', '\n7.0006,');
  const from = (start) => ({ users: rays({ ...MS, start }) });
  // Each case is the message, the settings and file that cause it, and those that follow its advice.
  test.each([
    [/period: 1 ms/, { users: rays() }, npy(GAINS), ...array],
    [/"<i8".*astype\(float\)/, {}, npy(GAINS, { type: '<i8' }), ...array],
    [/\(2, 2\), not time x user x channel/, {}, npy(GAINS, { shape: [2, 2] }), ...array],
    [/holds 1 of its 2 times/, {}, npy(GAINS).subarray(0, -1), ...array],
    [/header is damaged/, {}, npy(GAINS).subarray(0, 40), ...array],
    [/one np.save/, {}, Buffer.concat([npy(GAINS), npy(GAINS)]), ...array],
    [/limit of 20,000 users/, {}, npy(GAINS, { shape: [1, 20_001, 2] }), ...array],
    [/limit of 4,096 channels/, {}, npy(GAINS, { shape: [1, 1, 4097] }), ...array],
    [/\[1, 0, 1\] is NaN/, {}, npy([GAINS[0], [[1e-9, NaN]]]), ...array],
    [/\[0, 0, 0\] is -100, which looks like dB/, {}, npy([[[-100, -95]]]), ...array],
    [/path loss in dB/, {}, npy([[[100, 95]]]), ...array],
    [/a gain of 40000 at \[1, 0, 0\], but the median is -96.1 dB/, {}, npy([GAINS[0], [[4e4, 2e-10]]]), ...array],
    [/a gain of 40000 under "g1" on line 3, but/, {}, table('2e-10', '40000'), ...CLEAN],
    [/mean gain is 70, which looks like a path loss/, {}, npy([[[70, 0]], [[0, 0]]]), ...array],
    [/is -0.00001, but no power or magnitude is negative/, AMPLITUDES, npy([[[1e-5, -1e-5]]]), ...array],
    [/is -100, which looks like dB.*remove "values"/, AMPLITUDES, npy([[[-100, -95]]]), ...array],
    [/path losses in dB.*remove "values"/, AMPLITUDES, npy([[[100, 95]]]), ...array],
    [
      /values: .*holds complex values/,
      { users: rays({ values: 'power' }) },
      gainTable([
        [
          [
            [1e-5, 0],
            [0, 1e-5],
          ],
        ],
      ]),
      ...CLEAN,
    ],
    [
      /g:2: .*"values: power"/,
      AMPLITUDES,
      table('g0', 'g0 (power)'),
      { users: rays({ values: 'power' }) },
      table('g0', 'g0 (power)'),
    ],
    [/every gain is 0/, {}, npy([[[0, 0]]]), ...array],
    [/channels: 2 \}/, { cell: {} }, TABLE, { cell: { channels: 2 } }, TABLE],
    [/"duration: 0.002 s"/, { time: every('1 ms', '3 ms') }, TABLE, { time: every('1 ms', '0.002 s') }, TABLE],
    [/"time: \{ duration: 0.002 s \}"/, { time: undefined }, TABLE, ...CLEAN],
    [/"error: 0"/, { radio: { csi: { error: 0.1 } } }, TABLE, { radio: { csi: { error: 0 } } }, TABLE],
    [/"predictor: none"/, { station: { predictor: 'wiener' } }, TABLE, { station: { predictor: 'none' } }, TABLE],
    [/"sees: instant"/, { strategies: [{ use: 'greedy', sees: 'forecast' }] }, TABLE, ...CLEAN],
    [
      /"margin: 3 dB"/,
      { station: { power: { model: 'least', outage: 0.01 } } },
      TABLE,
      { station: { power: { model: 'least', margin: '3 dB' } } },
      TABLE,
    ],
    [/count.*cannot go with recorded gains/, { users: rays(MS, { count: 1 }) }, TABLE, ...CLEAN],
    [/mobility.*cannot go with recorded gains/, { users: rays(MS, { mobility: 'static' }) }, TABLE, ...CLEAN],
    [/trace.*cannot go with recorded gains/, { users: rays(MS, { trace: { file: 'g' } }) }, TABLE, ...CLEAN],
    [/cannot add users to recorded gains/, { events: [{ at: 0, users: 'rays', arrive: 1 }] }, TABLE, ...CLEAN],
    [/1 s apart.*time_ms/, {}, table('0.001', '1'), { users: rays() }, table('0.001', '1').replace('time', 'time_ms')],
    [/how long its last row/, { users: rays() }, table(/0.001.*/, ''), ...CLEAN],
    [/first time is 7.0006 s.*"start: 7.0006 s"/, {}, LATE, from('7.0006 s'), LATE],
    [/start: .*starts at 7 s; write "start: 7.0006 s"/, from(7), LATE, from('7.0006 s'), LATE],
    [/start: .*ends at 7.0026 s/, from('7.0026 s'), LATE, from('7.0006 s'), LATE],
    [/from a start at 7.0016 s; write "duration: 0.001 s"/, from('7.0016 s'), LATE, from('7.0006 s'), LATE],
    [/first time is 1700000000 s.*subtract/, {}, 'time,id,g0,g1\n1700000000,0,1e-9,1e-9\n', ...CLEAN],
    [/g:1: there is no header/, {}, '1e-10,3e-10,4e-10\n', ...CLEAN],
    [/g:2: there is no header/, {}, '0,0,1e-10,3e-10\n0,0.001,4e-10,2e-10\n', ...CLEAN],
    [/g:1: .* no time column.*"P_RX" is -70.5, which looks like dB/, {}, 'user_id,lon,P_RX\n0,-100,-70.5\n', ...CLEAN],
    [/g:2: .* no time column.* only one$/, {}, 'Rays\nid,g0,g1\nann,1e-10,3e-10\n', ...CLEAN],
    [/g:3: the time is "0.001\+1j"/, {}, table('0.001', '0.001+1j'), ...CLEAN],
    [/g:1: no column holds the user/, {}, table('id', 'who'), ...CLEAN],
    [/g:1: .*"g0_dB" is in dB/, {}, table('g0', 'g0_dB'), ...CLEAN],
    [/g:1: .*"g2" repeats or skips/, {}, table('g1', 'g2'), ...CLEAN],
    [/g:3: the row has 3 cells/, {}, table(',2e-10', ''), ...CLEAN],
    [/g:3: g1 is NaN/, {}, table('2e-10', 'nan'), ...CLEAN],
    [/g:3: g1 is -97/, {}, table('2e-10', '-97'), ...CLEAN],
    [/g:3: .*mixes real/, {}, table('2e-10', '1e-5j'), ...CLEAN],
    [/g:3: .*twice/, {}, table('0.001', '0'), ...CLEAN],
    [/g:3: .*sort the rows/, {}, 'time,id,g0,g1\n0.001,0,4e-10,2e-10\n0,0,1e-10,3e-10\n', ...CLEAN],
    [/g:2: .*is in dB/, {}, table('\n', '\ns,-,dB,dB\n'), ...CLEAN],
    [/holds no gains/, {}, 'time,id,g0,g1\n', ...CLEAN],
  ])('says %s, and the mended input is read right', async (message, wrong, g, right, mended) => {
    expect(await refusal({ ...BASE, ...wrong }, { g })).toMatch(message);
    expect(await seen(right, mended)).toEqual(GAINS.flat());
  });
});

test.each([
  [/radio.fading has no effect/, { radio: { fading: 'none' } }, TABLE, {}],
  [/"slot: 0.001 s"/, { time: every('2 ms', '2 ms') }, TABLE, { time: { duration: '2 ms', slot: '0.001 s' } }],
  [/no position/, { users: [...rays(), { count: 1 }] }, TABLE, {}],
])('a warning says %s, until its cause is mended', async (message, wrong, g, right) => {
  expect((await load({ ...BASE, ...wrong }, { g })).warnings).toEqual([expect.stringMatching(message)]);
  expect((await load({ ...BASE, ...right }, { g })).warnings).toEqual([]);
});

test.each([
  [/"ann" and "Ann" are two users/, 'time,id,g0,g1\n0,ann,1e-9,1e-9\n0,Ann,1e-9,1e-9\n'],
  [/not used: "x"/, 'time,id,x,g0,g1\n0,ann,5,1e-9,1e-9\n'],
  [/a gain of 0.2 under "g1" on line 2, .* cut short/, 'time,id,g0,g1\n0,ann,1e-9,2e-1'],
])('a doubtful table is read with the warning %s', async (message, g) => {
  const { warnings } = await load({ ...BASE, users: rays({ period: '2 ms' }) }, { g });
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test('a delay makes recorded gains stale, which is refused until a margin is written', async () => {
  const delayed = { ...BASE, cell: { channels: 2, margin: undefined }, radio: { csi: { delay: '1 ms' } } };
  expect(await refusal(delayed, { g: TABLE })).toContain('margin');
  expect((await load({ ...delayed, cell: { channels: 2, margin: '3 dB' } }, { g: TABLE })).warnings).toEqual([]);
});

test('a complex value is an amplitude', async () => {
  const g = 'time,id,g0\n0,a,3e-5 - 4e-5i\n0.001,a,5e-5+0j\n';
  const cell = { channels: 1, channel_bandwidth: '1 Hz', noise_density: '2.5e-9 W/Hz' };
  const scenario = { ...BASE, cell, users: rays({}, { qos: { rate: 2 } }) };
  const { slots } = await recordsOf(scenario, {}, { g });
  expect(slots.map(({ power }) => power)).toEqual([expect.closeTo(3, 9), expect.closeTo(3, 9)]);
  expect(await summaryOf(scenario, {}, { g })).toEqual(await summaryOf(scenario, {}, { g: gzipSync(g) }));
});

describe('a start', () => {
  const values = range(12).map((time) =>
    range(3).map((user) => range(2).map((g) => (1 + ((7 * time + 3 * user + 5 * g) % 11)) * 1e-10)),
  );
  const time = { duration: '6 ms', epoch: '2 ms', slot: '1 ms' };

  test.each(['instant', 'future'])('gives the run of a file that was cut there, with sees: %s', async (sees) => {
    const rest = { ...BASE, time, radio: { csi: { delay: '2 ms' } }, strategies: [{ use: 'greedy', sees }] };
    const look = (cell) => [...cell.gains];
    const figures = async (gains, g) => {
      const scenario = { ...rest, users: rays({ ...MS, ...gains }) };
      return [(await recordsOf(scenario, {}, { g })).slots, await watch(scenario, look, { g })];
    };
    const cut = await figures({}, npy(values.slice(5)));
    for (const g of [npy(values), gainTable(values, true)]) expect(await figures({ start: '5 ms' }, g)).toEqual(cut);
  });

  test('between two rows takes the earlier, and moves the arrivals and the check for a cut file', async () => {
    const g = 'time_ms,id,g0\n0,a,1e-9\n2,a,2e-9\n4,a,3e-9\n5,b,7e-9\n6,a,4e-9\n6,b,8e-9\n7,a,5e-9\n';
    const from = (start) => ({ time: every('1 ms', '4 ms'), cell: { channels: 1 }, users: rays({ start }) });
    expect(await seen(from('3 ms'), g)).toEqual([[2e-9], [3e-9], [3e-9, 7e-9], [4e-9, 8e-9]]);
    expect(await refusal(from('4 ms'), { g })).toMatch(/"b" do at 0.006 s/);
  });

  test('may be swept in any order, over one copy of the file', async () => {
    const starts = [2, 9, 4];
    const sweep = { 'users.rays.gains.start': starts.map((start) => `${start} ms`) };
    const scenario = await load({ ...BASE, replications: 1, sweep }, { g: npy(values) });
    const recordings = scenario.points.map(({ settings }) => settings.recordings.get('rays').files[0]);
    // The array has three users at each time.
    expect(recordings.map(({ users }) => users[1].first)).toEqual(starts.map((start) => 3 * start + 1));
    expect(new Set(recordings.map(({ spool }) => spool)).size).toBe(1);
    expect(new Set(planCampaign(scenario).jobs.map(({ name }) => name)).size).toBe(3);
    expect(traceLines(scenario)[1]).toContain('from 0.009 to 0.012 s');
  });
});

describe('real amplitudes', () => {
  const HALVES = [[[2 ** -15, 2 ** -16]], [[2 ** -17, 0]]];
  const SQUARES = [
    [2 ** -30, 2 ** -32],
    [2 ** -34, 1e-30],
  ];

  test('are squared when they are declared', async () => {
    for (const g of [npy(HALVES), gainTable(HALVES)]) expect(await seen(AMPLITUDES, g)).toEqual(SQUARES);
  });

  test.each([
    ['among complex ones', gainTable([[[[0, 2 ** -15], 2 ** -16]], HALVES[1]])],
    ['under a header that says so', gainTable(HALVES).replace('g1', 'g1 (magnitude)')],
  ])('%s are refused until they are declared', async (_, g) => {
    expect(await refusal(BASE, { g })).toMatch(/g:2: .*"values: amplitude"/);
    expect(await seen(AMPLITUDES, g)).toEqual(SQUARES);
  });

  test('are told from powers by the level that is printed, and have runs of their own', async () => {
    const sweep = { 'users.rays.gains.values': ['power', 'amplitude'] };
    const g = npy([[[1e-3, 1e-7]], [[1e-5, 0]], [[1e-4, 0]]]);
    const scenario = await load({ ...BASE, ...BUDGETED, replications: 1, sweep }, { g });
    expect(traceLines(scenario)).toEqual([
      expect.stringMatching(/: power gains; .* median gain -45.0 dB, range -70.0 to -30.0 dB, apart from 2 of 0;/),
      expect.stringMatching(/: amplitudes; .* median gain -90.0 dB, range -140.0 to -60.0 dB, apart from 2 of 0;/),
    ]);
    expect(new Set(planCampaign(scenario).jobs.map(({ name }) => name)).size).toBe(2);
  });
});

test("a run's key follows the file's contents and not its name, and the file is watched", async () => {
  const job = async (file, text) =>
    planCampaign(await load({ ...BASE, users: rays({ file }) }, { [file]: text })).jobs[0];
  const first = await job('a.csv', TABLE);
  expect((await job('b.csv', TABLE)).name).toBe(first.name);
  expect((await job('a.csv', TABLE.replace('4e', '5e'))).name).not.toBe(first.name);
  expect(first.inputs.map(({ file }) => file)).toEqual([expect.stringMatching(/a\.csv$/)]);
});

test('workers read the gains, nobody is given a place, and no temporary file is left', { tags: 'slow' }, async () => {
  const scenario = { ...BASE, replications: 2, users: [...rays(), { count: 1 }], strategies: ['greedy'] };
  const [folder, TMPDIR] = [folderWith({ g: TABLE, 's.yaml': scenario }), folderWith()];
  const { code, stderr } = await start(folder, [process.execPath, MAIN, 'run', 's.yaml', '--out', 'out'], { TMPDIR });
  expect(code, stderr).toBe(0);
  expect(readdirSync(TMPDIR)).toEqual([]);
  const run = join(folder, 'out/runs', readdirSync(join(folder, 'out/runs')).sort()[0]);
  expect(readCsv(run, 'users.csv').map(({ slots }) => slots)).toEqual([2, 2]);
  expect(JSON.parse(read(run, 'replay.json')).ids).toEqual(['users/0']);
  const { users } = await recordsOf(scenario, {}, { g: TABLE });
  expect(users.map(({ rings }) => rings.slots.reduce((a, b) => a + b))).toEqual([0, 2]);
});
