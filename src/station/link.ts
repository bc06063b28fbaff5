import { z } from 'zod';
import { fromDb } from '../common/decibels.js';
import { orInfinity, orNone, quantity } from '../input/fields.js';
import { defineModel, modelChoice } from '../input/models.js';
import { targetSinr } from '../noma/group.js';
/** The link abstraction: how SINR and rate relate. Rates are in bit/s/Hz, and the rest is linear. */
export interface LinkModel {
  /** The SNR gap, linear: the factor by which the SINR that a rate needs lies above Shannon's. */
  readonly gap: number;
  /** The greatest rate that can be sent, in bit/s/Hz; Infinity if there is no limit. */
  readonly maxRate: number;
  /** Where only the rates of modulation and coding schemes (MCS) can be sent: those above 0, least first. */
  readonly steps?: readonly number[];
  /** The error vector magnitude (EVM) that the link's standard allows a base station at the top modulation. */
  readonly evm?: number;
  /** The SINR that a rate needs; Infinity if the link cannot carry it. */
  readonly sinrFor: (rate: number) => number;
  /** The greatest rate that an SINR carries. */
  readonly rateAt: (sinr: number) => number;
  /** Writes `rateAt` of the first `count` SINRs to `rates`, which is quicker than calling it for each. */
  readonly ratesAt: (sinrs: Float64Array, rates: Float64Array, count: number) => void;
}

/** A rate or an SINR that falls short by less than this factor does so only through rounding. */
export const ROUNDING: number = 1 + 1e-9;

/** Shannon's (1948) capacity with an SNR gap: r = log2(1 + SINR / gap), up to a greatest rate. */
export function shannonLink(gap: number = 1, maxRate: number = Infinity): LinkModel {
  const rateAt = (sinr: number): number => Math.min(maxRate, Math.log1p(sinr / gap) / Math.LN2);
  return {
    gap,
    maxRate,
    sinrFor: (rate) => (rate <= maxRate * ROUNDING ? gap * targetSinr(rate) : Infinity),
    rateAt,
    ratesAt(sinrs, rates, count) {
      for (let k = 0; k < count; k++) rates[k] = rateAt(sinrs[k]);
    },
  };
}

const shannon = defineModel(
  "Shannon's formula[ with a gap of {gap}][, up to {max_rate}]",
  z
    .strictObject({
      model: z.literal('shannon'),
      gap: quantity('decibel', { min: 0, max: 30 }).prefault('0 dB').describe('The SINR needed above capacity.'),
      max_rate: orNone(quantity('spectralRate', { above: 0 })).describe('The greatest rate that can be sent.'),
    })
    .describe('Any rate r, at the SINR gap x (2^r - 1).'),
  ({ gap, max_rate }): LinkModel => shannonLink(fromDb(gap), orInfinity(max_rate)),
);

/** The MCS tables 5.1.3.1-1 and -2 of 3GPP TS 38.214: for each number of bits a symbol, the code rates times 1024. */
const TABLES: Record<1 | 2, Record<number, number[]>> = {
  1: {
    2: [120, 157, 193, 251, 308, 379, 449, 526, 602, 679],
    4: [340, 378, 434, 490, 553, 616, 658],
    6: [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948],
  },
  2: {
    2: [120, 193, 308, 449, 602],
    4: [378, 434, 490, 553, 616, 658],
    6: [466, 517, 567, 616, 666, 719, 772, 822, 873],
    8: [682.5, 711, 754, 797, 841, 885, 916.5, 948],
  },
};

/** The EVM limits of 3GPP TS 38.104, table 6.5.2.2-1: for 64-QAM (MCS table 1) and for 256-QAM (table 2). */
const EVM_LIMITS: Record<1 | 2, number> = { 1: 0.08, 2: 0.035 };

/** An MCS table's spectral efficiencies in bit/s/Hz, least first, to the four decimals that the standard prints. */
function efficienciesOf(table: 1 | 2): number[] {
  return Object.entries(TABLES[table])
    .flatMap(([bits, codeRates]) =>
      codeRates.map((codeRate) => Math.round((1e4 * Number(bits) * codeRate) / 1024) / 1e4),
    )
    .sort((a, b) => a - b);
}

/** Pads a table, which has under 32 entries, to 32 with Infinity, as `countBelow` needs. */
function padded(values: number[]): Float64Array {
  return Float64Array.from({ length: 32 }, (_, k) => values[k] ?? Infinity);
}

/** Counts a table's rising values below `limit`. It bisects without a branch, as it runs for each user and channel. */
function countBelow(values: Float64Array, limit: number): number {
  let count = +(values[15] < limit) << 4;
  count += +(values[count + 7] < limit) << 3;
  count += +(values[count + 3] < limit) << 2;
  count += +(values[count + 1] < limit) << 1;
  return count + +(values[count] < limit);
}

/** The standard gives no SINR thresholds, so each entry needs Shannon's SINR times the gap. */
const nrMcs = defineModel(
  "the modulation and coding schemes of 3GPP TS 38.214 (table {table}), each needing {gap} more than Shannon's SINR",
  z
    .strictObject({
      model: z.literal('nr-mcs'),
      table: z.literal([1, 2]).default(1).describe('1 goes up to 64-QAM and 5.55 bit/s/Hz; 2 to 256-QAM and 7.41.'),
      gap: quantity('decibel', { min: 0, max: 30 })
        .prefault('2.5 dB')
        .describe('The SINR needed above capacity. Published 10% BLER points lie a median 2.4 to 4.5 dB above it.'),
    })
    .describe(
      "Only the rates of 5G NR's modulation and coding schemes (3GPP TS 38.214). In the downlink `radio.evm` then defaults to 8% for table 1, and 3.5% for table 2.",
    ),
  ({ table, gap }): LinkModel => {
    const rates = [0, ...efficienciesOf(table)];
    const smooth = shannonLink(fromDb(gap));
    const thresholds = padded(rates.map((rate) => smooth.sinrFor(rate)));
    const reaches = padded(rates.map((rate) => rate * ROUNDING));
    return {
      gap: smooth.gap,
      maxRate: rates.at(-1)!,
      steps: Object.freeze(rates.slice(1)),
      evm: EVM_LIMITS[table],
      sinrFor: (wanted) => thresholds[countBelow(reaches, wanted)],
      rateAt: (sinr) => rates[Math.max(0, countBelow(thresholds, sinr * ROUNDING) - 1)],
      ratesAt(sinrs, out, count) {
        // Neighbouring channels often lie on the same step.
        for (let k = 0, step = 0; k < count; k++) {
          const sinr = sinrs[k] * ROUNDING;
          if (!(thresholds[step] < sinr && sinr <= thresholds[step + 1]))
            step = Math.max(0, countBelow(thresholds, sinr) - 1);
          out[k] = rates[step];
        }
      },
    };
  },
);

export const linkModels = modelChoice<void, LinkModel>()([shannon, nrMcs]);
