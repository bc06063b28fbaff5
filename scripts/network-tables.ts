// The tables of docs/findings/interference.md.
import { differenceOf, estimateOf } from '../src/campaign/estimates.js';
import type { Results } from '../src/campaign/results.js';
import {
  FIFTH_PERCENTILE,
  HANDOVER_FAILURES,
  HANDOVERS,
  inFittingUnit,
  MEDIAN_POWER,
  OUTAGE,
  PING_PONG,
  plusMinus,
  powerMeasure,
  SWITCHING_CAUSE,
  THROUGHPUT,
  type Measure,
} from '../src/report/wording.js';
import { pointTitle } from '../src/scenario/sweep/titles.js';
import { table } from './markdown.js';

function valuesOf({ manifest, points }: Results): string[] {
  return points.map(({ values }) => pointTitle(manifest, values).replace(/[\w.]+ = /g, ''));
}

function pricingTable(results: Results): string {
  const median = MEDIAN_POWER;
  const rows = results.points.flatMap(({ strategies }, p) =>
    strategies.map((strategy, k) => [
      k === 0 ? `rates 0.5 to ${valuesOf(results)[p]}` : '',
      `\`${strategy.label}\``,
      ...[median, OUTAGE].map((measure) => plusMinus(estimateOf(strategy, measure.metric), measure)),
      k === 0 ? '' : plusMinus(differenceOf(strategy, strategies[0], median.metric), median),
    ]),
  );
  return table([['', 'entry', 'median power (dBm)', 'outage (%)', 'paired difference (dB)'], ...rows], 2);
}

function raceTable(results: Results): string {
  const [{ points }, power] = [results, powerMeasure(results)];
  const rows = points[0].strategies.map(({ label }, k) => [
    `\`${label}\``,
    ...points.map(({ strategies }) =>
      [power, OUTAGE].map((measure) => plusMinus(estimateOf(strategies[k], measure.metric), measure)).join('<br>'),
    ),
  ]);
  return table([[`${power.title.toLowerCase()} (dBm)<br>outage (%)`, ...valuesOf(results)], ...rows], 1);
}

function handoverTable(results: Results): string {
  const measures = [HANDOVERS, PING_PONG, HANDOVER_FAILURES, OUTAGE, SWITCHING_CAUSE, powerMeasure(results)];
  const rows = results.points.map(({ strategies: [only] }, p) => [
    valuesOf(results)[p],
    ...measures.map((measure) => plusMinus(estimateOf(only, measure.metric), measure)),
  ]);
  return table(
    [
      ['speed, offset, time to trigger', ...measures.map(({ title, unit }) => `${title.toLowerCase()} (${unit})`)],
      ...rows,
    ],
    1,
  );
}

/** Each point less the first, in which every link fades. The points share their worlds, so the differences are paired. */
function fadingTable(results: Results): string {
  const [all, ...others] = results.points;
  const figures: [entry: number, Measure][] = [
    [0, powerMeasure(results)],
    [0, OUTAGE],
    [1, THROUGHPUT],
    [1, inFittingUnit(FIFTH_PERCENTILE, results.points)],
  ];
  const rows = figures.map(([entry, measure]) => [
    `\`${all.strategies[entry].label}\`: ${measure.title.toLowerCase()} (${measure.unit})`,
    plusMinus(estimateOf(all.strategies[entry], measure.metric), measure),
    ...others.map(({ strategies }) =>
      plusMinus(differenceOf(strategies[entry], all.strategies[entry], measure.metric), measure),
    ),
  ]);
  return table(
    [
      [
        '',
        '`all`',
        ...valuesOf(results)
          .slice(1)
          .map((count) => `error of ${count}`),
      ],
      ...rows,
    ],
    1,
  );
}

export const NETWORK_TABLES: Record<string, (results: Results) => string> = {
  'network-interference': raceTable,
  'network-faded-interferers': fadingTable,
  'network-handover': handoverTable,
  'network-pricing': pricingTable,
};
