// Against other simulators: ns-3 and CRRM on a network, and ns-3 on a moving cell.
import { join } from 'node:path';
import { inTurns, ownTime, run } from './command.js';
import { BENCH, buildBaseline, timed } from './processes.js';
import { pythonWith } from './python.js';
import { digits, speedUp, type Measurement } from './rows.js';

export const CELL: string = join(BENCH, 'baseline/ns3-cell.yaml');
export const SCHEDULED: string = join(BENCH, 'baseline/ns3-network.yaml');
const ROUNDS = 5;
const NEEDS = 'g++ and libns3-dev';
/** Simulated, in s: those of the scenarios, and those that are enough to time ns-3. */
const SECONDS = { network: { ours: 5, theirs: 0.2 }, cell: { ours: 20, theirs: 5 } };

/** ns-3's own wall time for a simulated second, which leaves out its start. */
function paceOf(program: string | undefined, seconds: number): number {
  if (!program) return NaN;
  return (JSON.parse(timed([program, String(seconds)]).stdout) as { wall_s: number }).wall_s / seconds;
}

export function networkAgainstPeers(): Measurement[] {
  const libraries = ['core', 'network', 'mobility', 'propagation', 'antenna', 'spectrum', 'lte'];
  const program = buildBaseline(
    'ns3_network.cc',
    libraries.map((name) => `ns3-${name}`),
    NEEDS,
  );
  const python = pythonWith('import CRRM', 'CRRM', '`pip install crrm==2.0.2 scipy matplotlib`');
  const { ours, theirs } = SECONDS.network;
  const [overNs3, withFading, overCrrm, plainPace, fadingPace, ns3Pace] = inTurns(() => {
    // Its 1,000 steps stand for a second of slots.
    const crrm = python ? Number(timed([...python, join(BENCH, 'baseline/crrm_steps.py')]).stdout) : NaN;
    const plain = ownTime(SCHEDULED) / ours;
    const ns3 = paceOf(program, theirs);
    const fading = ownTime(SCHEDULED, { 'radio.fading': 'rayleigh' }) / ours;
    return [ns3 / plain, ns3 / fading, crrm / plain, plain, fading, ns3];
  }, ROUNDS);
  const [plain, fading, ns3] = [plainPace, fadingPace, ns3Pace].map(({ median }) => `${digits(median)} s`);
  return [
    speedUp(
      `21 scheduled cells (${plain} a simulated second): speed over ns-3 (${ns3}), which also simulates LTE's protocols`,
      overNs3,
      60,
    ),
    speedUp(
      `The same with Rayleigh fading (${fading}): over the same ns-3, with its protocols and no fading`,
      withFading,
      20,
    ),
    speedUp('The same without fading: a slot, over a step of CRRM, which schedules and decodes nothing', overCrrm, 1.5),
  ];
}

export function cellAgainstNs3(): Measurement[] {
  const program = buildBaseline('ns3_cell.cc', ['ns3-core', 'ns3-mobility', 'ns3-propagation'], NEEDS);
  const { ours, theirs } = SECONDS.cell;
  const [bare, whole, pace] = inTurns(() => {
    const plain = run(CELL).seconds / ours;
    const ns3 = paceOf(program, theirs);
    return [ns3 / plain, ns3 / (run(CELL, {}, { report: true }).seconds / ours), plain];
  }, ROUNDS);
  return [
    speedUp(`The moving cell, whole process (${digits(pace.median)} s a simulated second): speed over ns-3`, bare, 18),
    speedUp('The same, with the report drawn too', whole, 8),
  ];
}
