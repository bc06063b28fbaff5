import { estimateOf, type RunResult } from '../../campaign/results.js';
import { populationRow } from '../../campaign/store/columns.js';
import { estimate, shareEstimate } from '../../metrics/interval.js';
import { lackOf, NO_POWER, NO_USERS, notesOn, withNotes } from '../coverage.js';
import {
  ENERGY_EFFICIENCY,
  FAIRNESS,
  FIFTH_PERCENTILE,
  GAP,
  heading,
  MOVES,
  OUTAGE,
  THROUGHPUT,
  type Measure,
} from '../wording.js';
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
    return {
      name,
      title: measure.title,
      caption: withNotes(caption, notesOn(point.strategies, lackOf(measure.metric))),
      rows,
      spec: dotChart(rows, style, heading(measure), measure.unit !== 'dBm'),
    };
  };
}

export const throughput = byStrategy('throughput', THROUGHPUT, 'Of the whole cell: all that its users decoded.');
export const powerByStrategy: FigureMaker = (subject) =>
  byStrategy('power', subject.power, 'Read it with the throughput, which more power can buy.')(subject);
export const outage = byStrategy('outage', OUTAGE, 'The share of the user-slots that were not served.');
export const ratesAchieved = [
  byStrategy('throughput-p5', FIFTH_PERCENTILE, "The fifth percentile of the users' mean throughputs."),
  byStrategy('throughput-fairness', FAIRNESS, "Over the users' mean throughputs: 1 if all are equal."),
  byStrategy('energy-efficiency', ENERGY_EFFICIENCY, 'Throughput over the power sent plus the circuit power.'),
];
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
    const names = (point.strategies.flatMap(({ runs }) => runs).find(Boolean)?.populations ?? []).map(
      ({ population }) => population,
    );
    const valueIn = (run: RunResult, k: number): number | null =>
      populationRow(run.populations[k], run)[column] as number | null;
    const rows = point.strategies.flatMap(({ label, runs }) => {
      const stored = runs.filter((run) => run !== undefined);
      return names.flatMap((population, k) => {
        const values =
          unit === '%'
            ? shareEstimate(stored.map((run) => ({ value: valueIn(run, k), trials: run.populations[k].users })))
            : estimate(stored.map((run) => valueIn(run, k)));
        return values.n > 0 ? [{ strategy: label, population, ...estimateColumns(values, scale) }] : [];
      });
    });
    const notes = names.flatMap((population, k) =>
      notesOn(
        point.strategies,
        (run) => (valueIn(run, k) !== null ? undefined : run.populations[k].users > 0 ? NO_POWER : NO_USERS),
        population,
      ),
    );
    if (new Set(rows.map(({ population }) => population)).size < 2) return undefined;
    const spec = dotChart(rows, style, `${title} (${unit})`, unit === '%', {
      field: 'population',
      title: 'Population',
    });
    return { name, title: `${title} by population`, caption: withNotes(caption, notes), rows, spec };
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
