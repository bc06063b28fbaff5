import type { CsvRow } from '../../campaign/store/csv.js';
import { heading, type Measure } from '../wording.js';
import { quantitative } from './figure.js';
import type { Spec } from './style.js';

/** How the estimates in a figure's rows are drawn along one axis. */
export interface ValueAxis {
  /** The encoding of the mean. Its field ends in `mean`, and the interval's fields end in `ci_low` and `ci_high`. */
  encoding: Spec;
  /** The transforms that compute the encoding's fields, where the rows lack them. */
  transform?: Spec[];
  /** The field that places the rows with no outage, if a log axis has any. */
  bound?: string;
  /** The field that is 0 in the rows that are set apart. No line crosses the break. */
  apart?: string;
  /** Levels to draw as lines, in the axis's own numbers. */
  levels?: number[];
  /** A sentence about the axis, for the caption. */
  note?: string;
}

/** Outage gets a log axis where its largest value is more than this many times its smallest. */
const LOG_FROM_RATIO = 30;
const MOST_DECADES_WITH_MINOR_LINES = 6;
const BIT_PREFIXES = ['', 'k', 'M', 'G'];

function positive(rows: CsvRow[], field: string): number[] {
  return rows.map((row) => Number(row[field])).filter((value) => value > 0);
}

function ends(values: number[]): [number, number] {
  return values.reduce(
    ([least, most], value) => [Math.min(least, value), Math.max(most, value)],
    [Infinity, -Infinity],
  );
}

/** A linear axis. A unit in bits takes a prefix that suits the values, as a channel may be 1 Hz or 100 MHz wide. */
export function linearAxis(
  field: string,
  rows: CsvRow[],
  { title, unit }: Pick<Measure, 'title' | 'unit'>,
  scale: Spec,
): Spec {
  const own = /^([kM])(bit\/[sJ])$/.exec(unit);
  const [, most] = ends(rows.map((row) => Math.abs(Number(row[field]))));
  if (!own || !(most > 0)) return quantitative(field, heading({ title, unit }), scale);
  const written = BIT_PREFIXES.indexOf(own[1]);
  const shown = Math.min(3, Math.max(0, written + Math.floor(Math.log10(most) / 3)));
  return {
    ...quantitative(field, `${title} (${BIT_PREFIXES[shown]}${own[2]})`, scale),
    axis: { tickCount: 6, labelExpr: `format(datum.value * ${1000 ** (written - shown)}, '.6~r')` },
  };
}

/**
 * A log axis of outage probability, for rows in percent. Undefined unless the values span decades or `isAsked`. Any
 * `levels` ask for the axis, since crossings of outage are interpolated on it.
 */
export function logOutageAxis(
  rows: CsvRow[],
  levels: number[] = [],
  prefix: string = '',
  isAsked: boolean = levels.length > 0,
): ValueAxis | undefined {
  const [mean, low, high] = ['mean', 'ci_low', 'ci_high'].map((column) => prefix + column);
  const seen = positive(rows, mean);
  const [least, most] = ends(seen);
  if (!(most > (isAsked ? 0 : LOG_FROM_RATIO * least))) return undefined;
  const unseen = rows.filter((row) => row[mean] === 0);
  const isUnbounded = unseen.some((row) => row[high] === null);
  const shown = ends([...[...seen, ...positive(rows, high)].map((percent) => percent / 100), ...levels]);
  // The room below the lowest point is for its interval or its arrow.
  const first = Math.floor(Math.log10(shown[0] / (unseen.length > 0 ? 2 : 1.2)));
  const last = Math.ceil(Math.log10(shown[1]) - 1e-9);
  const foot = Number(`1e${first}`);
  const steps = last - first > MOST_DECADES_WITH_MINOR_LINES ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const decades = Array.from({ length: last - first }, (_, k) => steps.map((step) => Number(`${step}e${first + k}`)));
  const exponent = 'log(datum.value) / LN10';
  const isDecade = `abs(${exponent} - round(${exponent})) < 1e-6`;
  const ifSeen = (value: string): string => `datum.${mean} > 0 ? ${value} : null`;
  return {
    encoding: {
      ...quantitative('log_mean', 'Outage probability', { type: 'log', domain: [foot, 10 ** last], nice: false }),
      axis: {
        values: [...decades.flat(), 10 ** last],
        labelExpr: `${isDecade} ? '10^' + round(${exponent}) : ''`,
        labelOverlap: false,
        gridColor: { condition: { test: isDecade, value: '#d4d4d4' }, value: '#f0f0f0' },
        tickSize: { condition: { test: isDecade, value: 5 }, value: 2 },
      },
    },
    transform: [
      { as: 'log_mean', calculate: ifSeen(`datum.${mean} / 100`) },
      { as: 'log_ci_low', calculate: ifSeen(`(isValid(datum.${low}) ? max(datum.${low} / 100, ${foot}) : null)`) },
      { as: 'log_ci_high', calculate: ifSeen(`datum.${high} / 100`) },
      {
        as: 'log_bound',
        calculate: `datum.${mean} > 0 ? null : isValid(datum.${high}) ? datum.${high} / 100 : ${foot}`,
      },
    ],
    bound: unseen.length > 0 ? 'log_bound' : undefined,
    levels,
    note:
      unseen.length > 0
        ? `A hollow marker means that no outage was seen: it stands at the 95% upper bound${isUnbounded ? ', or at the end of the axis where one replication gives none' : ''}.`
        : undefined,
  };
}

