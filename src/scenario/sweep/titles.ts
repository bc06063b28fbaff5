import { dbmToWatts } from '../../common/decibels.js';
import type { SweptKey, SweptValue } from '../scenario.js';

const DBM_OF_ONE_WATT = 30;

/** A swept number as people see it: in the unit that the scenario wrote, without the noise of converting back. */
export function asWritten(value: number, { unit, written }: Omit<SweptKey, 'path'>): { value: number; unit?: string } {
  if (!written) return { value, unit };
  if (!unit?.startsWith('dBm')) return { value: +(value / written.size).toPrecision(12), unit: written.unit };
  // The column keeps ten decimals in dBm, which is ten significant digits in W.
  const shown = written.unit.startsWith('dBW')
    ? (value - DBM_OF_ONE_WATT).toFixed(10)
    : (dbmToWatts(value) / written.size).toPrecision(10);
  return { value: +shown, unit: written.unit };
}

export function inWords(swept: SweptValue, key: SweptKey): string {
  if (typeof swept !== 'number') return swept ?? 'none';
  const { value, unit } = asWritten(swept, key);
  return `${Number.isInteger(value) ? value : +value.toPrecision(key.digits ?? 6)}${unit ? ` ${unit}` : ''}`;
}

/** A sweep point's values in words; empty without a sweep. */
export function pointTitle({ sweep }: { sweep: SweptKey[] }, values: SweptValue[]): string {
  return sweep.map((key, k) => `${key.path} = ${inWords(values[k], key)}`).join(', ');
}
