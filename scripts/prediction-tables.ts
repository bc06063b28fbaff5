// The tables of the prediction studies in docs/mobility.md.
import { differenceOf, estimateOf, type PointResults, type Results } from '../src/campaign/results.js';
import type { Metric } from '../src/metrics/table.js';
import { isClairvoyant } from '../src/report/caveats.js';
import { number, plusMinus } from '../src/report/wording.js';
import { pointTitle } from '../src/scenario/sweep/titles.js';
import { table } from './markdown.js';

const TARGET = 0.01;
const DECIBELS = { scale: 1 };

/** The first entry's power, the others' paired differences from it, and everyone's outage. */
export function predictionTable({ manifest, points }: Results): string {
  const swept = manifest.sweep[0].path.split('.').at(-1) ?? '';
  const labels = points[0].strategies.map(
    (entry) => `\`${entry.label}\`${isClairvoyant(entry) ? ', clairvoyant' : ''}`,
  );
  const title = ({ values }: PointResults): string => pointTitle(manifest, values).replace(/[\w.]+ = /, '');
  const powers = points.map((point) => {
    const [first, ...others] = point.strategies;
    return [
      title(point),
      plusMinus(estimateOf(first, 'power_mean_dbm'), DECIBELS),
      ...others.map((other) => plusMinus(differenceOf(other, first, 'power_mean_dbm'), DECIBELS)),
    ];
  });
  const outages = points.map((point) => [
    title(point),
    ...point.strategies.map((_, k) => `${percent(point, k, 'outage_channel')} + ${percent(point, k, 'outage_budget')}`),
  ]);
  return [
    table([[swept, ...labels.map((label, k) => `${label} (${k === 0 ? 'dBm' : 'dB more'})`)], ...powers], 1),
    'Outage in %, `channel` + `budget`:',
    table([[swept, ...labels], ...outages], 1),
  ].join('\n\n');
}

function mean({ strategies }: PointResults, entry: number, metric: Metric): number {
  return estimateOf(strategies[entry], metric).mean ?? NaN;
}

function percent(point: PointResults, entry: number, metric: Metric): string {
  return number(100 * mean(point, entry, metric));
}

/** At each speed, what 1% `channel` outage takes: by one margin for all, and by `forecast-target`. */
export function reliabilityTable(margins: Results, prediction: Results): string {
  const rows = prediction.points.map((predicted) => {
    const [speed] = predicted.values;
    const [low, high] = margins.points.filter(({ values }) => values[1] === speed);
    const [above, below] = [low, high].map((point) => mean(point, 0, 'outage_channel'));
    if (!(above >= TARGET && below <= TARGET))
      throw new Error(`The margins at ${speed} m/s give outages of ${above} and ${below}, not on both sides of 1%`);
    // Outage falls about exponentially with the margin in dB.
    const share = Math.log(above / TARGET) / Math.log(above / below);
    const between = (of: (point: PointResults) => number): number => of(low) + share * (of(high) - of(low));
    const target = predicted.strategies.findIndex(({ label }) => label === 'forecast-target');
    const power = between((point) => mean(point, 0, 'power_mean_dbm'));
    const predictedPower = mean(predicted, target, 'power_mean_dbm');
    return [
      `${speed} m/s`,
      between(({ values }) => Number(values[0])).toFixed(1),
      power.toFixed(1),
      number(100 * between((point) => mean(point, 0, 'outage_budget'))),
      predictedPower.toFixed(1),
      number(100 * mean(predicted, target, 'outage_budget')),
      (power - predictedPower).toFixed(1),
    ];
  });
  const columns = (label: string): string[] => [`\`${label}\` (dBm)`, 'its `budget` outage (%)'];
  return table(
    [['speed', 'margin (dB)', ...columns('last-report'), ...columns('forecast-target'), 'saved (dB)'], ...rows],
    1,
  );
}
