// The main table, as the terminal and the page both show it.
import { isBefore04 } from '../campaign/store/manifest.js';
import { differenceOf, estimateOf, gainOver, hasSamples, haveSettled } from '../campaign/estimates.js';
import type { PointResults, Results, StrategyResults } from '../campaign/results.js';
import { listed } from '../common/words.js';
import { isClear } from '../metrics/interval.js';
import { isOwn } from '../metrics/own.js';
import { hasPercent } from '../metrics/table.js';
import { allStrategies, leadingMeasures, mainMeasures } from './aim.js';
import { coverage, isTie, missingReasonFor, noteMark, notesOnMeasures, over, reasonsOf } from './coverage.js';
import { plusMinus, ROUNDING } from './numbers.js';
import {
  secondaryPowerMeasures,
  CAUSES,
  DELAY,
  directionOf,
  FAILURES,
  FIFTH_PERCENTILE,
  inFittingUnit,
  INTERRUPTED,
  MEDIAN_POWER,
  PERCEIVED_P5,
  PERCENT,
  powerMeasure,
  SCHEDULED,
  SWITCHING_CAUSE,
  UTILISATION,
  type Measure,
} from './wording.js';

export const CLEAR_MARK = '†';
const MOST_LEADING = 3;

export interface TableColumn {
  measure: Measure;
  /** Whether the column holds the paired difference from the first strategy, and not the figure itself. */
  isDifference: boolean;
  /** Whether the paired difference is in percent of the first strategy's figure. */
  inPercent?: boolean;
  /** Whether the column is among the few that answer the scenario's question. */
  leads: boolean;
  title: string;
  unit: string;
}

/** The main table's columns. Each leading measure is followed by its difference, for a rate or delay in percent too. */
export function columnsOf(results: Results): TableColumn[] {
  const isCompared = results.points.some(({ strategies }) => strategies.length > 1);
  const power = powerMeasure(results);
  const leading = leadingMeasures(allStrategies(results), power);
  const withBeside = (measures: Measure[]): Measure[] =>
    measures.includes(power) ? [...measures, ...secondaryPowerMeasures(power)] : measures;
  return mainMeasures(results).flatMap((unfitted) => {
    const measure = inFittingUnit(unfitted, results.points);
    const isAmong = (measures: Measure[]): boolean => measures.some(({ metric }) => metric === measure.metric);
    const leads = isAmong(withBeside(leading.slice(0, MOST_LEADING)));
    const own = { measure, isDifference: false, leads, title: measure.title, unit: measure.unit };
    const difference = { ...own, isDifference: true, title: 'Difference', unit: measure.differenceUnit };
    const percent = { ...difference, inPercent: true, unit: '%' };
    if (!isCompared) return [own];
    // Where the median leads, the means have not settled, so their difference is not shown.
    if (isAmong(power === MEDIAN_POWER ? leading : withBeside(leading)))
      return hasPercent(measure.metric) ? [own, { ...difference, leads: false }, percent] : [own, difference];
    return isAmong([FIFTH_PERCENTILE, PERCEIVED_P5]) ? [own, percent] : [own];
  });
}

/** Filters the columns. A difference whose own figure is filtered out gets the measure's name in its title. */
export function someColumns(columns: TableColumn[], isKept: (column: TableColumn) => boolean): TableColumn[] {
  const kept = columns.filter(isKept);
  const isAlone = ({ measure }: TableColumn): boolean =>
    !kept.some((other) => other.measure === measure && !other.isDifference);
  return kept.map((column) => (isAlone(column) ? { ...column, title: `${column.measure.title} difference` } : column));
}

/** The columns, by index, in as many tables as it takes for each to fit. A figure and its differences stay together. */
export function inBlocks(columns: TableColumn[], fits: (block: number[]) => boolean): number[][] {
  const blocks: number[][] = [];
  for (const measure of new Set(columns.map((column) => column.measure))) {
    const own = [...columns.keys()].filter((k) => columns[k].measure === measure);
    const last = blocks.at(-1);
    if (last && fits([...last, ...own])) last.push(...own);
    else blocks.push(own);
  }
  return blocks;
}

function differenceCell(
  strategy: StrategyResults,
  baseline: StrategyResults,
  { measure, inPercent }: TableColumn,
): string {
  const difference = differenceOf(strategy, baseline, measure.metric);
  const isReal =
    isClear(difference) && !isTie(difference, measure) && Math.abs(difference.mean! * measure.scale) >= ROUNDING;
  const shown = inPercent ? gainOver(strategy, baseline, measure.metric) : difference;
  const text = plusMinus(shown, inPercent ? PERCENT : measure);
  const isUnbounded = shown.mean !== null && shown.high === null && difference.high !== null;
  const sign = difference.mean! > 0 && parseFloat(text) > 0 ? '+' : '';
  return `${sign}${text}${isUnbounded ? ' (unbounded)' : ''}${isReal ? ` ${CLEAR_MARK}` : ''}${over([strategy, baseline], measure.metric) && ' *'}`;
}

