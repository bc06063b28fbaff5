import type { Nanoseconds } from '../../engine/time.js';
import type { FadingModel } from '../../world/radio/fading/fading.js';
import { SPEED_OF_LIGHT } from '../../world/radio/path-loss/path-loss.js';
import { besselJ0 } from './bessel.js';

/** What a predictor assumes of the fading. */
export interface Correlation {
  /** How many wavelengths it takes each metre travelled to be. */
  perMetre: number;
  /** How often the fading is redrawn from one time to another. */
  blocksBetween(from: Nanoseconds, to: Nanoseconds): number;
  /** Of the complex fading at two moments that lie some wavelengths and blocks apart. */
  between(wavelengths: number, blocks: number): number;
}

/**
 * The scenario's own fading model. Scattered paths correlate as J0(2 pi distance), after Clarke (1968), or within a
 * block if they are redrawn. The station is not told a direct path's angle; over all angles that too correlates as J0.
 */
export function correlationOf(
  { redrawnEvery: block, direct }: NonNullable<FadingModel['memory']>,
  carrier: number,
  assumedSpeed: number,
): Correlation {
  const perMetre = (assumedSpeed * carrier) / SPEED_OF_LIGHT;
  const clarke = (wavelengths: number): number => besselJ0(2 * Math.PI * wavelengths);
  if (block === Infinity) return { perMetre, blocksBetween: () => 0, between: clarke };
  return {
    perMetre: direct > 0 ? perMetre : 0,
    blocksBetween: (from, to) => Math.floor(to / block) - Math.floor(from / block),
    between: (wavelengths, blocks) => direct * clarke(wavelengths) + (blocks === 0 ? 1 - direct : 0),
  };
}
