// The tables of docs/findings/worth-it.md.
import { estimateOf, gainOver } from '../src/campaign/estimates.js';
import type { PointResults, Results, StrategyResults } from '../src/campaign/results.js';
import {
  DELAY,
  FAILURES,
  FIFTH_PERCENTILE,
  OVER_THERMAL,
  PERCEIVED,
  PERCEIVED_P5,
  PERCENT,
  plusMinus,
  THROUGHPUT,
  UTILISATION,
  type Measure,
} from '../src/report/wording.js';
import { table } from './markdown.js';

function figure(strategy: StrategyResults, measure: Measure): string {
  return plusMinus(estimateOf(strategy, measure.metric), measure);
}

function gain(strategy: StrategyResults, baseline: StrategyResults, { metric }: Measure): string {
  return plusMinus(gainOver(strategy, baseline, metric), PERCENT);
}

function entry({ strategies }: PointResults, label: string): StrategyResults {
  return strategies.find((strategy) => strategy.label === label)!;
}

/** For walkers and drivers, on subbands and on the whole band: OFDMA's figures, and what pairs gain. */
function fullBuffers({ points }: Results): string {
  const [walkers, drivers] = [points.slice(0, 2), points.slice(2)];
  const rows = (measure: Measure): string[][] =>
    Object.entries({ walkers, drivers }).flatMap(([users, [ideal, residual]]) =>
      [
        ['subbands', 'ofdma', 'noma-best-split', 'noma-ftpa'],
        ['whole band', 'ofdma-wideband', 'noma-wideband'],
      ].map(([band, alone, best, ftpa]) => [
        `${users}, ${band}`,
        figure(entry(ideal, alone), measure),
        ...[ideal, residual].map((point) => gain(entry(point, best), entry(point, alone), measure)),
        ftpa ? gain(entry(ideal, ftpa), entry(ideal, alone), measure) : '',
      ]),
    );
  const gains = ['best split (%)', 'the same, 1% residual (%)', 'FTPA (%)'];
  return [
    table([['total throughput', `OFDMA (${THROUGHPUT.unit})`, ...gains], ...rows(THROUGHPUT)], 1),
    table([['fifth percentile', `OFDMA (${FIFTH_PERCENTILE.unit})`, ...gains], ...rows(FIFTH_PERCENTILE)], 1),
  ].join('\n\n');
}

function downloads({ points }: Results): string {
  const rows = points.map((point) => {
    const [alone, best] = [entry(point, 'ofdma'), entry(point, 'noma-best-split')];
    return [
      String(point.values[0]),
      ...[UTILISATION, DELAY, PERCEIVED].map((measure) => figure(alone, measure)),
      ...[PERCEIVED, PERCEIVED_P5].map((measure) => gain(best, alone, measure)),
    ];
  });
  const ofdma = ['utilisation (%)', 'mean delay (ms)', `throughput (${PERCEIVED.unit})`];
  return table([['files a second', ...ofdma, 'gain in the mean (%)', 'at the fifth percentile (%)'], ...rows], 1);
}

/** Both sides at each target, and then NOMA's gain with each at its greatest product of total and fifth percentile. */
function uplink({ points }: Results): string {
  const measures = [THROUGHPUT, FIFTH_PERCENTILE, OVER_THERMAL];
  const targetOf = ({ values }: PointResults): string => `${Number(values[0]).toFixed(0)} dBm`;
  const rows = points.map((point) => [
    targetOf(point),
    ...measures.flatMap((measure) => point.strategies.map((strategy) => figure(strategy, measure))),
  ]);
  const header = ['total (Mbit/s)', 'fifth percentile (kbit/s)', 'over thermal (dB)'].flatMap((what) => [
    `OFDMA: ${what}`,
    'NOMA',
  ]);
  const [alone, paired] = [0, 1].map((side) => {
    const scoreOf = ({ strategies }: PointResults): number =>
      [THROUGHPUT, FIFTH_PERCENTILE].reduce(
        (score, { metric }) => score * estimateOf(strategies[side], metric).mean!,
        1,
      );
    return points.reduce((best, point) => (scoreOf(point) > scoreOf(best) ? point : best));
  });
  const [total, edge] = measures.map((measure) => gain(paired.strategies[1], alone.strategies[0], measure));
  const best = [`OFDMA at ${targetOf(alone)}, NOMA at ${targetOf(paired)}`, total, edge];
  return [
    table([['target', ...header], ...rows], 1),
    table([['each at its best target', 'gain in the total (%)', 'at the fifth percentile (%)'], best], 1),
  ].join('\n\n');
}

/** Each entry's total and fifth percentile by speed, and the failures of the last entry. */
function filteredReports({ points }: Results): string {
  const labels = points[0].strategies.map(({ label }) => `\`${label}\``);
  const rows = points.map(({ values, strategies }) => [
    (3.6 * Number(values[0])).toFixed(0),
    ...[THROUGHPUT, FIFTH_PERCENTILE].flatMap((measure) => strategies.map((strategy) => figure(strategy, measure))),
    figure(strategies.at(-1)!, FAILURES),
  ]);
  const header = ['total (Mbit/s)', 'fifth percentile (kbit/s)'].flatMap((what) =>
    labels.with(0, `${what}: ${labels[0]}`),
  );
  return table([['km/h', ...header, `failures (%): ${labels.at(-1)}`], ...rows], 1);
}

export const WORTH_IT_TABLES: Record<string, (results: Results) => string> = {
  'network-filtered-reports': filteredReports,
  'network-worth-it': fullBuffers,
  'network-worth-it-downloads': downloads,
  'network-worth-it-uplink': uplink,
};
