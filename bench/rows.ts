// The rows of the table of targets.

/** `met` is missing where a baseline or a target is. */
export interface Measurement {
  what: string;
  measured: string;
  target: string;
  met?: boolean;
}

/** Three significant digits for a ratio, a thousandth for decibels, and whole megabytes. */
export function amount(value: number, unit: string): string {
  if (unit === 'dB') return `${+value.toFixed(3)} dB`;
  return `${value < 100 ? value.toPrecision(3) : Math.round(value)} ${unit}`;
}

/** The value is NaN where its baseline is missing. */
function row(what: string, value: number, unit: string, target: string, met: boolean): Measurement {
  if (Number.isNaN(value)) return { what, measured: 'no baseline', target };
  return { what, measured: amount(value, unit), target, met };
}

export function speedUp(what: string, ratio: number, least: number): Measurement {
  return row(what, ratio, 'times', `${least} times or more`, ratio >= least);
}

export function atMost(what: string, value: number, most: number, unit: string): Measurement {
  return row(what, value, unit, `${most} ${unit} or less`, value <= most);
}

export function cells({ what, measured, target, met }: Measurement): string[] {
  return [what, met === false ? `**${measured}, short**` : measured, target];
}
