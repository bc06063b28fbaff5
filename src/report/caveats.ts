import { allHaveIdenticalReplications, hasSamples } from '../campaign/estimates.js';
import {
  storedRuns,
  type PointResults,
  type Results,
  type RunResult,
  type StrategyResults,
} from '../campaign/results.js';
import type { CsvRow } from '../campaign/store/csv.js';
import type { Sending } from '../campaign/store/manifest.js';
import { listed } from '../common/words.js';
import { countedSlots } from '../metrics/operators.js';
import { allStrategies } from './aim.js';

const MARK = ' (clairvoyant)';

/** Whether an entry groups on the true gains of the coming epoch, which no real station has. */
export function isClairvoyant({ sees }: Sending): boolean {
  return sees === 'future';
}

/** A point without its clairvoyant entries, which are not ranked. */
export function withoutClairvoyant(point: PointResults): PointResults {
  return { ...point, strategies: point.strategies.filter((strategy) => !isClairvoyant(strategy)) };
}

/** The labels of the entries that are clairvoyant at any of these points. */
export function yardstickLabels(points: readonly PointResults[]): string[] {
  return [...new Set(points.flatMap(({ strategies }) => strategies.filter(isClairvoyant).map(({ label }) => label)))];
}

/** The results with "(clairvoyant)" added to those entries' labels, so that no table, sentence or plot can omit it. */
export function withYardsticksMarked(results: Results): Results {
  const points = results.points.map((point) => ({
    ...point,
    strategies: point.strategies.map((strategy) =>
      isClairvoyant(strategy) ? { ...strategy, label: strategy.label + MARK } : strategy,
    ),
  }));
  return { ...results, points };
}

/** The label that the scenario gave a strategy of the marked results. */
export function plainLabel(strategy: StrategyResults): string {
  return isClairvoyant(strategy) && strategy.label.endsWith(MARK)
    ? strategy.label.slice(0, -MARK.length)
    : strategy.label;
}

/** A plot's rows with "(clairvoyant)" taken off the labels again, so that they join with the other tables. */
export function withPlainLabels(rows: CsvRow[], { points }: Results): CsvRow[] {
  const plain = new Map<unknown, string>(yardstickLabels(points).map((label) => [label + MARK, label]));
  return rows.map((row) => (plain.has(row.strategy) ? { ...row, strategy: plain.get(row.strategy)! } : row));
}

function omaNotes({ points }: Results): string[] {
  const entries = points.flatMap(({ strategies }) => strategies.filter((strategy) => strategy.oma_on_noma_groups));
  return [...new Set(entries.map(({ access }) => String(access)))].map((access) => {
    const labels = new Set(entries.filter((entry) => entry.access === access).map(({ label }) => label));
    return (
      `${access.toUpperCase()} runs on groups that were chosen for NOMA in ${[...labels].join(', ')}, which can overstate NOMA's lead. ` +
      `An older release stored these runs; run the scenario again to give ${access.toUpperCase()} groups of its own.`
    );
  });
}

function yardstickNotes({ points }: Results): string[] {
  const labels = yardstickLabels(points);
  if (labels.length === 0) return [];
  return [
    `A yardstick is not ranked: ${labels.join(', ')}. It sees the true gains of the coming epoch, which no real station can.`,
  ];
}

/** A note if the strategies' outages are shares of different numbers of slots, as they can be with packets. */
function outageNotes({ points }: Results): string[] {
  const counted = ({ populations, slots }: RunResult): number =>
    populations.reduce((sum, totals) => sum + countedSlots(totals), 0) / slots;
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
    'The outages are shares of different numbers of slots, since a user counts only while it has a demand, and queues empty at different times.',
  ];
}

function packetNotes(results: Results): string[] {
  const isMixed = ({ populations }: RunResult): boolean =>
    populations.filter(({ packets }) => packets?.offered).length > 1;
  const runs = storedRuns(results);
  const notes = [
    runs.some(isMixed) &&
      "Delay and loss count every packet alike, so the population with the most packets decides them. population-summary.csv and the plots have each population's own.",
    allStrategies(results).some(({ packets }) => packets === 'some') &&
      'Only some populations have packets. Delay, loss and perceived throughput cover those, and the other figures all users.',
    runs.some(
      ({ figures, populations }) => (figures.packet_loss ?? 0) > 0.01 && populations[0].signals === undefined,
    ) &&
      'In these runs from before version 0.4, throughput and the efficiencies count every bit that was decoded, also those of packets that were then lost.',
  ];
  return notes.filter((note) => note !== false);
}

function samenessNotes({ points }: Results): string[] {
  const entries = points.flatMap(({ replications, strategies }) => (replications > 1 ? strategies : []));
  const isReplayed = entries.some(({ fading }) => fading === 'replayed');
  const cure = isReplayed ? ' Give gains.file a list, with a file for each replication.' : '';
  const alike = entries.filter((one) => allHaveIdenticalReplications([one]));
  if (alike.length > 0 && points.every(({ strategies }) => allHaveIdenticalReplications(strategies)))
    return [`The replications do not differ, so they give no interval.${cure}`];
  const whose = listed([...new Set(alike.map(({ label }) => label))]);
  const notes = [
    alike.length > 0 && `Where the replications of ${whose} do not differ, they give no interval.`,
    isReplayed && `Where every replication replays the same gains, the intervals hold for that recording alone.${cure}`,
  ];
  return notes.filter((note) => note !== false);
}

/** Notes on missing runs and on what may mislead, and last a note on what the intervals mean. */
export function caveats(results: Results): string[] {
  const { points, stored, planned } = results;
  const isRepeated = !points.some(hasSamples) && points.some(({ replications }) => replications > 1);
  return [
    ...(stored < planned
      ? [`Incomplete: ${stored} of ${planned} runs are stored, and the figures cover only those.`]
      : []),
    ...packetNotes(results),
    ...outageNotes(results),
    ...omaNotes(results),
    ...yardstickNotes(results),
    ...samenessNotes(results),
    ...(isRepeated
      ? []
      : [
          points.some(hasSamples)
            ? '± is half a 95% interval. Brackets hold a lopsided interval, or a 95% bound for a share that was always 0 or 100%.'
            : 'One replication gives no interval; ask for more with --replications.',
        ]),
  ];
}
