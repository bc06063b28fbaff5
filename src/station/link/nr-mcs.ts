import { z } from 'zod';
import { fromDb } from '../../common/decibels.js';
import { quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import { ROUNDING, type LinkModel } from './link.js';
import { shannonLink } from './shannon.js';

/** 3GPP TS 38.214, tables 5.1.3.1-1 and 5.1.3.1-2: for each number of bits a symbol, the code rates times 1024. */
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

/** In bit/s/Hz, least first, to the four decimals that the standard prints. */
function efficienciesOf(table: 1 | 2): number[] {
  return Object.entries(TABLES[table])
    .flatMap(([bits, codeRates]) =>
      codeRates.map((codeRate) => Math.round((1e4 * Number(bits) * codeRate) / 1024) / 1e4),
    )
    .sort((a, b) => a - b);
}

/** The standard gives no SINR thresholds, so each entry needs Shannon's SINR times the gap. */
export const nrMcs = defineModel(
  z
    .strictObject({
      model: z.literal('nr-mcs'),
      table: z.literal([1, 2]).default(1).describe('1 goes up to 64-QAM and 5.55 bit/s/Hz; 2 to 256-QAM and 7.41.'),
      gap: quantity('decibel', { min: 0, max: 30 })
        .prefault('2.5 dB')
        .describe('The SINR needed above capacity. Published 10% BLER points lie a median 2.4 to 4.5 dB above it.'),
    })
    .describe("Only the rates of 5G NR's modulation and coding schemes (3GPP TS 38.214)."),
  ({ table, gap }): LinkModel => {
    const rates = [0, ...efficienciesOf(table)];
    const smooth = shannonLink(fromDb(gap));
    const thresholds = rates.map((rate) => smooth.sinrFor(rate));
    return {
      gap: smooth.gap,
      maxRate: rates.at(-1)!,
      stepped: true,
      sinrFor: (wanted) => thresholds.find((_, entry) => wanted <= rates[entry] * ROUNDING) ?? Infinity,
      rateAt: (sinr) => rates.findLast((_, entry) => thresholds[entry] <= sinr * ROUNDING) ?? 0,
    };
  },
);
