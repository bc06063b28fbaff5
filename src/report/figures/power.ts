import { mean } from 'simple-statistics';
import { estimateOf } from '../../campaign/estimates.js';
import type { RunResult } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { wattsToDbm } from '../../common/decibels.js';
import { estimate } from '../../metrics/interval.js';
import { pooledLevelSamples } from '../../metrics/pooled.js';
import { NO_LACK, NO_POWER, notesOn, notesOnMeasures, withNotes } from '../coverage.js';
import { heading, OUTAGE, samplingOf, type Measure } from '../wording.js';
import { lineChart, scatterChart } from './charts.js';
import { estimateColumns, intervalNote, pooledQuantiles, quantitative, type FigureMaker } from './figure.js';
import type { Spec } from './style.js';
import { logOutageAxis, powerScale, withAxisNote } from './value-axis.js';

function powerAxis(rows: CsvRow[], power: Measure): Spec {
  return quantitative('power_dbm_mean', heading(power), {
    zero: false,
    padding: 16,
    ...powerScale(rows, 'power_dbm_'),
  });
}

export const powerAndOutage: FigureMaker = ({ point, power, style }) => {
  const rows = point.strategies
    .map((strategy) => ({
      strategy: strategy.label,
      ...estimateColumns(estimateOf(strategy, power.metric), 1, 'power_dbm_'),
      ...estimateColumns(estimateOf(strategy, 'outage'), 100, 'outage_percent_'),
    }))
    .filter((row: Record<string, unknown>) => row.power_dbm_mean !== null);
  if (rows.length === 0) return undefined;
  const anyOutage = rows.some(
    (row: Record<string, unknown>) => Number(row.outage_percent_ci_high ?? row.outage_percent_mean) > 0,
  );
  const linear = quantitative(
    'outage_percent_mean',
    heading(OUTAGE),
    anyOutage ? { zero: true } : { domain: [-0.1, 1], nice: false },
  );
  const y = logOutageAxis(rows, [], 'outage_percent_') ?? { encoding: linear };
  return {
    name: 'power-and-outage',
    title: 'Power and outage',
    caption: withNotes(
      withAxisNote(
        `Lower left is better. Dropping users saves power, so read the two together. ${intervalNote([point])}`,
        y,
      ),
      notesOnMeasures(point.strategies, [power, OUTAGE]),
    ),
    rows,
    spec: scatterChart(rows, style, { encoding: powerAxis(rows, power) }, y),
  };
};

export const powerDistribution: FigureMaker = ({ point, style }) => {
  const rows = point.strategies.flatMap(({ label, runs }) =>
    pooledQuantiles(runs.flatMap((run) => run?.percentiles_w ?? []))
      .map(({ value, percent }) => ({ strategy: label, power_dbm: wattsToDbm(value), share_percent: percent }))
      .filter(({ power_dbm }) => power_dbm !== null),
  );
  if (new Set(rows.map(({ power_dbm }) => power_dbm)).size < 2) return undefined;
  const { samples: what, isSeries } = samplingOf(point);
  const y = quantitative('share_percent', `Share of ${what} at or below (%)`, { domain: [0, 100] });
  return {
    name: 'power-distribution',
    title: 'Distribution of power',
    caption: withNotes(
      `Over the ${isSeries || point.drops ? `${what} of all replications` : 'replications'}. Further left is better.`,
      notesOn(point.strategies, NO_LACK),
    ),
    rows,
    spec: lineChart(
      rows,
      style,
      { encoding: quantitative('power_dbm', 'Total power (dBm)') },
      { encoding: y },
      { sparse: true },
    ),
  };
};

export const powerAgainstTime: FigureMaker = ({ point, power, style }) => {
  const rows = point.strategies
    .filter((strategy) => estimateOf(strategy, power.metric).mean !== null)
    .filter(({ runs }) => runs.every((run) => run?.timing.solve_ms !== null))
    .map((strategy) => ({
      strategy: strategy.label,
      solve_ms_mean: Math.max(
        1e-4,
        mean(strategy.runs.flatMap((run) => (run ? [run.timing.solve_ms! / run.timing.epochs] : []))),
      ),
      ...estimateColumns(estimateOf(strategy, power.metric), 1, 'power_dbm_'),
    }));
  if (rows.length < 2) return undefined;
  const x = {
    ...quantitative('solve_ms_mean', `Solver time for one ${point.drops ? 'drop' : 'epoch'} (ms)`, {
      type: 'log',
      nice: true,
      padding: 8,
    }),
    axis: { tickCount: 4, format: '~g' },
  };
  return {
    name: 'power-against-solver-time',
    title: 'Power against solver time',
    caption: withNotes(
      'Wall time on the machine that did the runs. It includes working out the gains that a strategy reads.',
      notesOnMeasures(point.strategies, [power]),
    ),
    rows,
    spec: scatterChart(rows, style, { encoding: x }, { encoding: powerAxis(rows, power) }),
  };
};

const MOST_ITERATIONS_SHOWN = 300;

function lackOfDescent({ power_by_iteration_w: powers = [] }: RunResult): string | undefined {
  if (powers.length === 0) return 'with no iterations';
  return powers.every((power) => power > 0) ? undefined : NO_POWER;
}

export const convergence: FigureMaker = ({ point, style }) => {
  const rows = point.strategies.flatMap(({ label, runs }) => {
    const descents = runs.flatMap((run) => (run && !lackOfDescent(run) ? [run.power_by_iteration_w!] : []));
    const longest = Math.max(0, ...descents.map(({ length }) => length));
    const step = Math.ceil(longest / MOST_ITERATIONS_SHOWN);
    return Array.from({ length: longest > 1 ? Math.ceil((longest - 1) / step) + 1 : 0 }, (_, k) => {
      const iteration = Math.min(k * step, longest - 1);
      const pools = descents.map((powers) => ({ users: 1, values: [powers[Math.min(iteration, powers.length - 1)]] }));
      const levels = pooledLevelSamples(pools, 0.5);
      return { strategy: label, iteration, ...estimateColumns(estimate(levels)) };
    });
  });
  if (rows.length === 0) return undefined;
  const drawn = point.strategies.filter(({ label }) => rows.some(({ strategy }) => strategy === label));
  const x = {
    ...quantitative('iteration', 'Iteration (loops applied)', { zero: true }),
    axis: { tickMinStep: 1, tickCount: 6 },
  };
  return {
    name: 'convergence',
    title: 'Power against iteration',
    caption: withNotes(
      `At the first ${point.drops ? 'drop' : 'epoch'}, before margin and budget: the median over replications, each held at its last value.`,
      notesOn(drawn, lackOfDescent),
    ),
    rows,
    spec: lineChart(
      rows,
      style,
      { encoding: x },
      { encoding: quantitative('mean', 'Median power (dBm)') },
      { sparse: true },
    ),
  };
};
