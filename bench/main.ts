// npm run bench: measures nomasim beside its baselines, and prints the tables of docs/findings/performance.md.
// With --write, it puts them there. With names of parts, it measures only those.
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { fillSection, table } from '../scripts/markdown.js';
import { growthInPoints, growthOfCell, growthOfNetwork, growthWithPrediction, twoWorkers } from './growth.js';
import { cellAgainstNs3, networkAgainstPeers } from './peers.js';
import { CAN_PIN } from './processes.js';
import { pythonEnvironment, pythonStrategies } from './python.js';
import { cells, type Measurement } from './rows.js';
import { optimal, powerAgainstTime, solverQuality, solverSpeed } from './solvers.js';
import { prediction, swapMatching } from './studies.js';

const PARTS: Record<string, () => Iterable<Measurement>> = {
  network: networkAgainstPeers,
  'moving-cell': cellAgainstNs3,
  'solver-speed': solverSpeed,
  'solver-quality': solverQuality,
  optimal,
  'swap-matching': swapMatching,
  prediction,
  'python-strategies': pythonStrategies,
  'python-env': pythonEnvironment,
  'growth-cell': growthOfCell,
  'growth-prediction': growthWithPrediction,
  'growth-network': growthOfNetwork,
  'growth-points': growthInPoints,
  workers: twoWorkers,
};
const POWER_TABLE = 'power-against-time';
const NAMES = [...Object.keys(PARTS), POWER_TABLE];

/** A part that fails says why, and gets a row that says so. Its earlier rows and the other parts are kept. */
function measure(name: string, part: () => Iterable<string[]>): string[][] {
  console.error(`Measuring ${name}, ${Math.round(process.uptime())} s in...`);
  const rows: string[][] = [];
  try {
    for (const row of part()) {
      console.error(`  ${row.join(' | ')}`);
      rows.push(row);
    }
  } catch (error) {
    console.error(`  ${name} failed: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
    rows.push([name, '**failed**', '']);
  }
  return rows;
}

const { values, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
if (positionals.some((name) => !NAMES.includes(name)) || (values.write && positionals.length > 0)) {
  console.error(`Give either --write, which needs every part, or some of these parts: ${NAMES.join(', ')}.`);
  process.exit(2);
}
const chosen = positionals.length > 0 ? positionals : NAMES;

if (!CAN_PIN) console.error('There is no taskset here, so processes are not held to one core.');
const targets = chosen
  .filter((name) => name !== POWER_TABLE)
  .flatMap((name) =>
    measure(name, function* () {
      for (const row of PARTS[name]()) yield cells(row);
    }),
  );
const paragraphs = [
  `Measured on ${cpus()[0].model} with ${availableParallelism()} cores, under Node ${process.versions.node}.`,
  table([['What', 'Measured', 'Target'], ...targets], 1),
];
if (chosen.includes(POWER_TABLE))
  paragraphs.push(
    'Power against time, with 300 users on 100 channels:',
    table([['Strategy', 'Power above the bound (dB)', 'Time (ms)'], ...measure(POWER_TABLE, powerAgainstTime)], 1),
  );
const text = paragraphs.join('\n\n');
console.log(text);
if (values.write) fillSection('performance.md', 'bench', text);
