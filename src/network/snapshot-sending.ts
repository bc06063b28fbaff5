// A snapshot's keys for how its station sends. Without them, the station sends ideal NOMA on the Shannon curve.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { entrySettingsSchema, radioAndLinkSchema, type EntrySettings } from '../station/settings.js';

const { sic_residual, evm, link } = radioAndLinkSchema.shape;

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
  { sic_residual, evm, link }: Omit<SendingKeys, 'access'>,
  { access }: Pick<EntrySettings, 'access'>,
): SnapshotSending {
  const differs = ([key, value]: [string, unknown]): boolean =>
    !isDeepStrictEqual(value, IDEAL[key as keyof SendingKeys]);
  return Object.fromEntries(Object.entries({ access, sic_residual, evm, link }).filter(differs));
}
