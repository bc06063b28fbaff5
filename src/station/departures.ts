import type { EntrySettings } from './settings.js';
import { stagesOf, type SendingSettings, type Stages } from './stages.js';

/** One way in which a station's least powers are not those of ideal NOMA, and the line of a scenario that ends it. */
export interface NonIdeality {
  cause: string;
  cure: string;
}

/** Empty where the paper's Theorem 1 gives the least total power, as it does on any link and in the uplink too. */
export function departuresOf(
  settings: SendingSettings,
  entry: EntrySettings,
  { access, superposes, margin }: Stages = stagesOf(settings, entry),
): NonIdeality[] {
  const { max_group_size, group_margin } = settings.cell;
  const shares = max_group_size !== 1;
  const hasGroupMargin = access.hasOneReceiver && (group_margin === undefined ? margin > 1 : group_margin > 0);
  return [
    shares && !superposes && { cause: entry.access.toUpperCase(), cure: 'access: noma' },
    shares && access.residual > 0 && { cause: 'a residual', cure: 'radio: { sic_residual: 0 }' },
    access.distortion > 0 && { cause: 'distortion', cure: 'radio: { evm: 0 }' },
    shares && hasGroupMargin && { cause: 'a group margin', cure: 'cell: { group_margin: 0 dB }' },
  ].filter((departure) => !!departure);
}
