// The rows of the table of targets.
import type { Spread } from './command.js';

/** `met` is missing where a baseline or a target is. */
export interface Measurement {
  what: string;
  measured: string;
  target: string;
  met?: boolean;
}

/** Three significant digits for a ratio, a thousandth for decibels, and whole megabytes. */
export function digits(value: number, unit: string = ''): string {
  if (unit === 'dB') return String(+value.toFixed(3));
  return value < 100 ? value.toPrecision(3) : String(Math.round(value));
}

/** The value is NaN where its baseline is missing. */
function row(
  what: string,
  figure: number | Spread,
  unit: string,
  target: string,
  meets: (value: number) => boolean,
): Measurement {
  const value = typeof figure === 'number' ? figure : figure.median;
  if (Number.isNaN(value)) return { what, measured: 'no baseline', target };
  const range = typeof figure === 'number' ? '' : ` (${digits(figure.least)} to ${digits(figure.most)})`;
  return { what, measured: `${digits(value, unit)} ${unit}${range}`, target, met: meets(value) };
}

export function speedUp(what: string, ratio: Spread, least: number): Measurement {
  return row(what, ratio, 'times', `${least} times or more`, (value) => value >= least);
}

export function atMost(what: string, figure: number | Spread, most: number, unit: string): Measurement {
  return row(what, figure, unit, `${most} ${unit} or less`, (value) => value <= most);
}

export function cells({ what, measured, target, met }: Measurement): string[] {
  return [what, met === false ? `**${measured}, short**` : measured, target];
}
