// An interval has two significant digits, and its value ends at the same place (JCGM 100:2008, section 7.2.6).
import { NOT_SETTLED, type Estimate } from '../metrics/interval.js';

/** How a metric's values become the numbers that people read. */
export interface Scaling {
  /** The factor from the metric's own unit to the one that is shown. */
  scale: number;
  /** Values nearer to 0 than this, in the unit that is shown, are shown as 0. */
  noise?: number;
}

/** Anything smaller is rounding error. */
export const ROUNDING = 1e-9;
/** Outside these sizes, a value is written with a power of ten. */
const [SMALLEST_PLAIN, LARGEST_PLAIN] = [1e-4, 1e7];
/** From this size on, a value is shown without decimals. */
const WHOLE = 1000;

/** Formats a value that has no interval: with two decimals, or two significant digits if it is small. */
export function number(value: number, noise: number = ROUNDING): string {
  const size = Math.abs(value);
  if (size >= WHOLE) return value.toFixed(0);
  if (size >= 0.095 || size < noise) return (size < noise ? 0 : value).toFixed(2);
  return size >= SMALLEST_PLAIN ? value.toPrecision(2) : value.toExponential(1);
}

/** The power of ten of the first digit, once the value is rounded to two: 0.0996 becomes 0.10, and so gives -1. */
function exponentOf(value: number): number {
  return Number(value.toExponential(1).split('e')[1]);
}

function toPlace(value: number, place: number): string {
  const steps = Math.sign(value) * Math.round(Math.abs(value) / 10 ** place);
  return (steps * 10 ** place).toFixed(Math.max(0, -place));
}

/** Writes numbers down to the second digit of `reach`, all with the same power of ten if they need one. */
function writerFor(mean: number, reach: number): (value: number) => string {
  const place = exponentOf(reach) - 1;
  const size = Math.max(Math.abs(mean), reach);
  if (size >= SMALLEST_PLAIN && size < LARGEST_PLAIN) return (value) => toPlace(value, place);
  const exponent = exponentOf(size);
  return (value) => `${toPlace(value / 10 ** exponent, place - exponent)}e${exponent}`;
}

/** Rounds a confidence bound away from the mean, so as not to claim too much. `reach` = bound - mean. */
function outwards(bound: number, reach: number): number {
  const step = Math.sign(reach) * 10 ** (exponentOf(Math.abs(reach)) - 1);
  return Math.ceil(bound / step - ROUNDING) * step;
}

/**
 * Formats an estimate: "901 ± 62", "1.0 (0.0 to 13.7)" for an asymmetric interval, or "0 (< 3.0)" for a one-sided
 * bound. The interval of a mean that has not settled is withheld.
 */
export function plusMinus(estimate: Estimate, { scale, noise = ROUNDING }: Scaling): string {
  if (estimate.mean === null) return '-';
  const denoised = (value: number): number => (Math.abs(value) < noise ? 0 : value);
  const mean = denoised(estimate.mean * scale);
  if (estimate.settled === false) return `${number(mean, noise)} (${NOT_SETTLED})`;
  if (estimate.low === null || estimate.high === null) return number(mean, noise);
  const [below, above] = [(estimate.mean - estimate.low) * scale, (estimate.high - estimate.mean) * scale];
  const [low, high, half] = [estimate.low * scale, estimate.high * scale, (below + above) / 2];
  if (!Number.isFinite(half)) return number(mean, noise);
  const rounding = ROUNDING * Math.max(Math.abs(low), Math.abs(high));
  if (half < Math.max(noise, rounding)) return `${mean === 0 ? 0 : number(mean, noise)} ± 0`;
  if (below === 0 && Number.isInteger(mean)) return `${mean} (< ${writerFor(mean, above)(outwards(high, above))})`;
  if (above === 0 && Number.isInteger(mean)) return `${mean} (> ${writerFor(mean, below)(outwards(low, -below))})`;
  // A ratio's interval can be far wider on one side, which must not round the value away.
  const write = writerFor(mean, Math.min(half, 10 * (Math.min(below, above) || half)));
  if (Math.abs(above - below) > rounding) return `${write(mean)} (${write(low)} to ${write(high)})`;
  return `${write(mean)} ± ${write(half)}`;
}

/** Splits a cell where a column lines up: before the value's decimal point, and before its interval. */
export function partsOf(cell: string): [whole: string, decimals: string, rest: string] {
  const [, whole, decimals, rest] = /^([^. ]*)(\S*)(.*)$/.exec(cell)!;
  return [whole, decimals, rest];
}

/** The widths in characters, over a column, of the three parts that `partsOf` gives. */
export function widthsOf(cells: readonly string[]): number[] {
  const parts = cells.map(partsOf);
  return [0, 1, 2].map((k) => parts.reduce((most, part) => Math.max(most, part[k].length), 0));
}

/** A column's cells, padded to one width so that their decimal points and their ± line up. */
export function linedUp(cells: readonly string[]): string[] {
  const widths = widthsOf(cells);
  return cells
    .map(partsOf)
    .map(([whole, decimals, rest]) => whole.padStart(widths[0]) + decimals.padEnd(widths[1]) + rest.padEnd(widths[2]));
}
