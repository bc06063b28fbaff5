// The power split of a NOMA group with the greatest weighted sum rate. The strongest user gets p of the channel's power
// P, and SINR = p / (a + e (P - p)) for the SIC residual e. The others share the rest, and meet p as noise: in a pair, the
// weaker has SINR = (P - p) / (a + p). Each user's a is its noise over gain plus the distortion.
import type { LinkModel } from '../../station/link/link.js';

/** A member of the group: its noise over gain in W, and its weight. */
export interface Weighted {
  a: number;
  weight: number;
}

/** A search for a split tries this many, at even steps in dB over SPAN, and then narrows down around the best. */
const [TRIES, SPAN, NARROWINGS] = [24, 1e-6, 20];

/** The p below `power` with the greatest `score`, where that has no closed form. */
function searched(score: (p: number) => number, power: number): number {
  let [best, greatest, step] = [power, -Infinity, SPAN ** (-1 / TRIES)];
  const attempt = (p: number): void => {
    const sum = p < power ? score(p) : -Infinity;
    if (sum > greatest) [best, greatest] = [p, sum];
  };
  for (let k = 1; k <= TRIES; k++) attempt(power / step ** k);
  for (let k = 0; k < NARROWINGS; k++) for (const p of [best * (step = Math.sqrt(step)), best / step]) attempt(p);
  return best;
}

/** Splits a channel's power on one link. A sum is a weighted sum rate, of the members from `at` on. */
export class BestSplit {
  /** The SINRs of the link's steps, or else that of its top rate, if it has one. */
  private readonly sinrs: number[];
  /** The p that `bestSum` found last. */
  private found: number = NaN;

  constructor(
    private readonly link: LinkModel,
    private readonly flaws: Record<'residual' | 'distortion', number>,
  ) {
    this.sinrs = (link.steps ?? (link.maxRate < Infinity ? [link.maxRate] : [])).map(link.sinrFor);
  }

  /** The powers in W of a group, strongest first. Undefined if no split can pass the sum `toBeat`. */
  powers(group: readonly Weighted[], power: number, toBeat: number = -1): number[] | undefined {
    const { steps, rateAt, sinrFor, gap } = this.link;
    const powers: number[] = [];
    let [left, floor] = [power, this.flaws.distortion * power];
    if (idealSum(group, 0, power, floor, gap) <= toBeat) return undefined;
    for (let at = 0; at < group.length - 1; at++) {
      const sum = this.bestSum(group, at, left, floor, at === 0 ? toBeat : -1);
      if (at === 0 && group.length > 2 && sum <= toBeat) return undefined;
      let p = this.found;
      if (steps && p < left && at === group.length - 2) {
        // Where both rates hold over a range of p, its middle in dB leaves each user some slack against stale gains.
        const far = group[at + 1].a + floor;
        const sinr = sinrFor(rateAt((left - p) / (far + p)));
        p = Math.sqrt((p * (left - sinr * far)) / (1 + sinr));
      }
      powers.push(p);
      [left, floor] = [left - p, floor + p];
    }
    powers.push(left);
    return powers;
  }

  /** The greatest sum of members who share `power`, and meet `floor` as noise, both in W. It is exact if above `toBeat`. */
  private bestSum(group: readonly Weighted[], at: number, power: number, floor: number, toBeat: number = -1): number {
    const { sinrs, link } = this;
    const { a, weight } = group[at];
    if (at === group.length - 1) return weight * link.rateAt(power / (a + floor));
    if (!link.steps) return this.bestSmoothSum(group, at, power, floor);
    // The stronger user takes just what one of the steps needs.
    const { residual } = this.flaws;
    const near = a + floor + residual * power;
    let [best, greatest] = [power, -1];
    for (let step = 0; step < sinrs.length; step++) {
      const p = (sinrs[step] * near) / (1 + sinrs[step] * residual);
      if (!(p < power)) break;
      const own = weight * link.steps[step];
      const isHopeless =
        at < group.length - 2 &&
        own + idealSum(group, at + 1, power - p, floor + p, link.gap) <= Math.max(greatest, toBeat);
      const sum = isHopeless ? -1 : own + this.bestSum(group, at + 1, power - p, floor + p);
      if (!(sum > greatest)) continue;
      best = p;
      greatest = sum;
    }
    this.found = best;
    return greatest < 0 ? weight * link.rateAt(power / (a + floor)) : greatest;
  }

  /** On Shannon's curve a pair's best is at a cap, or where the slope is 0. Any other split is searched for. */
  private bestSmoothSum(group: readonly Weighted[], at: number, power: number, floor: number): number {
    const [{ sinrs }, { rateAt, gap, hasOneGap }, { residual }] = [this, this.link, this.flaws];
    const [{ a, weight }, next] = [group[at], group[at + 1]];
    const [near, far] = [a + floor + residual * power, next.a + floor];
    const sumAt = (p: number): number =>
      weight * rateAt(p / (near - residual * p)) + this.bestSum(group, at + 1, power - p, floor + p);
    const tried = sinrs.map((sinr) => (sinr * near) / (1 + sinr * residual));
    if (hasOneGap && at === group.length - 2) {
      tried.push(...sinrs.map((sinr) => (power - sinr * far) / (1 + sinr)));
      tried.push(...levelPoints(near, far, next.weight / weight, power, gap, residual));
    } else tried.push(searched(sumAt, power));
    let [best, greatest] = [power, -1];
    for (const p of tried) {
      const sum = p > 0 && p < power ? sumAt(p) : -1;
      if (sum > greatest) [best, greatest] = [p, sum];
    }
    this.found = best;
    return greatest < 0 ? weight * rateAt(power / (a + floor)) : greatest;
  }
}

/**
 * An upper bound on the sum of the members from `at` on: that of ideal SIC on Shannon's curve, with the gap as more noise.
 * Each layer of power z then goes to the user with the greatest weight / (noise + z) (Tse 1997).
 */
function idealSum(group: readonly Weighted[], at: number, power: number, floor: number, gap: number): number {
  if (gap < 1) return Infinity;
  let owner = group[at];
  for (let k = at + 1; k < group.length; k++)
    if (group[k].weight / (group[k].a + floor) > owner.weight / (owner.a + floor)) owner = group[k];
  let nats = 0;
  for (let from = 0; from < power;) {
    const noise = gap * (owner.a + floor);
    let next = owner;
    let to = power;
    for (let k = at; k < group.length; k++) {
      const { a, weight } = group[k];
      const crossing = (owner.weight * gap * (a + floor) - weight * noise) / (weight - owner.weight);
      if (!(weight > owner.weight && crossing < to)) continue;
      next = group[k];
      to = Math.max(from, crossing);
    }
    nats += owner.weight * Math.log((noise + to) / (noise + from));
    owner = next;
    from = to;
  }
  return nats / Math.LN2;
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
