// The tables of docs/findings/mobility.md whose stations predict.
import { differenceOf, estimateOf } from '../src/campaign/estimates.js';
import type { PointResults, Results, StrategyResults } from '../src/campaign/results.js';
import type { Metric } from '../src/metrics/table.js';
import { isClairvoyant } from '../src/report/caveats.js';
import { number, plusMinus, powerMeasure } from '../src/report/wording.js';
import { pointTitle } from '../src/scenario/sweep/titles.js';
import { table } from './markdown.js';
import { powerUnit } from './power-figure.js';

const TARGET = 0.01;

/** The first entry's power, the others' paired differences from it, and everyone's outage. */
export function predictionTable({ manifest, points }: Results): string {
  const power = powerMeasure({ points });
  const swept = manifest.sweep[0].path.split('.').at(-1) ?? '';
  const labels = points[0].strategies.map(
    (entry) => `\`${entry.label}\`${isClairvoyant(entry) ? ', clairvoyant' : ''}`,
  );
  const title = ({ values }: PointResults): string => pointTitle(manifest, values).replace(/[\w.]+ = /, '');
  const powers = points.map((point) => {
    const [first, ...others] = point.strategies;
    return [
      title(point),
      plusMinus(estimateOf(first, power.metric), power),
      ...others.map((other) => plusMinus(differenceOf(other, first, power.metric), power)),
    ];
  });
  const outages = points.map((point) => [
    title(point),
    ...point.strategies.map((_, k) => `${percent(point, k, 'outage_channel')} + ${percent(point, k, 'outage_budget')}`),
  ]);
  return [
    table([[swept, ...labels.map((label, k) => `${label} (${k === 0 ? powerUnit(power) : 'dB more'})`)], ...powers], 1),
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
  const power = powerMeasure({ points: [...margins.points, ...prediction.points] });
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
    const marginPower = between((point) => mean(point, 0, power.metric));
    const predictedPower = mean(predicted, target, power.metric);
    return [
      `${speed} m/s`,
      between(({ values }) => Number(values[0])).toFixed(1),
      marginPower.toFixed(1),
      number(100 * between((point) => mean(point, 0, 'outage_budget'))),
      predictedPower.toFixed(1),
      number(100 * mean(predicted, target, 'outage_budget')),
      (marginPower - predictedPower).toFixed(1),
    ];
  });
  const columns = (label: string): string[] => [`\`${label}\` (${powerUnit(power)})`, 'its `budget` outage (%)'];
  return table(
    [['speed', 'margin (dB)', ...columns('last-report'), ...columns('forecast-target'), 'saved (dB)'], ...rows],
    1,
  );
}

const OUTAGE_LIMITS = [0.02, 0.05, 0.1];

/** At each speed, the epoch and `move_cost` that need least power within each limit on the whole outage. */
export function switchingTable({ points }: Results): string {
  const power = powerMeasure({ points });
  const meanOf = (entry: StrategyResults, metric: Metric): number => estimateOf(entry, metric).mean ?? NaN;
  const rows = [...new Set(points.map(({ values }) => values[0]))].flatMap((speed) => {
    const choices = points
      .filter(({ values }) => values[0] === speed)
      .flatMap(({ values, strategies }) =>
        strategies.map((entry) => ({ epoch: `${1000 * Number(values[1])} ms`, entry })),
      )
      .sort((a, b) => meanOf(a.entry, power.metric) - meanOf(b.entry, power.metric));
    return OUTAGE_LIMITS.map((limit) => {
      const within = choices.filter(({ entry }) => meanOf(entry, 'outage') <= limit);
      const [{ epoch, entry }, free] = [within[0], within.find((choice) => choice.entry.label === 'cost-0')];
      return [
        `${speed} m/s`,
        `${100 * limit}`,
        epoch,
        entry.label.replace('cost-', ''),
        plusMinus(estimateOf(entry, power.metric), power),
        number(100 * meanOf(entry, 'outage')),
        !free
          ? 'none'
          : free.entry === entry
            ? 'the same'
            : `${plusMinus(differenceOf(free.entry, entry, power.metric), power)}, at ${free.epoch}`,
      ];
    });
  });
  const header = [
    'speed',
    'outage allowed (%)',
    'epoch',
    '`move_cost`',
    `${power.title.toLowerCase()} (dBm)`,
    'outage (%)',
    'best with no `move_cost` (dB more)',
  ];
  return table([header, ...rows], 1);
}

/** The first solver's power, and the others' paired differences from it, at each set of delays and each speed. */
export function delayTable({ points }: Results): string {
  const power = powerMeasure({ points });
  const [first, ...others] = points[0].strategies.map(({ label }) => `\`${label}\``);
  const rows = points.map((point) => {
    const { values, strategies } = point;
    return [
      `${strategies.map(({ decision_delay_s = 0 }) => 1000 * decision_delay_s).join(', ')} ms`,
      `${values.at(-1)} m/s`,
      plusMinus(estimateOf(strategies[0], power.metric), power),
      ...strategies.slice(1).map((other) => plusMinus(differenceOf(other, strategies[0], power.metric), power)),
      strategies.map((_, k) => percent(point, k, 'outage')).join(', '),
    ];
  });
  return table(
    [
      [
        'delays',
        'speed',
        `${first} (${powerUnit(power)})`,
        ...others.map((label) => `${label} (dB more)`),
        'outages (%)',
      ],
      ...rows,
    ],
    2,
  );
}
