// npm run figures: runs the studies that the docs show, and remakes the docs' pictures and tables from them.
// `npm run figures -- mobility paper/alpha --jobs 2` takes only the scenarios whose names start so; flags go to `run`.
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { differenceOf, estimateOf } from '../src/campaign/estimates.js';
import { readResults, type PointResults, type Results } from '../src/campaign/results.js';
import { readManifest } from '../src/campaign/store/manifest.js';
import { PACKAGE_ROOT } from '../src/common/package-info.js';
import { OUTAGE, plusMinus, powerMeasure } from '../src/report/wording.js';
import { bundledScenarios } from '../src/scenario/bundled.js';
import { pointTitle } from '../src/scenario/sweep/titles.js';
import { launchChromium } from './chromium.js';
import { fillSection, table } from './markdown.js';
import { NETWORK_TABLES } from './network-tables.js';
import { crowdingTable, effortTable } from './paper-tables.js';
import { powerUnit } from './power-figure.js';
import { delayTable, predictionTable, reliabilityTable, switchingTable } from './prediction-tables.js';
import { runStudies } from './studies.js';
import { WORTH_IT_TABLES } from './worth-it-tables.js';

/** For each study's folder under output/, the figures that its page shows. */
const SHOWN: Record<string, string[]> = {
  'paper-alpha': ['sweep-power'],
  'paper-convergence': ['convergence'],
  'paper-channels': ['sweep-power'],
  'paper-users': ['sweep-power'],
  'paper-groups': ['groups'],
  'mobility-prediction': ['sweep-power', 'sweep-outage'],
  'mobility-reliability': [],
  'mobility-clustered': [],
  'mobility-switching': [],
  'mobility-delay': [],
  'mobility-noise': [],
  'mobility-wrong-speed': [],
  'mobility-speed': ['sweep-power', 'sweep-outage'],
  'mobility-epoch': ['sweep-power', 'sweep-outage'],
  'mobility-margin': ['sweep-power', 'sweep-outage'],
  'network-interference': ['sweep-power', 'sweep-outage'],
  'network-pricing': [],
  'network-handover': [],
  'network-faded-interferers': [],
  'network-filtered-reports': [],
  'network-worth-it': [],
  'network-worth-it-downloads': [],
  'network-worth-it-uplink': [],
  'network-town': ['cells'],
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
    `${first} (${powerUnit(power)})`,
    ...others.map((label) => `${label} (dB more)`),
    ...outages.map((k) => `outage of ${[first, ...others][k]} (%)`),
  ];
  return table([header, ...points.map(row)], 1);
}

/** The top of the report, down to its first plots, and the replay beneath. */
async function photograph(report: string, file: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(pathToFileURL(report).href);
    const hidden = 'footer, .note, h2, details';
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

function resultsOf(study: string): Promise<Results> {
  const folder = join(PACKAGE_ROOT, 'output', study);
  return readResults(folder, readManifest(folder));
}

async function mainTable(study: string, results: Results): Promise<string> {
  if (study in NETWORK_TABLES) return NETWORK_TABLES[study](results);
  if (study === 'mobility-switching') return switchingTable(results);
  if (study === 'mobility-delay') return delayTable(results);
  if (study === 'mobility-reliability') return reliabilityTable(results, await resultsOf('mobility-prediction'));
  return results.points[0].strategies[0].label === 'last-report' ? predictionTable(results) : tableOf(results);
}

async function remake(study: string): Promise<void> {
  const results = await resultsOf(study);
  for (const name of SHOWN[study])
    copyFileSync(join(results.folder, 'figures', `${name}.svg`), join(PICTURES, `${study}-${name}.svg`));
  if (study === 'network-town') return;
  if (study in WORTH_IT_TABLES) return fillSection('worth-it.md', study, WORTH_IT_TABLES[study](results));
  fillSection(
    study.startsWith('network') ? 'interference.md' : `${study.split('-')[0]}.md`,
    study,
    await mainTable(study, results),
  );
  if (study === 'paper-convergence') fillSection('paper.md', 'paper-effort', effortTable(results));
  if (study === 'paper-groups') fillSection('paper.md', 'paper-crowding', await crowdingTable(results));
}

function folderOf(scenario: string): string {
  return scenario.replace('/', '-');
}

/** The scenarios that the docs show and whose names start with one of `prefixes`; with none, all of them. */
function choose(prefixes: string[]): string[] {
  const all = bundledScenarios()
    .map(({ name }) => name)
    .filter((name) => name === 'rush-hour' || folderOf(name) in SHOWN);
  const unknown = prefixes.find((prefix) => !all.some((name) => name.startsWith(prefix)));
  if (unknown !== undefined) {
    console.error(`No study starts with "${unknown}". There are: ${all.join(', ')}`);
    process.exit(2);
  }
  const chosen = all.filter((name) => prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix)));
  // The reliability table sets its study against the prediction study.
  return chosen.includes('mobility/reliability') ? [...new Set(['mobility/prediction', ...chosen])] : chosen;
}

const args = process.argv.slice(2);
const firstFlag = args.findIndex((arg) => arg.startsWith('-'));
const flags = firstFlag < 0 ? [] : args.splice(firstFlag);
mkdirSync(PICTURES, { recursive: true });
for (const scenario of choose(args)) {
  runStudies(scenario, flags);
  if (scenario !== 'rush-hour') await remake(folderOf(scenario));
  else await photograph(join(PACKAGE_ROOT, 'output/rush-hour/report.html'), join(PICTURES, 'report.png'));
}
