import type { Results } from '../campaign/results.js';
import { yardstickLabels } from './yardstick.js';

function omaNotes({ points }: Results): string[] {
  const entries = points.flatMap(({ strategies }) => strategies.filter((strategy) => strategy.oma_on_noma_groups));
  const labels = [...new Set(entries.map(({ label }) => label))];
  if (labels.length === 0) return [];
  return [
    `OMA runs on groups that were chosen for NOMA in ${labels.join(', ')}, which can overstate NOMA's lead. ` +
      'To give OMA groups of its own, write { use: swap-matching, access: oma }.',
  ];
}

function yardstickNotes({ points }: Results): string[] {
  const labels = yardstickLabels(points);
  if (labels.length === 0) return [];
  return [
    `A yardstick is not ranked: ${labels.join(', ')}. It sees the true gains of the coming epoch, which no real station can.`,
  ];
}

/** Whether runs are missing, what may mislead, and last what the intervals mean. */
export function caveats(results: Results): string[] {
  const { points, stored, planned } = results;
  const several = points.some(({ replications }) => replications > 1);
  return [
    ...(stored < planned
      ? [`Incomplete: ${stored} of ${planned} runs are stored, and the figures cover only those.`]
      : []),
    ...omaNotes(results),
    ...yardstickNotes(results),
    several
      ? '± is half a 95% interval. Brackets hold a lopsided interval, or a 95% bound for a share that was always 0 or 100%.'
      : 'One replication gives no interval; ask for more with --replications.',
  ];
}
