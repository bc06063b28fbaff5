import { z } from 'zod';
import { fromDb } from '../../common/decibels.js';
import { InputError, KeyError, quote, under } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { conform } from '../../input/conform.js';
import { parseNumber, plainText } from '../../input/numbers.js';
import { isMap } from '../../input/shapes.js';
import { matchName } from '../../input/suggest.js';
import { KINDS, parseQuantity } from '../../input/units.js';

const amountSchema = z.union([z.number(), z.string().min(1)]);

export const rangeSchema = z.strictObject({
  from: amountSchema.describe('The first value.'),
  to: amountSchema.describe('The last value, if a step lands on it.'),
  step: amountSchema.optional().describe('From one value to the next. A power may step in dB.'),
  count: z.int().min(2).max(LIMITS.runs, overLimit('runs', 'runs')).optional().describe('In place of `step`.'),
  scale: z.enum(['linear', 'log']).optional().describe('How `count` values are spaced. Default: linear.'),
});

/** A range's values are rounded to this many digits, to agree with what exact arithmetic would give. */
const DIGITS = 12;

/** A number and its unit as they were written; a bare number's unit is empty. */
interface Amount {
  size: number;
  unit: string;
}

/** Whether a swept value is a range. `from` or `count` alone is not enough, as arrivals and populations have those. */
export function isRange(values: unknown): boolean {
  const has = (...names: string[]): boolean =>
    isMap(values) && Object.keys(values).some((key) => matchName(key, names));
  return has('to') || (has('from') && has('step', 'count', 'scale'));
}

function amountOf(written: number | string): Amount {
  const [, digits = '', unit = ''] = /^([+-]?[\d.]+(?:e[+-]?\d+)?)\s*(.*)$/i.exec(plainText(String(written))) ?? [];
  const size = parseNumber(digits);
  if (size === undefined || /^[,']?\d/.test(unit))
    throw new InputError(`${quote(written)} is not a number, with or without a unit`);
  return { size, unit };
}

function textOf({ size, unit }: Amount): string {
  return `${size} ${unit}`.trim();
}

function isPowerLevel(unit: string): boolean {
  return /^dB[mW]/i.test(unit);
}

function isLinearPower(unit: string): boolean {
  return /^[muµμk]?W(\/Hz)?$/i.test(unit);
}

function sizeIn(unit: string, amount: Amount): number {
  if (amount.unit === unit) return amount.size;
  for (const kind of KINDS) {
    try {
      const ratio = parseQuantity(textOf(amount), kind).value / parseQuantity(`1 ${unit}`, kind).value;
      const size = isPowerLevel(unit) ? 1 + 10 * Math.log10(ratio) : ratio;
      if (Number.isFinite(size)) return size;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new InputError(`${quote(textOf(amount))} cannot be given in ${unit}; write the range in one unit`);
}

/** `count` values from `from`, `step` apart, rounded to remove floating-point error. */
function evenly(from: number, step: number, count: number): number[] {
  const largest = Math.max(Math.abs(from), Math.abs(from + step * (count - 1)));
  const decimals = Math.min(100, Math.max(0, DIGITS - Math.ceil(Math.log10(largest))));
  return Array.from({ length: count }, (_, k) => +(from + k * step).toFixed(decimals) + 0);
}

function geometrically(from: number, ratio: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => +(from * ratio ** k).toPrecision(DIGITS));
}

function countOf(span: number, step: number): number {
  if (step === 0) throw new InputError('cannot be 0');
  const steps = Math.floor(span / step + 1e-9);
  if (steps < 0) throw new InputError(`leads away from "to"; make it ${step > 0 ? 'negative' : 'positive'}`);
  if (steps === 0 && span !== 0) throw new InputError('is longer than the whole range');
  if (steps >= LIMITS.runs) throw new InputError(`its ${steps + 1} values are ${overLimit('runs', 'runs')}`);
  return steps + 1;
}

function byStep(from: number, to: number, unit: string, step: Amount): number[] {
  const isInDb = /^dB$/i.test(step.unit);
  if (isInDb && isLinearPower(unit)) {
    if (from <= 0 || to <= 0) throw new InputError('a step in dB needs both ends above 0');
    return geometrically(from, fromDb(step.size), countOf(10 * Math.log10(to / from), step.size));
  }
  if (isPowerLevel(unit) && !isInDb) throw new InputError(`a step between values in ${unit} is written in dB`);
  if (isPowerLevel(step.unit)) throw new InputError(`write a step in dB or in ${unit}`);
  if (!isPowerLevel(unit) && Boolean(unit) !== Boolean(step.unit))
    throw new InputError(unit ? `needs its unit, such as ${unit}` : 'has a unit, so "from" and "to" need one too');
  const size = isPowerLevel(unit) ? step.size : sizeIn(unit, step);
  return evenly(from, size, countOf(to - from, size));
}

function byLogarithm(from: number, to: number, unit: string, count: number): number[] {
  if (/^dB/i.test(unit)) throw new InputError(`values in ${unit} are logarithms already; leave it out`);
  if (from <= 0 || to <= 0) throw new InputError('log needs both ends above 0');
  return geometrically(from, (to / from) ** (1 / (count - 1)), count);
}

/** The values of a range, as a list would give them, in the unit of `from`. */
export function expandRange(written: unknown): (number | string)[] {
  const { step, count, scale, ...range } = conform(rangeSchema, written).value;
  if ((step === undefined) === (count === undefined))
    throw new KeyError([], 'a range needs either "step" or "count"', true);
  if (step !== undefined && scale === 'log') throw new KeyError(['scale'], 'log goes with "count", not with "step"');
  const ends = (['from', 'to'] as const).map((key) => under([key], () => amountOf(range[key])));
  const unit = ends[0].unit || ends[1].unit;
  const [from, to] = ['from', 'to'].map((key, k) => under([key], () => sizeIn(unit, ends[k])));
  if (count !== undefined && from === to) throw new KeyError(['to'], `equals "from", so there are no ${count} values`);
  const sizes =
    step !== undefined
      ? under(['step'], () => byStep(from, to, unit, amountOf(step)))
      : scale === 'log'
        ? under(['scale'], () => byLogarithm(from, to, unit, count!))
        : evenly(from, (to - from) / (count! - 1), count!);
  return sizes.map((size) => (unit ? textOf({ size, unit }) : size));
}
