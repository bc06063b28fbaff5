import { basename } from 'node:path';
import { z } from 'zod';
import { accessModels } from '../../station/access/models.js';
import { rateModels } from '../../station/rates.js';
import { traitsOfStrategy } from '../../strategies/built-ins.js';

/** How the base station uses a strategy. Null is what a folder of format 1 does not tell. */
export const sendingSchema = z.object({
  sees: z.string().nullable(),
  access: z.enum(accessModels.names).nullable(),
  /** The power control's name, or that of its file. */
  power: z.string(),
  rates: z.enum(rateModels.names),
  oma_on_noma_groups: z.boolean(),
});

export type Sending = z.output<typeof sendingSchema>;

interface Entry extends Pick<Sending, 'sees' | 'access'> {
  use: string | null;
  station: { power: { model: string }; rates: Sending['rates'] };
}

export function sendingOf({ use, sees, access, station }: Entry): Sending {
  return {
    sees,
    access,
    // Without its folder, which may differ between the shards of a campaign.
    power: basename(station.power.model),
    rates: station.rates,
    oma_on_noma_groups: !!accessModels.traitsOf(access ?? '').takesTurns && !!traitsOfStrategy(use).groupsForNoma,
  };
}
