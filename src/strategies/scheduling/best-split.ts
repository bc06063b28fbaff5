// The power split of a NOMA pair with the greatest weighted sum rate. The stronger user gets p of the channel's power
// P, and SINR = p / (a + e (P - p)) for the SIC residual e. The weaker has SINR = (P - p) / (a + p). Each user's a is
// its noise over gain plus the distortion.
import type { LinkModel } from '../../station/link.js';

/** A member of the pair: its noise over gain in W, and its weight. */
export interface Weighted {
  a: number;
  weight: number;
}

/** Splits a channel's `power` between a pair, and returns the stronger user's part, in W. */
export type Splitter = (strong: Weighted, weak: Weighted, power: number) => number;

export function bestSplitter(
  link: LinkModel,
  { residual, distortion }: Record<'residual' | 'distortion', number>,
): Splitter {
  const { gap, steps, rateAt, sinrFor } = link;
  const sinrs = (steps ?? (link.maxRate < Infinity ? [link.maxRate] : [])).map(sinrFor);
  return (strong, weak, power) => {
    const near = strong.a + (distortion + residual) * power;
    const far = weak.a + distortion * power;
    /** The p at which the stronger user has this SINR (`least`), and at which the weaker user has it (`most`). */
    const least = (sinr: number): number => (sinr * near) / (1 + sinr * residual);
    const most = (sinr: number): number => (power - sinr * far) / (1 + sinr);
    const weakRate = (p: number): number => rateAt((power - p) / (far + p));
    // With steps, the stronger user takes just what one of them needs. Otherwise the best is at a cap, or where the slope is 0.
    const tried = sinrs.map(least);
    if (!steps)
      tried.push(...sinrs.map(most), ...levelPoints(near, far, weak.weight / strong.weight, power, gap, residual));
    let [best, greatest] = [power, -1];
    for (const p of tried) {
      if (!(p > 0 && p < power)) continue;
      const sum = strong.weight * rateAt(p / (near - residual * p)) + weak.weight * weakRate(p);
      if (sum > greatest) [best, greatest] = [p, sum];
    }
    // Where both rates hold over a range of p, its middle in dB leaves each user some slack against stale gains.
    return steps && best < power ? Math.sqrt(best * most(sinrFor(weakRate(best)))) : best;
  };
}

/**
 * The powers p at which the weighted sum rate has zero slope, on the Shannon curve with a gap G. With A = `near`,
 * b = `far`, e = `residual` and w = `ratio`, the weaker user's weight over the stronger's, they solve
 * A (G b + P + (G - 1) p) (b + p) = w (b + P) (G A + (1 - G e) p) (A - e p).
 * With no gap and no residual, the one root above 0 is (b - w A) / (w - 1).
 */
function levelPoints(near: number, far: number, ratio: number, power: number, gap: number, residual: number): number[] {
  const [pull, bend] = [ratio * (far + power), 1 - gap * residual];
  const square = near * (gap - 1) + pull * bend * residual;
  const linear = near * ((2 * gap - 1) * far + power - pull * (bend - gap * residual));
  const constant = near * (far * (gap * far + power) - pull * gap * near);
  // In this form neither root is lost to cancellation, and a square term of 0 does no harm.
  const half = -(linear + (linear < 0 ? -1 : 1) * Math.sqrt(linear ** 2 - 4 * square * constant)) / 2;
  return [half / square, constant / half];
}
