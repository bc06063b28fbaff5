/** @module-tag slow */
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SaxesParser } from 'saxes';
import { beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../../scripts/chromium.js';
import { succeed as succeedBuilt } from '../support/command.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { moving } from '../support/runs.js';
import { TOOLS } from '../support/tools.js';

const MARKUP = '</script><img src=x onerror=alert(1)>"&';
const FORMULA = '=HYPERLINK("x")';
const SCENARIO = {
  name: MARKUP,
  replications: 3,
  time: { duration: 0.5, warmup: 0.1, epoch: 0.05, slot: 0.005 },
  cell: { channels: 3, power_budget: '30 dBm', margin: 3 },
  radio: { csi: { delay: 0.001 } },
  users: [
    { name: FORMULA, count: 1, placement: { at: [250, 0] }, qos: { rate: 1.5 } },
    ...moving(7, 10, { name: MARKUP }),
  ],
  strategies: [{ use: 'round-robin', label: FORMULA }, { use: 'greedy', label: MARKUP }, 'optimal'],
};

async function reported(scenario, command = succeed) {
  const folder = folderWith({ 's.yaml': scenario });
  await command(folder, 'run s.yaml --out o');
  return join(folder, 'o');
}

const figuresIn = (folder) =>
  readdirSync(join(folder, 'figures'))
    .filter((name) => name.endsWith('.svg'))
    .map((name) => name.slice(0, -4));

let out;
// The page's script is the text of our functions, which vitest rewrites.
beforeAll(async () => void (out = await reported(SCENARIO, succeedBuilt)));

test.skipIf(!TOOLS.chromium)(
  'in a browser, the page loads nothing, agrees with summary.csv, and replays the cell',
  async ({ onTestFinished }) => {
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const [page, url, noise] = [await browser.newPage(), pathToFileURL(join(out, 'report.html')).href, []];
    for (const event of ['console', 'pageerror', 'dialog']) page.on(event, (what) => noise.push(`${event}: ${what}`));
    page.on('request', (request) => request.url() !== url && noise.push(request.url()));
    await page.goto(url);

    expect(await page.locator('h1').textContent()).toBe(MARKUP);
    expect(await page.locator('tbody th:visible').allTextContents()).toEqual([FORMULA, MARKUP, 'optimal']);
    expect([await page.locator('thead th:visible').count(), await page.locator('figure:visible').count()]).toEqual([
      7, 3,
    ]);
    for (const folded of await page.locator('summary').all()) await folded.click();
    const summary = readCsv(out, 'summary.csv');
    for (const metric of [
      'power_mean_dbm',
      'power_median_dbm',
      'outage',
      'outage_unassigned',
      'outage_budget',
      'outage_channel',
      'moves_per_s',
      'gap_db',
    ]) {
      const scale = metric.startsWith('outage') ? 100 : 1;
      const cells = await page.locator(`td[data-metric="${metric}"]`).allTextContents();
      const rows = summary.filter((row) => row.metric === metric);
      expect(cells).toHaveLength(rows.length);
      rows.forEach(({ mean, ci_low, ci_high, note }, k) => {
        if (note) return expect(cells[k]).toBe(`${mean.toFixed(2)} (${note})`);
        const forms = { '±': [mean, ci_high - mean], '<': [mean, ci_high], to: [mean, ci_low, ci_high] };
        const [, stored] = Object.entries(forms).find(([sign]) => cells[k].includes(sign));
        // Half a unit in the second digit of the interval, or a whole one for a bound; a figure without spread has two decimals.
        const reach = scale * (cells[k].includes('<') ? ci_high : (ci_high - ci_low) / 2);
        const slack = cells[k].endsWith('± 0')
          ? 0.005
          : (cells[k].includes('<') ? 1 : 0.5) * 10 ** (Math.floor(Math.log10(reach * 1.005)) - 1);
        const shown = cells[k].match(/-?[\d.]+(e-\d+)?/g).map(Number);
        expect(shown).toHaveLength(stored.length);
        shown.forEach((value, i) => expect(Math.abs(value - scale * stored[i])).toBeLessThanOrEqual(slack * 1.000001));
      });
    }

    const canvas = page.locator('canvas').first();
    const picture = () => canvas.evaluate((element) => element.toDataURL());
    const [first, clock] = [await picture(), page.locator('#clock')];
    expect(await clock.textContent()).toBe('t = 0.1 s');
    await page.locator('#time').fill('40');
    expect([await clock.textContent(), (await picture()) === first]).toEqual(['t = 0.3 s', false]);

    const { width } = await canvas.boundingBox();
    await canvas.hover({ position: { x: width / 2 + (width / 2 - 14) / 2, y: width / 2 } });
    expect(await page.locator('.about').first().textContent()).toMatch(
      /^=HYPERLINK\("x"\)\/0: rate 1.5 bit\/s\/Hz; power .* dBm, PCE .* dBm; channel 0, with <\/script>/,
    );
    await page.locator('#play').click();
    await expect.poll(() => clock.textContent(), { timeout: 30_000 }).not.toBe('t = 0.3 s');

    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    expect(noise).toEqual([]);
  },
);

test('each figure is well-formed SVG with its data beside it, and no cell of any CSV is a formula', () => {
  expect(figuresIn(out).join(' ')).toBe(
    'channel-changes convergence difference-outage difference-power gap-to-bound outage-by-cause outage-by-distance outage-by-population ' +
      'power-against-solver-time power-and-outage power-by-population power-distribution power-over-time',
  );
  for (const name of figuresIn(out)) {
    const [parser, tags] = [new SaxesParser({ xmlns: true }), new Set()];
    parser.on('opentag', (tag) => tags.add(tag.uri === 'http://www.w3.org/2000/svg' ? tag.name : 'foreign'));
    parser.write(read(out, 'figures', `${name}.svg`)).close();
    expect(['svg', 'g', 'path', 'rect', 'line', 'text', 'tspan']).toEqual(expect.arrayContaining([...tags]));
    expect(readCsv(out, 'figures', `${name}.csv`).length).toBeGreaterThan(1);
  }
  const tables = readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.csv'));
  const cells = tables.flatMap((name) => readCsv(out, name).flatMap(Object.values));
  expect(cells).toContain(`'${FORMULA}`);
  expect(cells.filter((cell) => /^[=+@]/.test(cell))).toEqual([]);
});

test('report rebuilds the same page from the stored runs alone', async () => {
  const page = read(out, 'report.html');
  for (const name of ['report.html', 'figures', 'summary.csv', '../s.yaml'])
    rmSync(join(out, name), { recursive: true });
  await succeedBuilt(out, 'report .');
  expect(read(out, 'report.html')).toBe(page);
});

test('the answer names who needed least power and who had least outage, and says what is not clear', async () => {
  const cell = { channels: 2, power_budget: '3 mW' };
  const users = [{ count: 2, placement: { at: [400, 0] }, qos: { rate: 2 } }];
  const folder = folderWith({
    's.yaml': { cell, radio: { fading: 'none' }, users, strategies: ['random', './none.js'], replications: 2 },
  });
  folderWith({ 'none.js': "export default { name: 'half', create: () => () => [0, -1] }" }, folder);
  const { stdout } = await succeed(folder, 'run s.yaml --no-report');
  // Each user alone needs 2.2137 mW x 3 / 15, which is -3.54 dBm.
  expect(stdout).toContain('There is no winner: the replications do not differ.');
  expect(stdout).toContain('half has mean power -3.54 dBm and outage 50.00 %.');
  const once = (await succeed(folder, 'run s.yaml --no-report --replications 1')).stdout;
  expect(once).toContain(
    'half has the least power: -3.54 dBm, with outage 50.00 %. That is 3.01 dB less than random, the next best, but one replication cannot rule out chance',
  );
  expect(once).toContain('random has the least outage: 0.00 %');
});

test.each([
  ['an empty cell', { time: { duration: 1 }, users: [], strategies: ['greedy'] }, ''],
  ['one instant', { users: [{ count: 4 }], strategies: ['random'] }, 'groups power-and-outage'],
  [
    'a sweep',
    { users: [{ count: 4 }], strategies: ['random'], sweep: { 'cell.channels': [2, 3], 'cell.margin': [0, 3] } },
    'groups power-and-outage sweep-power',
  ],
])('%s gets only the figures that mean something', async (_, scenario, names) => {
  const folder = await reported(scenario);
  expect(readdirSync(folder).includes('figures') ? figuresIn(folder).join(' ') : '').toBe(names);
});

test('a sweep is shown in the units that it was written in, with whole titles and the size of the lead', async () => {
  const label = 'half-of-the-users-left-out';
  const folder = folderWith({
    'half.js': "export default { name: 'half', create: () => () => [0, -1] }",
    's.yaml': {
      replications: 2,
      cell: { channels: 2 },
      radio: { fading: 'none' },
      users: [
        {
          name: 'pedestrians',
          count: 2,
          placement: { at: [400, 0] },
          qos: { rate: { uniform: [2, 2.0001] } },
          mobility: { model: 'straight', speed: 1 },
        },
      ],
      strategies: ['round-robin', { use: './half.js', label }],
      sweep: {
        'cell.channel_bandwidth': ['180 kHz', '360 kHz'],
        'users.pedestrians.mobility.speed': ['3 km/h', '30 km/h'],
      },
    },
  });
  const { stdout } = await succeed(folder, 'run s.yaml --out o');
  expect(stdout).toContain(
    `${label} has the least power at 4 of the 4 sweep points, by 3.01 dB over the next best; the lead is clear.`,
  );
  const svg = read(folder, 'o/figures/sweep-power.svg');
  for (const text of ['Speed = 30 km/h', 'Channel bandwidth (kHz)', '360', label]) expect(svg).toContain(`>${text}<`);
  expect(readCsv(folder, 'o/runs.csv')[0]['users.pedestrians.mobility.speed']).toBeCloseTo(3 / 3.6, 12);
});

test('a long run is thinned without hiding its peak, and a crowded one keeps the page small', async () => {
  const folder = await reported({
    time: { duration: 4 },
    cell: { channels: 500 },
    users: moving(1000, 10),
    strategies: ['round-robin', 'random'],
  });
  const peak = Math.max(
    ...readCsv(folder, readCsv(folder, 'index.csv')[0].folder, 'slots.csv').map((slot) => slot.power_w),
  );
  const drawn = readCsv(folder, 'figures/power-over-time.csv').filter(({ strategy }) => strategy === 'round-robin');
  expect(drawn.length).toBeLessThan(300);
  expect(Math.max(...drawn.map((row) => row.most_dbm))).toBeCloseTo(10 * Math.log10(peak) + 30, 9);
  expect(statSync(join(folder, 'report.html')).size).toBeLessThan(10e6);
});
