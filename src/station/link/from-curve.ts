// A link from nothing but its rate at each SINR. Its inverse, its top rate, its gap and any steps are worked out.
import { bisect } from '../../common/bisect.js';
import { fromDb, toDb } from '../../common/decibels.js';
import { LIMITS } from '../../common/limits.js';
import { gapsOf, ROUNDING, smoothLink, type LinkModel, type RateCurve } from './link.js';
import { tableLink } from './table.js';

type RateAt = RateCurve['rateAt'];

/** The SINRs at which a curve is surveyed: 0, and then from -60 to 150 dB in steps of 0.25 dB. */
export const SURVEYED: readonly number[] = [0, ...Array.from({ length: 841 }, (_, k) => fromDb(k / 4 - 60))];

/** The greatest SINR at which a curve is asked for its rate. */
const FARTHEST = 1e300;
/** How closely the inverse is found, as a share of the SINR. It is well within decoding's ROUNDING. */
const PRECISION = 1e-13;
/** After this many steps of the secant method, the inverse bisects: the curve may be flat or jump there. */
const SECANT_STEPS = 12;

export function atSinr(sinr: number): string {
  return sinr === 0 ? 'at an SINR of 0' : `at an SINR of ${+toDb(sinr).toFixed(2)} dB`;
}

/** The curve's rate at each of SURVEYED. Throws unless the rates start at 0, and rise. */
function survey(rateAt: RateAt): number[] {
  const rates = SURVEYED.map(rateAt);
  if (rates[0] > 0)
    throw new Error(`it gives ${+rates[0].toPrecision(4)} bit/s/Hz at an SINR of 0; the SINR is linear, and not in dB`);
  if (rateAt(1) > LIMITS.rate)
    throw new Error(`it gives ${+rateAt(1).toPrecision(4)} ${atSinr(1)}; give the rate in bit/s/Hz, and not in bit/s`);
  const fall = rates.findIndex((rate, k) => rate * ROUNDING < rates[k - 1]);
  if (fall > 0)
    throw new Error(
      `its rate falls from ${+rates[fall - 1].toPrecision(6)} to ${+rates[fall].toPrecision(6)} bit/s/Hz ${atSinr(SURVEYED[fall])}; a rate must rise with the SINR, or stay`,
    );
  if (rates.at(-1) === 0) throw new Error('it gives no rate above 0 at any SINR');
  return rates;
}

/** The least SINR from `low` to `high` that carries `rate`, by regula falsi in its Illinois form. */
function leastSinr(rateAt: RateAt, rate: number, low: number, high: number): number {
  let [short, spare] = [rate - rateAt(low), rateAt(high) - rate];
  for (let step = 0, side = 0; step < SECANT_STEPS && high - low > PRECISION * high; step++) {
    const least = (PRECISION * high) / 2;
    const sinr = Math.max(low + least, Math.min(high - least, low + ((high - low) * short) / (short + spare)));
    const excess = rateAt(sinr) - rate;
    if (excess < 0) [low, short, spare, side] = [sinr, -excess, side < 0 ? spare / 2 : spare, -1];
    else [high, spare, short, side] = [sinr, excess, side > 0 ? short / 2 : short, 1];
  }
  const isNarrow = (from: number, to: number): boolean => to - from <= PRECISION * to || to < 1 / FARTHEST;
  return bisect(low, high, (sinr) => rateAt(sinr) < rate, isNarrow)[1];
}

function inverseOf(rateAt: RateAt, rates: readonly number[], maxRate: number): RateCurve['sinrFor'] {
  return (wanted) => {
    if (wanted <= 0) return 0;
    if (wanted === Infinity || wanted > maxRate * ROUNDING) return Infinity;
    const rate = Math.min(wanted, maxRate);
    const isBelow = (at: number): boolean => rates[Math.floor(at)] < rate;
    const above = Math.floor(bisect(0, 1024, isBelow, (low, high) => high - low <= 1)[1]);
    let [low, high] = [SURVEYED[above - 1], SURVEYED[above] ?? SURVEYED[above - 1]];
    for (; above === rates.length && rateAt(high) < rate; high *= 4) {
      if (high > FARTHEST) return Infinity;
      low = high;
    }
    return leastSinr(rateAt, rate, low, high);
  };
}

/** The curve's steps as SINRs and rates, if it rises only by jumps. */
function stepsOf({ rateAt, sinrFor }: RateCurve, maxRate: number): [sinrs: number[], rates: number[]] | undefined {
  const [sinrs, rates]: number[][] = [[], []];
  for (let below = 0; below < maxRate; below = rates.at(-1)!) {
    const sinr = sinrFor(below + 1e-9);
    if (sinr === Infinity || rates.length === LIMITS.linkSteps) return undefined;
    const rate = rateAt(sinr);
    if (rate <= below || rateAt(sinr * (1 + 1e-6)) !== rate) return undefined;
    sinrs.push(sinr);
    rates.push(rate);
  }
  return [sinrs, rates];
}

/** `rateAt` gives finite rates from 0. Throws unless they rise. A staircase becomes the table that it describes. */
export function linkFromCurve(rateAt: RateAt): LinkModel {
  const rates = survey(rateAt);
  const maxRate = rates.at(-1) === rates.at(-2) ? rates.at(-1)! : Infinity;
  const curve: RateCurve = {
    rateAt: (sinr) => (sinr === Infinity ? maxRate : rateAt(sinr)),
    sinrFor: inverseOf(rateAt, rates, maxRate),
  };
  const steps = maxRate < Infinity && stepsOf(curve, maxRate);
  if (steps) return tableLink(...steps);
  const rising = [...rates.keys()].filter((k) => rates[k] > 0 && rates[k] < maxRate);
  const [sinrs, carried] = [SURVEYED, rates].map((column) => rising.map((k) => column[k]));
  const { gap, hasOneGap } =
    maxRate < Infinity ? gapsOf([...sinrs, curve.sinrFor(maxRate)], [...carried, maxRate]) : gapsOf(sinrs, carried);
  return smoothLink(curve, { gap, hasOneGap: hasOneGap && rates[1] > 0 }, maxRate);
}
