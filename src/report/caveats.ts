import type { PointResults, Results, RunResult } from '../campaign/results.js';
import { countedSlots } from '../metrics/operators.js';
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

/** Users with a QoS rate count alike for every strategy. The others count only where they are sent a signal. */
function outageNotes({ points }: Results): string[] {
  const counted = ({ populations }: RunResult): number =>
    populations.reduce((sum, totals) => sum + countedSlots(totals), 0);
  const basesDiffer = ({ strategies: [first, ...others] }: PointResults): boolean =>
    first.runs.some((run, k) =>
      others.some(({ runs }) => {
        const other = runs[k];
        if (!run || !other || !(run.figures.outage || other.figures.outage)) return false;
        return Math.abs(counted(run) - counted(other)) > 1e-9 * counted(run);
      }),
    );
  if (!points.some(basesDiffer)) return [];
  return [
    'The outages are shares of different numbers of slots: a user who needs no rate counts only when it is sent a signal. ' +
      'So an entry can lower its outage by sending more to such users, without meeting any more demand.',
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
    ...outageNotes(results),
    ...omaNotes(results),
    ...yardstickNotes(results),
    several
      ? '± is half a 95% interval. Brackets hold a lopsided interval, or a 95% bound for a share that was always 0 or 100%.'
      : 'One replication gives no interval; ask for more with --replications.',
  ];
}
