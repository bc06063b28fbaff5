// npm run figures: runs the studies that the docs show, and remakes the docs' pictures and tables from them.
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { pointTitle } from '../src/campaign/point-title.js';
import { differenceOf, estimateOf, readResults, type PointResults, type Results } from '../src/campaign/results.js';
import { readManifest } from '../src/campaign/store/manifest.js';
import { PACKAGE_ROOT } from '../src/common/package-info.js';
import { OUTAGE, plusMinus, powerMeasure } from '../src/report/wording.js';
import { launchChromium } from './chromium.js';
import { fillSection, table } from './markdown.js';
import { crowdingTable, effortTable } from './paper-tables.js';
import { runStudies } from './studies.js';

/** For each study's folder under output/, the figures that its page shows. */
const SHOWN: Record<string, string[]> = {
  'paper-alpha': ['sweep-power'],
  'paper-convergence': ['convergence'],
  'paper-channels': ['sweep-power'],
  'paper-users': ['sweep-power'],
  'paper-groups': ['groups'],
  'mobility-speed': ['sweep-power', 'sweep-outage'],
  'mobility-epoch': ['sweep-power', 'sweep-outage'],
  'mobility-margin': ['sweep-power', 'sweep-outage'],
};
const PICTURES = join(PACKAGE_ROOT, 'docs/figures');

/** The first strategy's power, the others' paired differences from it, and over time everyone's outage. */
function tableOf(results: Results): string {
  const { manifest, points } = results;
  const power = powerMeasure(results);
  const [first, ...others] = points[0].strategies.map(({ label }) => `\`${label}\``);
  const outages = points[0].timed ? [0, 2] : [];
  const row = ({ values, strategies }: PointResults): string[] => [
    pointTitle(manifest, values).replace(/[\w.]+ = /g, '') || 'all',
    plusMinus(estimateOf(strategies[0], power.metric), power),
    ...strategies.slice(1).map((other) => plusMinus(differenceOf(other, strategies[0], power.metric), power)),
    ...outages.map((k) => plusMinus(estimateOf(strategies[k], OUTAGE.metric), OUTAGE)),
  ];
  const header = [
    manifest.sweep.map(({ path }) => path.split('.').at(-1)).join(', ') || 'drops',
    `${first} (dBm)`,
    ...others.map((label) => `${label} (dB more)`),
    ...outages.map((k) => `outage of ${[first, ...others][k]} (%)`),
  ];
  return table([header, ...points.map(row)], 1);
}

/** The top of the report, down to its first plots, and the replay beneath. */
async function photograph(report: string, file: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1120, height: 800 } });
    await page.goto(pathToFileURL(report).href);
    const hidden = 'ul, footer, .note, h2, figure:not(#power-and-outage, #power-distribution)';
    await page.addStyleTag({
      content: `${hidden} { display: none } .panel canvas { max-width: 400px } .about { min-height: 3em } figure { padding-top: 1em }`,
    });
    await page.locator('#time').fill('60');
    await page.locator('#time').blur();
    await page.screenshot({ path: file, fullPage: true });
  } finally {
    await browser.close();
  }
}

for (const prefix of ['rush-hour', 'paper/', 'mobility/']) runStudies(prefix, process.argv.slice(2));
mkdirSync(PICTURES, { recursive: true });
for (const [study, figures] of Object.entries(SHOWN)) {
  const folder = join(PACKAGE_ROOT, 'output', study);
  for (const name of figures)
    copyFileSync(join(folder, 'figures', `${name}.svg`), join(PICTURES, `${study}-${name}.svg`));
  const results = await readResults(folder, readManifest(folder));
  fillSection(`${study.split('-')[0]}.md`, study, tableOf(results));
  if (study === 'paper-convergence') fillSection('paper.md', 'paper-effort', effortTable(results));
  if (study === 'paper-groups') fillSection('paper.md', 'paper-crowding', await crowdingTable(results));
}
await photograph(join(PACKAGE_ROOT, 'output/rush-hour/report.html'), join(PICTURES, 'report.png'));
