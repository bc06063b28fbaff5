// npm run bench: measures nomasim beside the C++ baselines, and prints the tables of docs/performance.md.
// With --write, it puts them there.
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { fillSection, table } from '../scripts/markdown.js';
import { CAN_PIN } from './processes.js';
import { benchRuns } from './runs.js';
import { benchSolvers } from './solvers.js';

const { values } = parseArgs({ options: { write: { type: 'boolean' } } });
if (!CAN_PIN) console.error('There is no taskset here, so processes are not held to one core.');
console.error('Solving the snapshots...');
const { targets, powerAgainstTime } = benchSolvers();
console.error('Timing whole runs...');
const rows = [...targets, ...benchRuns()].map(({ what, measured, target, met }) => [
  what,
  met === false ? `**${measured}, short**` : measured,
  target,
]);
const text = [
  `Measured on ${cpus()[0].model} with ${availableParallelism()} cores, under Node ${process.versions.node}.`,
  table([['What', 'Measured', 'Target'], ...rows], 1),
  'Power against time, with 300 users on 100 channels:',
  table(powerAgainstTime, 1),
].join('\n\n');
console.log(text);
if (values.write) fillSection('performance.md', 'bench', text);
