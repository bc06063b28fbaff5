// Given a prediction m with the error variance s, the fading is complex Gaussian around m, and its size follows the law
// of Rice (1948). These functions take |m|^2 and s, and give power gains.
import { bisect } from '../../common/bisect.js';

/** Amplitudes, in units of sqrt(s), are tabulated at this step up to LAST. */
const STEP = 0.025;
const LAST = 15;

/**
 * The chance that |centre + a unit complex Gaussian| is below `radius`. It equals the chance that a Poisson count of
 * mean radius^2 exceeds one of mean centre^2, a sum of positive terms that keeps its digits far into the tail.
 */
function riceCdf(centre: number, radius: number): number {
  const [outer, inner] = [radius ** 2, centre ** 2];
  let [outerTerm, innerTerm] = [Math.exp(-outer), Math.exp(-inner)];
  let [innerBelow, chance] = [0, 0];
  for (let count = 1; count < outer + 10 * radius + 30; count++) {
    innerBelow += innerTerm;
    innerTerm *= inner / count;
    outerTerm *= outer / count;
    chance += outerTerm * innerBelow;
  }
  return chance;
}

function interpolate(table: Float64Array, position: number): number {
  const below = position | 0;
  return table[below] + (position - below) * (table[below + 1] - table[below]);
}

const quantileTables = new Map<number, Float64Array>();

function quantileTable(chance: number): Float64Array {
  let radius = 0;
  return Float64Array.from({ length: LAST / STEP + 1 }, (_, k) => {
    // The quantile rises with the centre, and by no more than the centre does.
    const most = k === 0 ? 10 : radius + 2 * STEP;
    const isBelow = (middle: number): boolean => riceCdf(k * STEP, middle) < chance;
    [radius] = bisect(radius, most, isBelow, (low, high) => high - low <= 1e-7 * high);
    return radius;
  });
}

/** Returns a function that gives the quantile: the gain below which the true gain falls with the given `chance`. */
export function gainQuantile(chance: number): (squaredMean: number, variance: number) => number {
  if (!quantileTables.has(chance)) quantileTables.set(chance, quantileTable(chance));
  const table = quantileTables.get(chance)!;
  // Far from 0, the size is Gaussian around centre + 1 / (4 centre).
  const offset = table[table.length - 1] - LAST - 1 / (4 * LAST);
  return (squaredMean, variance) => {
    if (variance === 0) return squaredMean;
    const centre = Math.sqrt(squaredMean / variance);
    const radius = centre < LAST - STEP ? interpolate(table, centre / STEP) : centre + offset + 1 / (4 * centre);
    return variance * radius * radius;
  };
}

/** E[1 / gain] is infinite, so fades count only down to this gain: a user in a deeper fade would be shed. */
const DEEPEST_SERVED = 1e-3;
const RATIO_STEP = 1 / 16;
const LAST_RATIO = 32;

/** A table of exp(-k) sum over n >= 1 of k^n / (n n!), for the Rician factor k in steps of RATIO_STEP. */
const REGULAR_PART = Float64Array.from({ length: LAST_RATIO / RATIO_STEP + 1 }, (_, index) => {
  const ratio = index * RATIO_STEP;
  let sum = 0;
  for (let n = 1, term = Math.exp(-ratio); n < 120; n++) {
    term *= ratio / n;
    sum += term / n;
  }
  return sum;
});

/** What deep fades add to `meanInverseGain`. It depends on the variance alone, and so serves all channels. */
export function fadeWeight(variance: number): number {
  return Math.log1p(variance / DEEPEST_SERVED);
}

/** E[1 / gain], to which the power needed is proportional: (REGULAR_PART(k) + exp(-k) fades) / s, k = |m|^2 / s. */
export function meanInverseGain(squaredMean: number, variance: number, fades: number): number {
  if (squaredMean >= LAST_RATIO * variance) {
    const spread = variance / squaredMean;
    return (1 + spread + 2 * spread * spread) / squaredMean;
  }
  const ratio = squaredMean / variance;
  return (interpolate(REGULAR_PART, ratio / RATIO_STEP) + Math.exp(-ratio) * fades) / variance;
}
