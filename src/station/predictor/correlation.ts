import { fromDb } from '../../common/decibels.js';
import { toNanoseconds, type Nanoseconds } from '../../engine/time.js';
import { SPEED_OF_LIGHT } from '../../world/radio/path-loss/path-loss.js';
import { besselJ0 } from './bessel.js';
import type { PredictorContext } from './predictor.js';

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
export function correlationOf({ cell, radio: { fading } }: PredictorContext, assumedSpeed: number): Correlation {
  const perMetre = (assumedSpeed * cell.carrier) / SPEED_OF_LIGHT;
  const clarke = (wavelengths: number): number => besselJ0(2 * Math.PI * wavelengths);
  if (!('coherence' in fading) || fading.coherence === 'doppler')
    return { perMetre, blocksBetween: () => 0, between: clarke };
  const block = toNanoseconds(fading.coherence);
  const direct = fading.model === 'rician' ? 1 / (1 + 1 / fromDb(fading.k)) : 0;
  return {
    perMetre: direct > 0 ? perMetre : 0,
    blocksBetween: (from, to) => Math.floor(to / block) - Math.floor(from / block),
    between: (wavelengths, blocks) => direct * clarke(wavelengths) + (blocks === 0 ? 1 - direct : 0),
  };
}
