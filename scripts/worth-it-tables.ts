// The tables of docs/findings/worth-it.md.
import { estimateOf, gainOver } from '../src/campaign/estimates.js';
import type { PointResults, Results } from '../src/campaign/results.js';
import {
  DELAY,
  FIFTH_PERCENTILE,
  LOSS,
  PERCEIVED,
  PERCEIVED_P5,
  PERCENT,
  plusMinus,
  THROUGHPUT,
  UTILISATION,
  type Measure,
} from '../src/report/wording.js';
import { table } from './markdown.js';

const MBITS = { unit: 'Mbit/s', scale: 1e-6 };

/** The first entry's figure, and each other's gain over it. */
function row(load: string, what: string, { strategies: [first, ...others] }: PointResults, measure: Measure): string[] {
  const gains = others.map((other) => plusMinus(gainOver(other, first, measure.metric), PERCENT));
  return [load, what, plusMinus(estimateOf(first, measure.metric), measure), ...gains];
}

export function worthItTables({ points }: Results): string {
  const [first, ...others] = points[0].strategies.map(({ label }) => `\`${label}\``);
  const loadOf = ({ values, strategies }: PointResults): string =>
    strategies[0].packets ? `${values[0]} files a second` : 'full buffers';
  const gains = points.flatMap((point) => {
    const [mean, p5] = point.strategies[0].packets ? [PERCEIVED, PERCEIVED_P5] : [THROUGHPUT, FIFTH_PERCENTILE];
    return [
      row(loadOf(point), mean === THROUGHPUT ? 'total' : 'mean', point, mean),
      row('', 'fifth percentile', point, { ...p5, ...MBITS }),
    ];
  });
  const loads = points
    .filter(({ strategies }) => strategies[0].packets)
    .map((point) => [
      loadOf(point),
      ...[UTILISATION, DELAY, LOSS].map((measure) =>
        plusMinus(estimateOf(point.strategies[0], measure.metric), measure),
      ),
    ]);
  return [
    table([['load', 'throughput', `${first} (Mbit/s)`, ...others.map((label) => `gain of ${label} (%)`)], ...gains], 2),
    table([[`load, under ${first}`, 'utilisation (%)', 'mean delay (ms)', 'files lost (%)'], ...loads], 1),
  ].join('\n\n');
}
