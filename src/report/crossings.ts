import { crossingsOf, type CrossingGroup, type StrategyCrossing } from '../campaign/crossings.js';
import type { Located } from '../campaign/curve-crossing.js';
import type { Results } from '../campaign/results.js';
import { isOwn } from '../metrics/own.js';
import { isOutage, rowOf } from '../metrics/table.js';
import { asWritten, pointTitle } from '../scenario/sweep/titles.js';
import { keyTitle } from './figures/key-titles.js';

type Key = Results['manifest']['sweep'][number];
type ToShown = (value: number) => { value: number; unit?: string };

const MOST_GROUPS = 12;

/** A value with its interval in words, all rounded to the second significant digit of the half-width. */
function withInterval({ at, low, high }: Located, convert: ToShown): string {
  const { value, unit } = convert(at!);
  const [least, most] = [low, high].map((end) => (end === null ? null : convert(end).value));
  const half = least === null || most === null ? 0 : (most - least) / 2;
  const hasWidth = half > 1e-9 * Math.abs(value);
  const decimals = hasWidth ? Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(half)))) : 0;
  const shown = (size: number): string => (hasWidth ? size.toFixed(decimals) : String(+size.toPrecision(4)));
  const text = `${shown(value)}${unit ? ` ${unit}` : ''}`;
  if (least === null) return most === null ? text : `${text} (at most ${shown(most)})`;
  return most === null ? `${text} (at least ${shown(least)})` : `${text} (${shown(least)} to ${shown(most)})`;
}

function differenceShown(key: Key): ToShown {
  return (value) => (key.unit?.startsWith('dBm') ? { value, unit: 'dB' } : asWritten(value, key));
}

/** For a table: where a strategy crosses, and its difference from the first. */
export function crossingCells({ difference, ...located }: StrategyCrossing, key: Key, unit?: string): string[] {
  return [
    located.at === null ? '-' : withInterval(located, (value) => ({ ...asWritten(value, key), unit })),
    difference ? (difference.at === null ? '-' : withInterval(difference, differenceShown(key))) : '',
  ];
}

function versus(difference: Located, baseline: string, key: Key): string {
  const convert = differenceShown(key);
  const { at, low, high } = difference;
  const negated = (end: number | null): number | null => (end === null ? null : -end);
  const size = at! < 0 ? { at: -at!, low: negated(high), high: negated(low) } : difference;
  return at === 0
    ? `, the same as ${baseline}`
    : `, which is ${withInterval(size, convert)} ${at! < 0 ? 'less' : 'more'} than ${baseline}`;
}

function sentence(
  { label, difference, note, ...located }: StrategyCrossing,
  baseline: string,
  key: Key,
  unit?: string,
): string {
  if (located.at === null) return `For ${label} there is no number: ${note}.`;
  const compared = difference && difference.at !== null ? versus(difference, baseline, key) : '';
  const place = withInterval(located, (value) => ({ ...asWritten(value, key), unit }));
  return `For ${label} it is ${place}${compared}${note ? `; ${note}` : ''}.`;
}

function amountOf(metric: string, level: number, unit?: string): string {
  if (isOutage(metric)) return level >= 1e-3 ? `${+(level * 100).toPrecision(10)}%` : level.toExponential();
  if (unit !== 'bit/s' && unit !== 'bit/J') return unit ? `${level} ${unit}` : String(level);
  const thousands = [1e3, 1e6, 1e9].filter((least) => level >= least).length;
  return `${+(level / 1000 ** thousands).toPrecision(10)} ${['', 'k', 'M', 'G'][thousands]}${unit}`;
}

/** A crossing's level in words, such as "throughput of far is 1.5 Mbit/s". */
export function goalOf({ metric, population, level }: Pick<CrossingGroup, 'metric' | 'population' | 'level'>): string {
  const { noun = isOwn(metric) ? metric : metric.replaceAll('_', ' '), unit } = rowOf(metric);
  return `${noun}${population === undefined ? '' : ` of ${population}`} is ${amountOf(metric, level, unit)}`;
}

export function crossingSentences(results: Results): string[] {
  const { sweep } = results.manifest;
  const groups = crossingsOf(results);
  const lines = groups.slice(0, MOST_GROUPS).map((group) => {
    const keys = sweep.filter(({ path }) => Object.hasOwn(group.others, path));
    const where = pointTitle({ sweep: keys }, Object.values(group.others));
    const { words, unit } = keyTitle(results, 0);
    const sentences = group.strategies.map((strategy) => sentence(strategy, group.strategies[0].label, sweep[0], unit));
    return `${words} at which ${goalOf(group)}${where && `, with ${where}`}. ${sentences.join(' ')}`;
  });
  return groups.length > MOST_GROUPS ? [...lines, 'The other crossings are in crossings.csv.'] : lines;
}
