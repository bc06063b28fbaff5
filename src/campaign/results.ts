import { join } from 'node:path';
import { gapBetween, meanGap } from '../metrics/gap.js';
import { ownMetricsIn } from '../metrics/own.js';
import { ALL_METRICS, POOLED_P5, type Metric, type Summary } from '../metrics/table.js';
import { powerModels } from '../station/power/models.js';
import type { FadingFacts } from './fading-facts.js';
import { runName, runNames, type Manifest, type PlannedPoint, type Sending } from './store/manifest.js';
import { EPOCHS_FILE, readRun, runFolder, type RunRecord } from './store/runs.js';

export type RunMetric = Exclude<Metric, typeof POOLED_P5>;

export interface RunResult extends RunRecord {
  name: string;
  /** The run's metrics. A diagnostic is null if only other runs of the entry report it, and absent if none does. */
  figures: Summary & { gap_db: number | null };
  /** Whether the bound on power applies to the run's entry. */
  hasGap: boolean;
}

export interface StrategyResults
  extends
    Sending,
    FadingFacts,
    Pick<PlannedPoint['strategies'][number], 'key' | 'epoch_s' | 'decision_delay_s' | 'switch_time_s'> {
  label: string;
  /** The strategy's index in the scenario's list, from 0. */
  position: number;
  /** The runs by replication; undefined where a run is not stored. */
  runs: (RunResult | undefined)[];
}

export interface PointResults extends Omit<PlannedPoint, 'strategies'> {
  strategies: StrategyResults[];
}

/** A campaign as far as it is stored. */
export interface Results {
  folder: string;
  manifest: Manifest;
  /** The columns of runs.csv. */
  metrics: RunMetric[];
  points: PointResults[];
  /** How many distinct runs the campaign has. `stored` counts those of them that are in the folder. */
  planned: number;
  stored: number;
}

/**
 * Whether an entry has a gap to the bound, which is on the least power that meets the QoS rates on the last report. The
 * bound says nothing of an entry that sends other powers, or that groups for the time ahead.
 */
function hasGap({ power, sees, no_gap }: Sending & { no_gap?: true }): boolean {
  return !no_gap && sees !== 'forecast' && sees !== 'future' && !!powerModels.traitsOf(power).isLeast;
}

export async function readResults(folder: string, manifest: Manifest): Promise<Results> {
  const records = new Map(runNames(manifest).map((name) => [name, readRun(folder, name)]));
  const epochsOf = (name: string): string => join(runFolder(folder, name), EPOCHS_FILE);
  const points: PointResults[] = [];
  for (const point of manifest.points) {
    const strategies: StrategyResults[] = [];
    for (const entry of point.strategies) {
      // The bound must come from an entry with the same epoch, so that both are taken at the same instants.
      const yardstick = point.strategies.find(({ gives_bound, epoch_s }) => gives_bound && epoch_s === entry.epoch_s);
      const runs: StrategyResults['runs'] = [];
      const summaries = Array.from(
        { length: point.replications },
        (_, r) => records.get(runName(entry.key, r))?.summary ?? {},
      );
      const unreported = Object.fromEntries(ownMetricsIn(summaries).map((metric) => [metric, null]));
      for (let replication = 0; replication < point.replications; replication++) {
        const name = runName(entry.key, replication);
        const bounded = yardstick && runName(yardstick.key, replication);
        const record = records.get(name);
        const best = bounded ? records.get(bounded) : undefined;
        let gap_db: number | null = null;
        if (record && best && hasGap(entry)) {
          gap_db =
            record.levels && best.levels
              ? gapBetween(record.levels, best.levels)
              : await meanGap(epochsOf(name), epochsOf(bounded!));
        }
        runs.push(
          record && { ...record, name, hasGap: hasGap(entry), figures: { ...unreported, ...record.summary, gap_db } },
        );
      }
      // Release 3 stored whether there was a power limit, but not its size.
      strategies.push({ fade_limit_w: point.budgeted ? undefined : null, ...entry, position: strategies.length, runs });
    }
    points.push({ ...point, strategies });
  }
  const hasBound = manifest.points.some(
    ({ strategies }) => strategies.some(({ gives_bound }) => gives_bound) && strategies.some(hasGap),
  );
  const metrics = [
    ...ALL_METRICS.filter((metric) => metric !== POOLED_P5).filter((metric) => hasBound || metric !== 'gap_db'),
    ...ownMetricsIn([...records.values()].map((record) => record?.summary ?? {})),
  ];
  return {
    folder,
    manifest,
    metrics,
    points,
    planned: records.size,
    stored: [...records.values()].filter(Boolean).length,
  };
}

export function storedRuns({ points }: Pick<Results, 'points'>): RunResult[] {
  return points.flatMap(({ strategies }) => strategies.flatMap(({ runs }) => runs.filter((run) => run !== undefined)));
}
