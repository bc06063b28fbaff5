import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planCampaign } from '../../../src/campaign/plan.js';
import { linkFromCurve } from '../../../src/station/link/from-curve.js';
import { folderWith, read, ROOT } from '../../support/files.js';
import { nomasim, succeed } from '../../support/in-process.js';
import { completed, every, load, moving, refusal, summaryOf, warnings } from '../../support/runs.js';
import { MCS } from '../../support/slot-twin.js';
import { linkOf, near, plainCell } from '../../support/station.js';
import { between } from '../../support/twins.js';

const plugin = (curve) =>
  `import { defineLink } from 'nomasim';\nexport default defineLink({ name: 'mine',\n create: ({ bandwidth, slot }) => ${curve} });`;
const TABLE = 'sinr_db,rate\n-4,0.4\n3,1.2\n7,2.0\n15,4.0\n';
const OWN = { model: 'nr-mcs', table: 'mcs.csv' };

/** One user at this SNR, on 1 Hz. */
const lone = (snr, link, cell) =>
  plainCell([[1, 0]], {
    cell: { power_budget: `${snr} W`, ...cell },
    radio: { link },
    station: { power: 'ftpa', rates: 'adaptive' },
  });

describe('a table of your own', () => {
  test.each([
    [-4.01, 0],
    [-4, 0.4],
    [8.31, 2],
    [40, 4],
  ])('at %d dB gives the rate %d, with no distortion', async (snr, rate) => {
    expect((await summaryOf(lone(10 ** (snr / 10), OWN), {}, { 'mcs.csv': TABLE })).throughput_bps).toBe(rate);
  });

  test.each([
    ['in another order, with more columns', 'MCS,Rate [bit/s/Hz],SINR (dB)\n3,4.0,15\n2,2.0,7\n1,1.2,3\n0,0.4,-4\n'],
    ['from a spreadsheet', '\ufeffOur modem\r\nsnr_db;spectral efficiency\r\n-4;0,4\r\n3;1,2\r\n7;2\r\n15;4\r\n'],
    ['with a row for "out of range", and one twice', `${TABLE}-inf,0\n7,2\n`],
  ])('%s is the same table, and has the same runs', async (_, text) => {
    const keyOf = async (given) =>
      planCampaign(await load(lone(1, OWN), { 'mcs.csv': given })).manifest.points[0].strategies[0].key;
    expect(await keyOf(text)).toBe(await keyOf(TABLE));
    expect(await keyOf(TABLE.replace('15,', '16,'))).not.toBe(await keyOf(TABLE));
  });

  test.each([
    ['-4,0.4\n3,1.2\n', /mcs.csv:1: the first line must name the columns "sinr_db" and "rate"/],
    ['sinr,rate\n1,0.4\n', /mcs.csv:1: the first line must name/],
    ['sinr_db,rate,efficiency\n1,0.4,1\n', /mcs.csv:1: both "rate" and "efficiency" could be the rate/],
    ['sinr_db,rate\n', /has no row with a rate/],
    [`${TABLE}9,1.9\n`, /mcs.csv:6: line 4 carries as much at no greater SINR/],
    [`${TABLE}17,\n`, /mcs.csv:6: the rate is empty/],
    [`${TABLE}17,4,5\n`, /mcs.csv:6: this row has more cells than the header/],
    [`${TABLE}17,948\n`, /mcs.csv:6: the rate is 948, and must be in bit/],
  ])('%j is refused', async (text, message) => {
    expect(await refusal(lone(1, OWN), { 'mcs.csv': text })).toMatch(message);
  });

  test('takes no gap, and is no other number', async () => {
    expect(await refusal(lone(1, { ...OWN, gap: 2.5 }), { 'mcs.csv': TABLE })).toMatch(/gap: goes with tables 1 and 2/);
    expect(await refusal(lone(1, { ...OWN, table: 3 }))).toMatch(/must be 1, 2 or the file of a table/);
  });

  test('may be swept beside a standard one, and the scenario in full then runs again', async () => {
    const { text, points } = await load(
      { ...lone(1, 'nr-mcs'), sweep: { 'radio.link.table': [1, 'mcs.csv'] } },
      { 'mcs.csv': TABLE },
    );
    expect((await load(text)).points.map(({ settings }) => settings.radio)).toEqual(
      points.map(({ settings }) => settings.radio),
    );
  });

  test('warns of rates above capacity', async () => {
    const { warnings } = await load(lone(1, OWN), { 'mcs.csv': 'sinr_db,rate\n0,1.1\n' });
    expect(warnings).toEqual([expect.stringContaining('[above-capacity]')]);
  });

  test('has a smooth curve on which 2^rate - 1 is linear between its steps', () => {
    const { smooth, gap } = linkOf({
      model: 'nr-mcs',
      table: [
        [0, 0.5],
        [10, 2],
      ],
    });
    const [sinrs, rates] = [
      [0.5, 1, 5.5, 10, 50],
      [Math.log2(1.2071068), 0.5, Math.log2(1 + 3.4142136 / 2), 2, 4],
    ];
    expect(sinrs.map(smooth.rateAt)).toEqual(near(rates, 6));
    expect(rates.map(smooth.sinrFor)).toEqual(near(sinrs, 5));
    expect(gap).toBeCloseTo(1 / (Math.SQRT2 - 1));
  });

  test('goes into a snapshot, which is solved on it', async () => {
    const scenario = {
      ...plainCell([[1, 1.5]], { radio: { link: OWN } }),
      time: every(1, 1),
      record: { snapshots: [0] },
    };
    const folder = folderWith({ 's.yaml': completed(scenario), 'mcs.csv': TABLE });
    await succeed(folder, 'run s.yaml --out out');
    const [file] = readdirSync(folder, { recursive: true }).filter((name) => /snapshot.*json$/.test(name));
    const { stdout } = await succeed(folder, `solve ${file} --strategy round-robin --json`);
    expect(JSON.parse(stdout).power_w).toBeCloseTo(10 ** 0.7);
  });
});

