import { runtimeText } from '../common/package-info.js';
import { NOT_SETTLED, type Estimate } from '../metrics/interval.js';
import { isOwn } from '../metrics/own.js';
import {
  ALL_METRICS,
  hasPercent,
  POOLED_P5,
  POPULATION_METRICS,
  populationRow,
  type PopulationMetric,
} from '../metrics/table.js';
import { crossingsOf } from './crossings.js';
import {
  byRank,
  differenceOf,
  allHaveIdenticalReplications,
  estimateOf,
  gainOver,
  populationEstimate,
  populationsOf,
} from './estimates.js';
import type { PointResults, Results, RunResult, StrategyResults } from './results.js';
import { POPULATION_COLUMNS } from './store/columns.js';
import type { CsvRow } from './store/csv.js';
import type { TABLES } from './store/folder.js';

const RANK_METRICS = [
  'users_mean',
  'power_mean_w',
  'power_mean_dbm',
  'outage',
  'outage_budget',
  'outage_channel',
  'throughput_bps',
  'failures',
] as const;

/** The note that says why an estimate's confidence interval is missing, or does not hold. */
function noteOn({ n, high, settled }: Estimate, ...strategies: StrategyResults[]): string | null {
  if (n === 0) return null;
  return settled === false
    ? NOT_SETTLED
    : high === null && allHaveIdenticalReplications(strategies)
      ? 'replications do not differ'
      : null;
}

const ESTIMATE_COLUMNS = ['metric', 'n', 'mean', 'ci_low', 'ci_high', 'note'];

function estimateRow(strategy: StrategyResults, metric: string, figure: Estimate): CsvRow {
  const { n, mean, low, high } = figure;
  return { metric, n, mean, ci_low: low, ci_high: high, note: noteOn(figure, strategy) };
}

/** The rows of a summary by population, or by rank for a strategy from `byRank`. */
function summaryRows(strategy: StrategyResults, column: string, metrics: readonly PopulationMetric[]): CsvRow[] {
  return populationsOf(strategy).flatMap((name) =>
    metrics.map((metric) => ({
      [column]: name,
      ...estimateRow(strategy, metric, populationEstimate(strategy, name, metric)),
    })),
  );
}

interface Table {
  columns: string[];
  rows: CsvRow[];
}

/** Makes crossings.csv. The first swept key has no column, since `at` is a value of that key. */
function crossingsTable(results: Results): Table {
  const swept = results.manifest.sweep.slice(1).map(({ path }) => path);
  const compared = ['baseline', 'difference', 'difference_ci_low', 'difference_ci_high'];
  return {
    columns: [...swept, 'strategy', 'metric', 'level', 'at', 'ci_low', 'ci_high', ...compared, 'unit', 'note'],
    rows: crossingsOf(results).flatMap(({ others, metric, population, level, strategies }) =>
      strategies.map(({ label, at, low, high, difference, note }) => ({
        ...Object.fromEntries(swept.map((path) => [path, others[path] ?? null])),
        strategy: label,
        metric: population === undefined ? metric : `${population}.${metric}`,
        level,
        at,
        ci_low: low,
        ci_high: high,
        baseline: difference ? strategies[0].label : null,
        difference: difference?.at ?? null,
        difference_ci_low: difference?.low ?? null,
        difference_ci_high: difference?.high ?? null,
        unit: results.manifest.sweep[0].unit ?? null,
        note,
      })),
    ),
  };
}

/** The tidy tables of a campaign. Each starts with a column for each swept key. A run that is not stored has no row. */
export function tablesOf(results: Results): Record<(typeof TABLES)[number], Table> {
  const { manifest, points } = results;
  const metrics = [
    ...ALL_METRICS.filter((metric) => metric === POOLED_P5 || results.metrics.includes(metric)),
    ...results.metrics.filter(isOwn),
  ];
  const swept = manifest.sweep.map(({ path }) => path);
  const byStrategy = (
    columns: string[],
    rowsOf: (strategy: StrategyResults, point: PointResults) => CsvRow[],
  ): Table => ({
    columns: [...swept, 'strategy', ...columns],
    rows: points.flatMap((point) => {
      const values = Object.fromEntries(swept.map((path, k) => [path, point.values[k]]));
      const stored = point.strategies.filter(({ runs }) => runs.some(Boolean));
      return stored.flatMap((strategy) =>
        rowsOf(strategy, point).map((row) => ({ ...values, strategy: strategy.label, ...row })),
      );
    }),
  });
  const byRun = (
    columns: string[],
    rowsOf: (run: RunResult) => CsvRow[],
    seen: typeof byRank = (strategy) => strategy,
  ): Table =>
    byStrategy(['replication', ...columns], (strategy) =>
      seen(strategy).runs.flatMap((run, replication) =>
        (run ? rowsOf(run) : []).map((row) => ({ replication, ...row })),
      ),
    );
  return {
    'runs.csv': byRun(results.metrics, ({ figures }) => [figures]),
    'summary.csv': byStrategy(ESTIMATE_COLUMNS, (strategy) =>
      metrics.map((metric) => estimateRow(strategy, metric, estimateOf(strategy, metric))),
    ),
    'comparison.csv': byStrategy(
      [
        'baseline',
        'metric',
        'n',
        'difference',
        'ci_low',
        'ci_high',
        'percent',
        'percent_ci_low',
        'percent_ci_high',
        'note',
      ],
      (strategy, { strategies: [baseline] }) =>
        (strategy === baseline ? [] : metrics).map((metric) => {
          const paired = differenceOf(strategy, baseline, metric);
          const { n, mean, low, high } = paired;
          const gain = hasPercent(metric) ? gainOver(strategy, baseline, metric) : undefined;
          const [percent, percent_ci_low, percent_ci_high] = [gain?.mean, gain?.low, gain?.high].map((share) =>
            typeof share === 'number' ? 100 * share : null,
          );
          const difference = { difference: mean, ci_low: low, ci_high: high };
          const note = noteOn(paired, strategy, baseline);
          return { baseline: baseline.label, metric, n, ...difference, percent, percent_ci_low, percent_ci_high, note };
        }),
    ),
    'populations.csv': byRun(POPULATION_COLUMNS, (run) => run.populations.map((totals) => populationRow(totals, run))),
    'population-summary.csv': byStrategy(['population', ...ESTIMATE_COLUMNS], (strategy) =>
      summaryRows(strategy, 'population', POPULATION_METRICS),
    ),
    'ranks.csv': byRun(
      ['rank', ...RANK_METRICS],
      (run) => run.populations.map((totals) => ({ rank: totals.population, ...populationRow(totals, run) })),
      byRank,
    ),
    'rank-summary.csv': byStrategy(['rank', ...ESTIMATE_COLUMNS], (strategy) =>
      summaryRows(byRank(strategy), 'rank', RANK_METRICS),
    ),
    'crossings.csv': crossingsTable(results),
    'timing.csv': byRun(
      ['wall_ms', 'solve_ms', 'epochs', 'solve_ms_per_epoch', 'runtime', 'solve_ms_p95', 'solve_ms_max'],
      ({ timing, runtime }) => [
        {
          ...timing,
          solve_ms_per_epoch: timing.solve_ms === null ? null : timing.solve_ms / timing.epochs,
          runtime: runtime && runtimeText(runtime),
        },
      ],
    ),
    'index.csv': byRun(['folder'], ({ name }) => [{ folder: `runs/${name}` }]),
  };
}
