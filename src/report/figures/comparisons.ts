import { estimateOf } from '../../campaign/results.js';
import { populationRow } from '../../campaign/store/columns.js';
import { estimate } from '../../metrics/interval.js';
import { GAP, heading, MOVES, OUTAGE, type Measure } from '../wording.js';
import { dotChart } from './charts.js';
import { estimateColumns, type FigureMaker } from './figure.js';
import { hasOutage } from './outage.js';

function byStrategy(name: string, measure: Measure, caption: string): FigureMaker {
  return ({ point, style }) => {
    const estimates = point.strategies.map((strategy) => ({
      strategy: strategy.label,
      of: estimateOf(strategy, measure.metric),
    }));
    if (!estimates.some(({ of }) => of.mean)) return undefined;
    const rows = estimates
      .filter(({ of }) => of.n > 0)
      .map(({ strategy, of }) => ({ strategy, ...estimateColumns(of, measure.scale) }));
    return { name, title: measure.title, caption, rows, spec: dotChart(rows, style, heading(measure), true) };
  };
}

export const channelChanges = byStrategy(
  'channel-changes',
  MOVES,
  'Over all users. Each change costs signalling, which is not simulated.',
);
export const gapToBound = byStrategy(
  'gap-to-bound',
  GAP,
  'At the epochs, on the known gains: how much more power than any grouping must need.',
);

function byPopulation(
  name: string,
  column: string,
  title: string,
  unit: string,
  scale: number,
  caption: string,
): FigureMaker {
  return ({ point, style }) => {
    const rows = point.strategies.flatMap(({ label, runs }) => {
      const stored = runs.filter((run) => run !== undefined);
      return (stored.at(0)?.populations ?? []).flatMap(({ population }, k) => {
        const values = estimate(stored.map((run) => populationRow(run.populations[k], run)[column] as number | null));
        return values.n > 0 ? [{ strategy: label, population, ...estimateColumns(values, scale) }] : [];
      });
    });
    if (new Set(rows.map(({ population }) => population)).size < 2) return undefined;
    const spec = dotChart(rows, style, `${title} (${unit})`, unit === '%', {
      field: 'population',
      title: 'Population',
    });
    return { name, title: `${title} by population`, caption, rows, spec };
  };
}

const outageOfEach = byPopulation(
  'outage-by-population',
  'outage',
  OUTAGE.title,
  '%',
  100,
  "The share of each population's user-slots that were not served.",
);

export const outageByPopulation: FigureMaker = (subject) =>
  hasOutage(subject.point) ? outageOfEach(subject) : undefined;
export const powerByPopulation = byPopulation(
  'power-by-population',
  'power_mean_dbm',
  'Mean power',
  'dBm',
  1,
  "What was sent to each population's users.",
);