describe('a link from a curve', () => {
  test.each([
    ['a shrunk Shannon with a floor and a cap', (s) => (s < 0.1 ? 0 : Math.min(4.4, 0.6 * Math.log2(1 + s))), 4.4],
    ['a straight line', (s) => s, Infinity],
    ['a slow rise', (s) => Math.log2(1 + s) / 4, Infinity],
  ])('%s has the least SINR that carries each rate', (_, rateAt, maxRate) => {
    const link = linkFromCurve(rateAt);
    expect(link).toMatchObject({ maxRate, hasOneGap: false });
    expect(link.steps).toBeUndefined();
    fc.assert(
      fc.property(between(1e-4, 50), (rate) => {
        const sinr = link.sinrFor(rate);
        expect(sinr === Infinity).toBe(rate > maxRate * (1 + 1e-9));
        if (sinr === Infinity) return;
        expect(rateAt(sinr)).toBeGreaterThanOrEqual(Math.min(rate, maxRate));
        expect(rateAt(sinr * (1 - 1e-10))).toBeLessThan(rate);
      }),
    );
  });

  test('for short packets has the values of the normal approximation', async () => {
    // At 10 dB over 180 symbols: log2(11) - sqrt(120 / 121 / 180) x 4.26489 x log2(e), and 3.09023 for an error of 1e-3.
    const rateOf = async (options, slot) => {
      const scenario = lone(1800, { model: `${ROOT}plugins/short-packets.ts`, ...options }, { channel_bandwidth: 180 });
      return (await summaryOf({ ...scenario, time: every(slot, 4) })).spectral_efficiency;
    };
    expect([await rateOf({}, 1), await rateOf({ error: 1e-3 }, 1), await rateOf({}, 4)]).toEqual(
      near([3.00272, 3.12851, 3.23108], 4),
    );
  });

  test('that goes by the slot keeps the usual one, where another link gets a finer one', async () => {
    const slotOf = async (link) =>
      (
        await load(
          { time: { duration: 1, epoch: 0.02 }, radio: { link }, users: moving(2, 30) },
          { 'l.ts': plugin('(s) => Math.log2(1 + s)') },
        )
      ).points[0].entries[0].station.slot;
    expect([await slotOf('./l.ts'), await slotOf(`${ROOT}plugins/short-packets.ts`)]).toEqual([0.00025, undefined]);
  });

  test.each([
    ['(s) => Math.log2(1 + 10 ** (s / 10))', /it gave Infinity/],
    ['(s) => Math.log2(2 + s)', /it gives 1 bit\/s\/Hz at an SINR of 0; the SINR is linear/],
    ['(s) => (s > 10 ? 1 : Math.log2(1 + s))', /its rate falls from 3.45943 to 1 bit\/s\/Hz at an SINR of 10.25 dB/],
    ['(s) => (s > 10 ? undefined : s)', /link "mine" \(.*l.ts\) failed at an SINR of 10.25 dB: it gave/],
    ['(s) => 180e3 * Math.log2(1 + s)', /it gives 180000 at an SINR of 0 dB; give the rate in bit/],
    ['() => 0', /no rate above 0/],
    ['async (s) => s', /cannot be async/],
    ["{ throw new Error('no modem') }", /l.ts:3\) failed in create: no modem/],
  ])('%s is refused', async (curve, message) => {
    expect(await refusal(lone(1, './l.ts'), { 'l.ts': plugin(curve) })).toMatch(message);
  });

  test('is refused where only Shannon would do', async () => {
    const files = { 'l.ts': plugin('(s) => 0.6 * Math.log2(1 + s)') };
    expect(await refusal({ ...lone(1, './l.ts'), station: { power: 'sum-rate' } }, files)).toMatch(
      /only on Shannon's curve/,
    );
    expect(await refusal({ ...lone(1, './l.ts'), record: { snapshots: [0] } }, files)).toMatch(
      /cannot hold a plug-in's link/,
    );
  });
});

