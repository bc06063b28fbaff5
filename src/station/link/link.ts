import { targetSinr } from '../../noma/group.js';

/** A rising curve from a linear SINR to a rate in bit/s/Hz, and its inverse. */
export interface RateCurve {
  /** The greatest rate that an SINR carries. */
  readonly rateAt: (sinr: number) => number;
  /** The SINR that a rate needs; Infinity if the link cannot carry it. */
  readonly sinrFor: (rate: number) => number;
}

/** The link abstraction: how SINR and rate relate. */
export interface LinkModel extends RateCurve {
  /** The SNR gap, linear: the least factor by which the SINR that a rate needs lies above Shannon's. */
  readonly gap: number;
  /** Whether every rate has that same gap, as closed forms assume. */
  readonly hasOneGap: boolean;
  /** The greatest rate that can be sent, in bit/s/Hz; Infinity if there is no limit. */
  readonly maxRate: number;
  /** Where only the rates of modulation and coding schemes (MCS) can be sent: those above 0, least first. */
  readonly steps?: readonly number[];
  /** The curve through the steps, or else the link's own. A block's effective SINR is a mean along this curve. */
  readonly smooth: RateCurve;
  /** The greatest rate that can be sent where the smooth curve gives `rate`. */
  readonly roundDown: (rate: number) => number;
  /** The error vector magnitude (EVM) that the link's standard allows a base station at the top modulation. */
  readonly evm?: number;
  /** Writes `rateAt` of the first `count` SINRs to `rates`, which is quicker than calling it for each. */
  readonly ratesAt: (sinrs: Float64Array, rates: Float64Array, count: number) => void;
}

/** A rate or an SINR that falls short by less than this factor does so only through rounding. */
export const ROUNDING: number = 1 + 1e-9;

export type Gaps = Pick<LinkModel, 'gap' | 'hasOneGap'>;

/** The gaps of a link that has these points, whose rates are above 0. */
export function gapsOf(sinrs: readonly number[], rates: readonly number[]): Gaps {
  const gaps = sinrs.map((sinr, k) => sinr / targetSinr(rates[k]));
  const gap = Math.min(...gaps);
  // A curve that is written as log2(1 + SINR) loses digits at a low SINR.
  const hasOneGap = Math.max(...gaps) <= gap * (1 + 1e-6);
  return { gap: hasOneGap ? +gaps.at(-1)!.toPrecision(13) : gap, hasOneGap };
}

/** A link that can send any rate on a curve. */
export function smoothLink(curve: RateCurve, { gap, hasOneGap }: Gaps, maxRate: number): LinkModel {
  const { rateAt, sinrFor } = curve;
  return {
    gap,
    hasOneGap,
    rateAt,
    sinrFor,
    maxRate,
    smooth: curve,
    roundDown: (rate) => rate,
    ratesAt(sinrs, rates, count) {
      for (let k = 0; k < count; k++) rates[k] = rateAt(sinrs[k]);
    },
  };
}

/** Shannon's (1948) capacity with an SNR gap: r = log2(1 + SINR / gap), up to a greatest rate. */
export function shannonLink(gap: number = 1, maxRate: number = Infinity): LinkModel {
  const curve: RateCurve = {
    rateAt: (sinr) => Math.min(maxRate, Math.log1p(sinr / gap) / Math.LN2),
    sinrFor: (rate) => (rate <= maxRate * ROUNDING ? gap * targetSinr(rate) : Infinity),
  };
  return smoothLink(curve, { gap, hasOneGap: true }, maxRate);
}
