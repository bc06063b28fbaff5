// Latitudes and longitudes as lists of sites write them.
import { extent } from 'simple-statistics';
import { InputError, quote } from '../../common/errors.js';
import { parseNumber, plainText } from '../../input/numbers.js';
import type { Coordinates } from '../../world/region/region.js';
import { canBeDegrees } from '../projection.js';

export const AXES = {
  lon: { noun: 'longitude', sides: 'EW' },
  lat: { noun: 'latitude', sides: 'NS' },
} as const;

export type Axis = keyof typeof AXES;

const NUMBER = String.raw`(\d+(?:[.,]\d+)?)`;
/** Matches degrees, minutes and seconds, such as 50°12'30"N, N 50 12.5, 50:12:30, 50-12-30N and 50N12'30". */
const SEXAGESIMAL = new RegExp(
  String.raw`^([NSEW])? *([+-])?${NUMBER}(?:(?:[°º˚: -]+|([NSEW]) *)${NUMBER}(?:['′’´: -]+${NUMBER})?)?[°º˚'′’´"″” ]*([NSEW])?$`,
);

/** Parses a number with a decimal point or comma. A comma is unambiguous, since degrees have no thousands. */
export function decimal(text: string): number | undefined {
  return parseNumber(text.replace(',', '.'));
}

export function couldBeDegrees(text: string): boolean {
  return SEXAGESIMAL.test(plainText(text).toUpperCase());
}

/** Decimal degrees, or degrees with minutes and seconds; either may have the letter of its hemisphere. */
export function readDegrees(text: string, axis: Axis): number {
  const { noun, sides } = AXES[axis];
  const plain = decimal(text);
  if (plain !== undefined) return plain;
  const refuse = (cause: string): InputError =>
    new InputError(`the ${noun} is ${text ? `${quote(text)}, ${cause}` : 'empty'}`);
  const match = SEXAGESIMAL.exec(plainText(text).toUpperCase());
  if (!match) throw refuse(`not a number of degrees; write it as 50.2083, or as 50°12'30"${sides[0]}`);
  const [, before, sign, whole, among, minutes = '0', seconds = '0', after] = match;
  const [letter, ...more] = [before, among, after].filter(Boolean);
  if (letter && !sides.includes(letter))
    throw refuse(`but ${letter} marks the other coordinate; are the columns swapped?`);
  if (more.length > 0 || (sign === '-' && letter === sides[0])) throw refuse('which names two hemispheres');
  const parts = [whole, minutes, seconds].map((part) => decimal(part)!);
  if (parts[1] > 60 || parts[2] > 60) throw refuse('with more than 60 minutes or seconds');
  if (parts.some((part, k) => part % 1 > 0 && parts.slice(k + 1).some(Boolean)))
    throw refuse('which has both a fraction and minutes or seconds after it');
  return (sign === '-' || letter === sides[1] ? -1 : 1) * (parts[0] + parts[1] / 60 + parts[2] / 3600);
}

/**
 * Whether plain x and y are more likely degrees than metres: nearly all could be degrees, in either order, and they are
 * too close together or too precise for metres. Rows of 0, 0 are ignored, as lists use them for unknown places.
 */
export function looksLikeDegrees(points: readonly Coordinates[]): boolean {
  const known = points.filter(([x, y]) => x || y);
  const possible = known.filter(([x, y]) => canBeDegrees(x, y) || canBeDegrees(y, x));
  if (possible.length === 0 || possible.length < 0.75 * known.length) return false;
  const values = possible.flat();
  const finerThan = (step: number): number =>
    values.filter((value) => Math.abs(value / step - Math.round(value / step)) > 1e-6).length;
  const span = Math.max(
    ...[0, 1].map((axis) => extent(possible.map((point) => point[axis]))).map(([least, most]) => most - least),
  );
  return finerThan(1) > 0 ? span < 10 || finerThan(0.1) > values.length / 2 : span > 0 && span < 3;
}