const STEPS = JSON.stringify(MCS[1].toSorted((a, b) => a - b));
const RESTATED = [
  ['shannon', 'shannon', '(s) => Math.log2(1 + s)'],
  ['shannon with a gap and a cap', { gap: 3, max_rate: 4 }, '(s) => Math.min(4, Math.log2(1 + s / 10 ** 0.3))'],
  ['nr-mcs', 'nr-mcs', `(s) => ${STEPS}.findLast((rate) => 10 ** 0.25 * (2 ** rate - 1) <= s) ?? 0`],
];

test.each(RESTATED)('a plug-in that restates %s gives its tables', { tags: 'slow' }, async (_, link, curve) => {
  warnings();
  const fair = { use: 'proportional-fair', subband: 2 };
  const failures = { model: 'adaptive', failures: 0.1 };
  const scenario = (own) =>
    completed({
      replications: 2,
      time: { duration: 0.1 },
      cell: { channels: 5, power_budget: '10 dBm', margin: 1 },
      radio: { link: own, evm: 0.03, csi: { delay: 0.001 } },
      users: moving(8, 5, { qos: { rate: { uniform: [0.2, 1.5] } } }),
      strategies: [
        'greedy',
        { use: 'greedy', label: 'oma', access: 'oma' },
        { ...fair, label: 'ftpa', sim: { power: 'ftpa', rates: failures } },
        { ...fair, label: 'best', max_users: 3, sim: { power: 'strategy', rates: failures } },
      ],
    });
  const folder = folderWith({ 'a.yaml': scenario(link), 'b.yaml': scenario('./l.ts'), 'l.ts': plugin(curve) });
  for (const name of 'ab') await succeed(folder, `run ${name}.yaml --out ${name} --jobs 2`);
  const rounded = (text) => text.replace(/-?\d+\.\d+(e-?\d+)?/g, (number) => +Number(number).toPrecision(6));
  for (const table of ['runs.csv', 'populations.csv', 'ranks.csv'])
    expect(rounded(read(folder, 'b', table))).toBe(rounded(read(folder, 'a', table)));
});

test('check passes the example, and fails a link that keeps state', { tags: 'slow' }, async () => {
  const folder = folderWith({
    'l.ts': plugin('{ let most = 0; return (s) => (most = Math.max(most, Math.log2(1 + s))); }'),
  });
  expect((await succeed(folder, `check ${ROOT}plugins/short-packets.ts`)).stdout).toMatch(/ok +a rising rate/);
  expect(await nomasim(folder, 'check l.ts')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/FAIL +the same answers/),
  });
});
