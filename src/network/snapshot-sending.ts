// A snapshot's keys for how its station sends. Without them, the station sends ideal NOMA on the Shannon curve.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { linkModels } from '../station/link/models.js';
import { entrySettingsSchema, radioAndLinkSchema, type EntrySettings } from '../station/settings.js';

const { sic_residual, evm } = radioAndLinkSchema.shape;

/** A snapshot stands alone, so its link is no plug-in, and names no file. */
const link = linkModels.schema
  .prefault({ model: 'shannon' })
  .refine(
    (given) => !('table' in given) || typeof given.table !== 'string',
    'a snapshot holds its own table; write "table": [[-4, 0.4], [3, 1.2]], with an SINR in dB and a rate in each row',
  );

export const snapshotSendingSchema = z.strictObject({
  access: entrySettingsSchema.shape.access,
  sic_residual,
  evm,
  link,
});

type SendingKeys = z.output<typeof snapshotSendingSchema>;

export type SnapshotSending = Partial<SendingKeys>;

const IDEAL = snapshotSendingSchema.parse({});

/** The keys in which a run differs from ideal NOMA on the Shannon curve. */
export function snapshotSendingOf(
  { sic_residual, evm, link }: z.output<typeof radioAndLinkSchema>,
  { access }: Pick<EntrySettings, 'access'>,
): SnapshotSending {
  const differs = ([key, value]: [string, unknown]): boolean =>
    !isDeepStrictEqual(value, IDEAL[key as keyof SendingKeys]);
  // A table of the scenario's own has no gap, though the schema fills one in.
  const used = 'table' in link && Array.isArray(link.table) ? { model: link.model, table: link.table } : link;
  return Object.fromEntries(Object.entries({ access, sic_residual, evm, link: used }).filter(differs));
}
