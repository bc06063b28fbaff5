/** How SINR and rate relate. Rates are in bit/s/Hz, and the rest is linear. */
export interface LinkModel {
  /** How far the SINR that a rate needs lies above Shannon's. */
  readonly gap: number;
  /** Infinity if there is no limit. */
  readonly maxRate: number;
  /** Whether only some rates can be sent. */
  readonly stepped: boolean;
  /** The SINR that a rate needs; Infinity if the link cannot carry it. */
  readonly sinrFor: (rate: number) => number;
  /** The greatest rate that an SINR carries. */
  readonly rateAt: (sinr: number) => number;
}

/** A rate or an SINR that falls short by less than this factor does so only through rounding. */
export const ROUNDING: number = 1 + 1e-9;
