import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { crc32, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OutputFolder } from '../../src/campaign/store/folder.js';
import { figureFormats } from '../../src/cli/flags.js';
import { missingReasonFor, notesOn } from '../../src/report/coverage.js';
import { renderFigure } from '../../src/report/figures/figure.js';
import { keyTitle } from '../../src/report/figures/key-titles.js';
import { figuresOf } from '../../src/report/figures/list.js';
import { pdfOf, pngOf, visualPieces } from '../../src/report/figures/print.js';
import { textWidth } from '../../src/report/figures/style.js';
import { writeReport } from '../../src/report/report.js';
import { folderWith } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { milliwatts, storedCampaign } from '../support/stored.js';

const near = (value) => expect.closeTo(value, 4);
const named = (figures, name) => figures.find((figure) => figure.name === name);
const overSweep = (results) => figuresOf(results).parts[0].figures;
const stored = (strategies, point?) => storedCampaign(strategies, point).results();

/** One strategy over 1, 2, ... channels, with two equal runs at each. */
async function sweepOf(runs, report?) {
  const all = await Promise.all(runs.map((run, k) => stored({ a: [run, run] }, { values: [k + 1] })));
  return { ...all[0], manifest: { ...all[0].manifest, report }, points: all.map(({ points }) => points[0]) };
}

/** How far down the plot each marker is drawn. */
const markers = (svg) =>
  [...svg.matchAll(/aria-roledescription="point" transform="translate\([\d.]+,([\d.]+)\)"/g)].map(([, y]) => +y);

test('outage over decades is on a log axis, with no outage at its bound and the crossing level as a line', async () => {
  const runs = [0.1, 0.001, 0].map((outage) => ({ outage, stays: 5000 }));
  const results = await sweepOf(runs, { labels: {}, crossings: [{ metric: 'outage', level: 0.01 }] });
  const figure = named(overSweep(results), 'sweep-outage');
  const svg = await renderFigure(figure);
  // 220 pixels span 1e-1 to 1e-4. The bound for 10,000 trials is 1 - 0.05^(1/10000).
  const depth = (share) => near((220 * (-1 - Math.log10(share))) / 3);
  expect([...new Set(markers(svg))]).toEqual([depth(0.1), depth(0.001), depth(2.9952835e-4)]);
  expect(+/"rule mark" transform="translate\([\d.]+,([\d.]+)\)"/.exec(svg)![1]).toEqual(depth(0.01));
  expect(svg).toMatch(/>10<tspan[^>]*>−4</);
  expect(figure.caption).toContain('no outage was seen');
  expect(figure.rows.map(({ mean }) => mean)).toEqual([10, 0.1, 0]);
});

test('outage within a decade stays in percent, and a constant power shows no rounding errors', async () => {
  const runs = [0, 1].map((k) => ({ outage: 0.1 + 0.1 * k, power_mean_dbm: 30 - 1e-13 * k, throughput_bps: 2 + k }));
  const sweep = overSweep(await sweepOf(runs));
  expect(await renderFigure(named(sweep, 'sweep-outage'))).toContain('>Outage (%)<');
  expect(await renderFigure(named(sweep, 'sweep-power'))).toContain('>30.0<');
  expect(await renderFigure(named(sweep, 'sweep-throughput'))).toMatch(/>3<.*>Throughput \(bit\/s\)</);
});

test('each population has its own curve along a sweep', async () => {
  const sweep = overSweep(await sweepOf([{ stays: 3 }, { stays: 21 }]));
  // A stored population draws 1 W for each of its stays: 2 and 1, then 11 and 10.
  expect(named(sweep, 'sweep-power-by-population').rows.map((row) => [row.value, row.population, row.mean])).toEqual([
    [1, 'p0', near(33.0103)],
    [1, 'p1', near(30)],
    [2, 'p0', near(40.41393)],
    [2, 'p1', near(40)],
  ]);
});

test('the paired difference comes first, and captions name the drops', async () => {
  const results = await stored({ a: milliwatts(10, 30), b: milliwatts(1.2, 2.8) }, { drops: 5000 });
  const [first] = figuresOf(results).point;
  // A tenth of the power, with 12.706205 x 4.342945 x (0.5 - 0.4).
  expect(first.rows).toEqual([
    { strategy: 'b', mean: near(-10), ci_low: near(-15.51823), ci_high: near(-4.48177), n: 2, note: null },
  ]);
  expect(first.caption).toContain('replications of 5,000 drops');
});

test("the distribution of users' throughput pools the replications", async () => {
  const results = await stored({ a: [{}, {}] });
  const [strategy] = results.points[0].strategies;
  strategy.rates = 'adaptive';
  strategy.runs.forEach((run, k) => (run!.throughput_percentiles_bps = [1000 * (k + 1), 1000 * (k + 3)]));
  const { rows } = named(figuresOf(results).point, 'throughput-distribution');
  expect(rows.map((row) => `${row.throughput_kbps} ${row.share_percent}`)).toEqual([
    '1 12.5',
    '2 37.5',
    '3 62.5',
    '4 87.5',
  ]);
});

test.each([
  [[10, 11], [50, 51], true],
  [[10, 30], [20, 40], false],
])('inner outages of %j and outer ones of %j are drawn against distance: %s', async (inner, outer, isDrawn) => {
  const results = await stored({ a: [{ outage: 0.3 }, { outage: 0.3 }] });
  results.points[0].strategies[0].runs.forEach(
    (run, k) => (run!.rings = { slots: [100, 100], missed: [inner[k], outer[k]] }),
  );
  expect(named(figuresOf(results).point, 'outage-by-distance') !== undefined).toBe(isDrawn);
});

