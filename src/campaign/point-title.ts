import type { SweptKey, SweptValue } from '../scenario/scenario.js';
import { asWritten } from '../scenario/written-unit.js';

export { asWritten };

export function inWords(swept: SweptValue, key: SweptKey): string {
  if (typeof swept !== 'number') return swept ?? 'none';
  const { value, unit } = asWritten(swept, key);
  return `${Number.isInteger(value) ? value : +value.toPrecision(key.digits ?? 6)}${unit ? ` ${unit}` : ''}`;
}

/** A sweep point's values in words; empty without a sweep. */
export function pointTitle({ sweep }: { sweep: SweptKey[] }, values: SweptValue[]): string {
  return sweep.map((key, k) => `${key.path} = ${inWords(values[k], key)}`).join(', ');
}
