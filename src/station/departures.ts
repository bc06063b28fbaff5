import { accessModels } from './access/models.js';
import type { EntrySettings } from './settings.js';
import type { CellSettings } from '../world/cell.js';

/** One way in which a station's least powers are not those of ideal NOMA, and the line of a scenario that ends it. */
export interface Departure {
  cause: string;
  cure: string;
}

/** The settings that decide a group's least power, besides the link. */
interface SendingSettings {
  cell: Pick<CellSettings, 'direction' | 'group_margin' | 'max_group_size'>;
  radio: { sic_residual: number; evm: number };
}

/** None where Theorem 1 gives the least total power. It does on any link, and in the uplink too. */
export function departuresOf({ cell, radio }: SendingSettings, { access }: Pick<EntrySettings, 'access'>): Departure[] {
  const shares = cell.max_group_size !== 1;
  const { cancels } = accessModels.traitsOf(access);
  const cancelled = shares && cancels;
  return [
    shares && !cancels && { cause: access.toUpperCase(), cure: 'access: noma' },
    cancelled && radio.sic_residual > 0 && { cause: 'a residual', cure: 'radio: { sic_residual: 0 }' },
    radio.evm > 0 && { cause: 'distortion', cure: 'radio: { evm: 0 }' },
    cancelled &&
      cell.direction === 'uplink' &&
      cell.group_margin > 0 && { cause: 'a group margin', cure: 'cell: { group_margin: 0 dB }' },
  ].filter((departure) => !!departure);
}
