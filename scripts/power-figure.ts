import { MEDIAN_POWER, type Measure } from '../src/report/wording.js';

/** For a table's head: which figure of power it shows, and in what unit. Differences beside it are of the same figure. */
export function powerUnit(power: Measure): string {
  return `${power === MEDIAN_POWER ? 'median' : 'mean'} power, dBm`;
}
