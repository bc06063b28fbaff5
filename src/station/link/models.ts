import { z } from 'zod';
import { fromDb } from '../../common/decibels.js';
import { LIMITS } from '../../common/limits.js';
import { filePath, orInfinity, orNone, quantity } from '../../input/fields.js';
import { defineModel, modelChoice } from '../../input/models.js';
import { isPluginModel, type PluginModel } from '../../plugins/models.js';
import { shannonLink, type LinkModel } from './link.js';
import { pluginLink, type LinkSetting } from './plugin.js';
import { tableLink } from './table.js';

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

/** One scheme of a table of one's own: the SINR that it needs in dB, and its rate in bit/s/Hz. */
const mcsRowSchema = z.tuple([
  quantity('decibel', { min: -100, max: 100 }),
  quantity('spectralRate', { above: 0, max: LIMITS.rate }),
]);

const rowsSchema = z
  .array(mcsRowSchema)
  .min(1)
  .max(LIMITS.linkSteps)
  .refine(
    (rows) => rows.every(([sinr, rate], k) => k === 0 || (sinr > rows[k - 1][0] && rate > rows[k - 1][1])),
    'each row must have a greater SINR and a greater rate than the one before',
  );

/** The standard gives no SINR thresholds, so each of its entries needs Shannon's SINR times the gap. */
const nrMcs = defineModel(
  "the modulation and coding schemes of {table|1: 3GPP TS 38.214 (table 1)|2: 3GPP TS 38.214 (table 2)|*: the table *}[, each needing {gap|*: *} more than Shannon's SINR]",
  z
    .strictObject({
      model: z.literal('nr-mcs'),
      table: z
        .union([z.literal([1, 2]), filePath(), rowsSchema])
        .default(1)
        .describe(
          '1 goes up to 64-QAM and 5.55 bit/s/Hz; 2 to 256-QAM and 7.41. A table of your own is a file with the columns `sinr_db` and `rate`, or a list of such pairs.',
        ),
      gap: quantity('decibel', { min: 0, max: 30 })
        .prefault('2.5 dB')
        .describe(
          'For tables 1 and 2: the SINR needed above capacity. Published 10% BLER points lie a median 2.4 to 4.5 dB above it.',
        ),
    })
    .describe(
      "Only the rates of 5G NR's modulation and coding schemes (3GPP TS 38.214), or of your own table. In the downlink `radio.evm` then defaults to 8% for table 1, and 3.5% for table 2.",
    ),
  ({ table, gap }): LinkModel => {
    if (typeof table === 'number') {
      const [rates, smooth] = [efficienciesOf(table), shannonLink(fromDb(gap))];
      const link = tableLink(rates.map(smooth.sinrFor), rates, { gap: smooth.gap, hasOneGap: true });
      return { ...link, evm: EVM_LIMITS[table] };
    }
    // A scenario replaces a file's name by its rows, and a snapshot that names a file is refused.
    const rows = table as z.output<typeof rowsSchema>;
    return tableLink(
      rows.map(([sinr]) => fromDb(sinr)),
      rows.map(([, rate]) => rate),
    );
  },
);

export const linkModels = modelChoice<void, LinkModel>()([shannon, nrMcs]);

export type BuiltInLink = z.output<typeof linkModels.schema>;

/** The link of a run's settings: a built-in one, or a plug-in's. */
export function linkOf(link: BuiltInLink | PluginModel, setting: LinkSetting): LinkModel {
  return isPluginModel(link) ? pluginLink(link, setting) : linkModels.build(link);
}