test.each([
  ['cell.power_budget', undefined, 'Power budget', 'u'],
  ['radio.csi.delay', undefined, 'CSI delay', 'u'],
  ['users.p1.mobility.speed', undefined, 'Speed of p1', 'u'],
  ['cell.power_budget', 'Budget', 'Budget', 'u'],
  ['cell.power_budget', 'Transmit SNR (dB)', 'Transmit SNR', 'dB'],
])('%s with the label %s is called %s', async (path, label, words, unit) => {
  const results = await stored({ a: [{}] });
  const report = { labels: label ? { [path]: label } : {}, crossings: [] };
  expect(keyTitle({ ...results, manifest: { ...results.manifest, sweep: [{ path, unit: 'u' }], report } }, 0)).toEqual({
    words,
    unit,
  });
});

test("text is as wide as the font's own glyphs", () => {
  const load = createRequire(import.meta.url);
  const font = load('fontkit').openSync(load.resolve('@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf'));
  const isClose = (text) => {
    const units = font.glyphsForString(text).reduce((sum, glyph) => sum + glyph.advanceWidth, 0);
    return Math.abs(textWidth(text, 1) - units / font.unitsPerEm) <= 0.006 * text.length;
  };
  fc.assert(fc.property(fc.string(), isClose), { seed: 1 });
});

test('a PDF is 88 mm wide, embeds its font and repeats; a PNG has 600 dpi', { tags: 'slow' }, async () => {
  const svg = await renderFigure(overSweep(await sweepOf([{ outage: 0.1 }, { outage: 0.2 }]))[0]);
  const [pdf, again] = [await pdfOf(svg, 'a'), await pdfOf(svg, 'a')].map((bytes) =>
    Buffer.from(bytes).toString('latin1'),
  );
  expect(again).toBe(pdf);
  expect(pdf).toMatch(/MediaBox \[0 0 249\.44/);
  expect(pdf).toContain('/FontFile2');
  expect(pdf).toContain('D:19700101');
  expect(pdf).not.toMatch(/Helvetica|\/Subtype \/Image/);
  const png = Buffer.from(await pngOf(svg));
  const at = png.indexOf('pHYs');
  expect([png.readUInt32BE(16), png.readUInt32BE(at + 4)]).toEqual([2079, Math.round(600 / 0.0254)]);
  expect(png.readUInt32BE(at + 13)).toBe(crc32(png.subarray(at, at + 13)));
});

test('a glyph that the font lacks is warned of, once, and not for SVG', async () => {
  const results = await stored({ 'α 中': [{}] });
  const warnings: string[] = [];
  const out = new OutputFolder(results.folder, (warning) => warnings.push(warning));
  await writeReport(results, out);
  expect(warnings).toEqual([]);
  await writeReport(results, out, ['pdf']);
  expect(warnings).toEqual([expect.stringContaining('lacks 中,')]);
});

test("report keeps a run's formats unless it is given its own", { tags: 'slow' }, async () => {
  const folder = folderWith({ 's.yaml': { users: [{ count: 4 }], strategies: ['random'] } });
  const figures = join(folder, 'o/figures');
  const files = () => readdirSync(figures).filter((name) => name.startsWith('groups'));
  await succeed(folder, 'run s.yaml --out o --formats svg,pdf');
  const pdf = readFileSync(join(figures, 'groups.pdf'));
  await succeed(folder, 'report o --formats png');
  expect(files()).toEqual(['groups.csv', 'groups.png']);
  await succeed(folder, 'report o');
  expect(files()).toEqual(['groups.csv', 'groups.pdf', 'groups.svg']);
  expect(readFileSync(join(figures, 'groups.pdf')).equals(pdf)).toBe(true);
  expect(() => figureFormats('svg,eps')).toThrow('svg, pdf, png and tex');
});

test('a PDF draws combining marks, and right-to-left words in their order', async () => {
  const glyphs = async (text) => {
    const svg = `<svg viewBox="0 0 100 20"><text x="0" y="15">${text}</text></svg>`;
    const bytes = Buffer.from(await pdfOf(svg, 'a'));
    const start = bytes.indexOf('stream\n') + 7;
    return inflateSync(bytes.subarray(start)).toString().match(/Tj/g).length;
  };
  expect([await glyphs('γ'), await glyphs('γ̄'), await glyphs('γ̂x̃')]).toEqual([1, 2, 4]);
  expect(visualPieces('a שלום מהיר 12 (ב)').join('')).toBe('a (ב) 12 מהיר שלום');
});

test('strategies that lack the same runs share one note', async () => {
  const [lacking, whole] = [
    [{ stays: 0, outage: null }, {}],
    [{}, {}],
  ];
  const notes = async (strategies) =>
    notesOn((await stored(strategies)).points[0].strategies, missingReasonFor('outage'), 'ring 1');
  expect(await notes({ a: lacking, b: lacking, c: lacking })).toEqual([
    'Every strategy, ring 1: 1 of 2 runs (1 with no users).',
  ]);
  expect(await notes({ a: lacking, b: whole, c: lacking })).toEqual([
    'a and c, ring 1: 1 of 2 runs (1 with no users).',
  ]);
});
