import { expect, test } from 'vitest';
import { widthsOf } from '../../src/campaign/precision/widths.js';
import { methods, sizeOf } from '../../src/report/methods/methods.js';
import { cellsOf, columnsOf } from '../../src/report/table.js';
import { verdict } from '../../src/report/verdict.js';
import { folderWith, read } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { storedCampaign } from '../support/stored.js';

const RUN = { power_median_dbm: 3, power_mean_dbm: 8 };

test.each([
  [{ drops: 1000, budgeted: false }, 'median power 3.00', '1,000 independent drops'],
  [{ drops: 1000, budgeted: true, limit: 0.002 }, 'mean power 8.00', '1,000 independent drops'],
  [{ budgeted: false }, 'has power 8.00', 'one instant'],
])('without time, %o is headed by %s of %s', async ({ limit = null, ...point }, power, size) => {
  const results = await storedCampaign(
    { a: [RUN] },
    { timed: false, ...point },
    { fading: 'independent', fade_limit_w: limit },
  ).results();
  expect(verdict(results)[0]).toContain(power);
  expect(sizeOf(results)).toBe(`1 replication of ${size}`);
});

test('over drops without a budget, precision judges the median that heads the report', async () => {
  const precision = { power: 0.2, max_replications: 2, first_stage: 2 };
  const point = { timed: false, drops: 10, budgeted: false, precision };
  const { points } = await storedCampaign({ a: [RUN, { ...RUN, power_median_dbm: 5 }] }, point, {
    fading: 'independent',
  }).results();
  // The median of 3 and 5 dBm is 4 ± 12.706 x 1, and the mean is 8 ± 0.
  expect(widthsOf(points[0])[0].reached).toBeCloseTo(12.706, 3);
});

test('a throughput has the prefix that suits it', async () => {
  const results = await storedCampaign({ a: [{ throughput_bps: 3.1 }] }).results();
  const [point] = results.points;
  Object.assign(point.strategies[0], { power: 'sum-rate', rates: 'adaptive' });
  const [column] = columnsOf(results);
  expect([cellsOf(point, column), column.unit]).toEqual([['3.10'], 'bit/s']);
});

test('the methods claim no interval, pairing or setting that a folder lacks', async () => {
  const text = methods(await storedCampaign({ a: [RUN] }).results()).join(' ');
  expect(text).toContain('nomasim 1.0.0');
  expect(text).toContain('Each strategy ran for 1 replication of 1 s');
  expect(text).not.toMatch(/Student|paired|channel|undefined/);
});

test('the methods say when the number of replications was not fixed beforehand', async () => {
  const textOf = async (point) => methods(await storedCampaign({ a: [RUN, RUN] }, point).results())[1];
  expect(await textOf({ precision: { power: 0.2, max_replications: 2, first_stage: 2 } })).toContain('in rounds');
  expect(await textOf({})).not.toContain('in rounds');
});

test('the methods give the settings but no value that the sweep replaces, and the table fits a terminal', async () => {
  const folder = folderWith({
    's.yaml': {
      replications: 2,
      drops: 20,
      cell: { channels: 7, channel_bandwidth: 15000, power_budget: '40 W' },
      radio: { shadowing: { sigma: 8 } },
      station: { power: 'sum-rate', rates: 'adaptive' },
      users: [{ count: 4 }],
      strategies: ['random', 'round-robin'],
      sweep: { 'cell.power_budget': ['1 W', '2 W'] },
    },
  });
  const { stdout } = await succeed(folder, 'run s.yaml --out o');
  const [text] = /(?<=Methods<\/h2>)[^]*(?=<details>)/.exec(read(folder, 'o/report.html'));
  for (const fact of [
    '7 channels of 15000 Hz',
    'shadowing of 8 dB',
    'a power budget of 1 or 2 W (swept)',
    'has 4 users',
    '20 independent drops',
    '1812.07852',
  ])
    expect(text).toContain(fact);
  expect(text).not.toContain('40 W');
  const rows = stdout.split('\n').filter((line) => /^round-robin {2}/.test(line));
  expect(rows).toHaveLength(6);
  expect(Math.max(...rows.map(({ length }) => length))).toBeLessThanOrEqual(120);
});