/** A column's text for each of a point's strategies. */
export function cellsOf({ strategies }: PointResults, column: TableColumn): string[] {
  const { measure, isDifference } = column;
  return strategies.map((strategy, k) => {
    if (isDifference) return k === 0 ? '' : differenceCell(strategy, strategies[0], column);
    return plusMinus(estimateOf(strategy, measure.metric), measure) + noteMark(strategy, measure);
  });
}

/** The note for each *. A difference has a note of its own if it rests on other runs than the figure beside it. */
export function tableNotes({ strategies }: PointResults, columns: TableColumn[]): string[] {
  const measuresOf = (wanted: boolean): Measure[] => [
    ...new Set(columns.filter(({ isDifference }) => isDifference === wanted).map(({ measure }) => measure)),
  ];
  const [baseline, ...others] = strategies;
  const onDifferences = others.flatMap((strategy) =>
    measuresOf(true).flatMap(({ metric, title }) => {
      const [paired, own] = [[strategy, baseline], [strategy]].map((of) =>
        coverage(reasonsOf(of, missingReasonFor(metric))),
      );
      return paired === own ? [] : [`${strategy.label}, difference in ${title.toLowerCase()}: ${paired}.`];
    }),
  );
  return [...notesOnMeasures(strategies, measuresOf(false)), ...onDifferences];
}

/** The strategies that differences are from. */
export function baselinesOf(points: PointResults[]): string[] {
  return [...new Set(points.map(({ strategies }) => strategies[0].label))];
}

/** The legend's sentence on why a mean power is marked as not settled, if one is. */
function onSettling(points: PointResults[]): string[] {
  const unsettled = points.flatMap(({ strategies }) => strategies).filter((one) => !haveSettled([one]));
  if (unsettled.length === 0) return [];
  const lead = powerMeasure({ points }) === MEDIAN_POWER ? 'the median leads' : 'nothing is ranked by it';
  return [
    unsettled.every(({ fade_limit_w }) => fade_limit_w === null)
      ? `With no limit on power, ever deeper fades keep the mean from settling, so ${lead}.`
      : `A mean that is not settled rests on too few of the deep fades that carry it, and may be far too low, so ${lead}.`,
  ];
}

export function legendOf({ points, manifest }: Results, columns: TableColumn[]): string[] {
  const baselines = baselinesOf(points);
  const baseline = baselines.length === 1 ? baselines[0] : 'the first strategy';
  const hasIntervals = points.some(hasSamples);
  const mark = hasIntervals ? `; ${CLEAR_MARK} marks a clear one, whose interval leaves out 0` : '';
  const { direction, senders } = directionOf(points);
  const own = columns.filter(({ measure }) => isOwn(measure.metric)).map(({ title }) => title);
  return [
    `This is the ${direction}: power is that sent by ${senders}.`,
    ...(columns.some(({ measure }) => measure === MEDIAN_POWER)
      ? ['Mean power is averaged in watts, and median power is over all replications together.', ...onSettling(points)]
      : []),
    ...(columns.some(({ isDifference }) => isDifference)
      ? [`A difference is from ${baseline}, paired by replication${mark}.`]
      : []),
    ...(columns.some(({ measure }) => measure === CAUSES[0])
      ? [
          `Unassigned, ${columns.some(({ measure }) => measure === SWITCHING_CAUSE) ? 'budget, channel and switching' : 'budget and channel'} are the causes of outage.`,
        ]
      : []),
    ...(columns.some(({ measure }) => measure === FAILURES)
      ? ['Failures is the share of the transport blocks sent that were not decoded.']
      : []),
    ...(columns.some(({ measure }) => measure === INTERRUPTED)
      ? ['Interrupted is the share of user-time in a pause.']
      : []),
    ...(columns.some(({ measure }) => measure.metric === FIFTH_PERCENTILE.metric)
      ? ['p5 is the fifth percentile over the users of all replications together.']
      : []),
    ...(columns.some(({ measure }) => measure === DELAY)
      ? [
          `Perceived throughput is a packet's size over its delay, and 0 if it is lost${isBefore04(manifest) ? '' : ', averaged for each user'}; delay is of the delivered ones. Their p5 and p95 are within each run.`,
        ]
      : []),
    ...(columns.some(({ measure }) => measure === UTILISATION)
      ? ['Utilisation is the share of channel-slots with a signal.']
      : []),
    ...(own.length > 0 ? [`${listed(own)}: the mean over the epochs of what a strategy reports.`] : []),
    ...(columns.some(({ measure }) => measure === SCHEDULED)
      ? ['Scheduled is the share of user-slots with a signal. A user who needs nothing and waits is not in outage.']
      : []),
  ];
}

/** A table as text, for any format. Each row starts with its label. A sole section has an empty `title`. */
export interface TextTable {
  columns: { title: string; unit?: string }[];
  sections: { title: string; rows: string[][] }[];
  notes: string[];
}