/** Ticks that enclose `least` to `most`: 1, 2 and 5 times each power of ten, or only the powers over many decades. */
function logTicks(least: number, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const steps = most / least > 300 ? [1] : [1, 2, 5];
  const all = Array.from({ length: last - first + 1 }, (_, k) =>
    steps.map((step) => Number(`${step}e${first + k}`)),
  ).flat();
  return all.slice(
    Math.max(
      0,
      all.findLastIndex((tick) => tick <= least),
    ),
    all.findIndex((tick) => tick >= most) + 1 || undefined,
  );
}

/** The part of a log axis that goes to setting 0 apart. */
const GAP_FOR_ZERO = 0.22;

/**
 * A log axis for a field that is never negative, and is positive in some row. 0 has a place of its own, beyond a break,
 * and no interval. If the field ends in `mean`, its interval is drawn too. `ticks` replace the round numbers.
 */
export function logAxis(rows: CsvRow[], field: string, title: string, ticks?: number[]): ValueAxis {
  const [low, high] = ['ci_low', 'ci_high'].map((column) => field.replace(/mean$/, column));
  const hasZero = rows.some((row) => row[field] === 0);
  const [lowest, highest] = ends([
    ...positive(rows, field),
    ...positive(
      rows.filter((row) => row[field] !== 0),
      high,
    ),
  ]);
  const values = ticks?.filter((tick) => tick > 0) ?? logTicks(lowest, highest);
  const [least, most] = ends([lowest, highest, ...values]);
  const gap = Math.max(1.5, (most / least) ** GAP_FOR_ZERO);
  const [zero, foot] = [least / gap, least / gap ** 0.25];
  const format = most >= 1e6 ? '~s' : least < 1e-5 ? '~e' : '.6~r';
  const seen = (value: string): string => `datum.${field} > 0 && isValid(datum.${low}) ? ${value} : null`;
  return {
    encoding: {
      ...quantitative(`log_${field}`, title, {
        type: 'log',
        domain: [hasZero ? zero : foot, most],
        nice: false,
        padding: 12,
      }),
      axis: {
        values: hasZero ? [zero, least / Math.sqrt(gap), ...values] : values,
        labelExpr: `datum.value <= ${zero} ? '0' : datum.value < ${foot} ? '//' : format(datum.value, '${format}')`,
        ...(hasZero && { labelSeparation: 1 }),
      },
    },
    transform: [
      { as: `log_${field}`, calculate: `datum.${field} > 0 ? datum.${field} : ${zero}` },
      ...(low === field
        ? []
        : [
            { as: `log_${low}`, calculate: seen(`max(datum.${low}, ${foot})`) },
            { as: `log_${high}`, calculate: seen(`datum.${high}`) },
          ]),
    ],
    apart: hasZero ? field : undefined,
    note: hasZero ? 'The axis is logarithmic, with 0 set apart.' : undefined,
  };
}

/** A power is shown over at least 1 dB, or a budget that is always spent would show its rounding errors. */
export function powerScale(rows: CsvRow[], prefix: string = ''): Spec {
  const columns = ['mean', 'ci_low', 'ci_high'].map((column) => prefix + column);
  const [least, most] = ends(rows.flatMap((row) => columns.map((column) => Number(row[column] ?? row[columns[0]]))));
  return most - least < 1 ? { domain: [(least + most - 1) / 2, (least + most + 1) / 2] } : {};
}

/** The axis for the `mean` of a measure, on a linear scale. `levels` are in the metric's own unit. */
export function plainAxis(
  rows: CsvRow[],
  measure: Measure,
  zero: boolean,
  levels: number[] = [],
  prefix: string = '',
): ValueAxis {
  const { title, unit } = measure;
  const scale = {
    zero,
    ...(zero ? {} : { padding: 8 }),
    ...(unit === 'dBm' ? powerScale([...rows, ...levels.map((mean) => ({ [`${prefix}mean`]: mean }))], prefix) : {}),
  };
  return {
    encoding: linearAxis(
      `${prefix}mean`,
      rows,
      { title: title.replace(/^p5(?= throughput)/, '5th-percentile'), unit },
      scale,
    ),
    levels: levels.map((level) => level * measure.scale),
  };
}

/** The axis for the `mean` of a measure: logarithmic for an outage where that suits, and otherwise linear. */
export function valueAxis(rows: CsvRow[], measure: Measure, zero: boolean, levels: number[] = []): ValueAxis {
  return (
    (measure.metric === 'outage' ? logOutageAxis(rows, levels) : undefined) ?? plainAxis(rows, measure, zero, levels)
  );
}

/** The axis for a difference from the first strategy, with a line at 0. */
export function differenceAxis(rows: CsvRow[], measure: Measure): ValueAxis {
  const unit = measure.differenceUnit === 'points' ? 'percentage points' : measure.differenceUnit;
  const title = `${measure.title} difference`;
  return { encoding: linearAxis('mean', rows, { title, unit }, { zero: true, padding: 8 }), levels: [0] };
}

export function withAxisNote(caption: string, ...axes: ValueAxis[]): string {
  return [caption, ...new Set(axes.flatMap(({ note }) => note ?? []))].join(' ');
}
