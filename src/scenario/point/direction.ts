// Refuses the settings that have a meaning only in the other direction, downlink or uplink.
import { KeyError, type KeyPath } from '../../common/errors.js';
import type { RunSettings } from '../../simulation/settings.js';
import type { EntrySettings, StationSettings } from '../../station/settings.js';
import type { Stages } from '../../station/stages.js';

function checkDownlink({ cell, users }: RunSettings): void {
  const limited = users.findIndex(({ max_power }) => max_power !== undefined);
  if (limited >= 0)
    throw new KeyError(
      ['users', limited, 'max_power'],
      'is what a user may send in the uplink; write "cell: { direction: uplink }", or "cell: { power_budget: 46 dBm }" in its place; in a sweep of both, set it in the uplink\'s item',
      true,
    );
  if (cell.group_margin)
    throw new KeyError(
      ['cell', 'group_margin'],
      'in the downlink a user hears all signals of its group over one link, so they fade alike; write "margin: 3 dB" in its place',
      true,
    );
}

function checkUplink({ cell, events, record }: RunSettings): void {
  const noBudget =
    'in the uplink each user has a limit of its own, and the cell has none; remove it, and write "max_power: 23 dBm" in a population';
  if (cell.power_budget !== 'none') throw new KeyError(['cell', 'power_budget'], noBudget, true);
  const budgeted = events.findIndex(({ power_budget }) => power_budget !== undefined);
  if (budgeted >= 0) throw new KeyError(['events', budgeted, 'power_budget'], noBudget, true);
  if (cell.circuit_power > 0)
    throw new KeyError(
      ['cell', 'circuit_power'],
      "is the base station's, and the uplink's energy is the users'; write \"circuit_power: 0 W\"",
      true,
    );
  if (record.snapshots.length > 0)
    throw new KeyError(
      ['record', 'snapshots'],
      'a snapshot is solved as a downlink, which has the same least power but shares it otherwise; write "cell: { direction: downlink }" to take one',
      true,
    );
}

export function checkDirection(settings: RunSettings): void {
  ({ downlink: checkDownlink, uplink: checkUplink })[settings.cell.direction](settings);
}

/** Throws a KeyError where an entry's settings do not suit the direction. `pathOf` locates a key of its `station`. */
export function checkEntryInDirection(
  { station }: EntrySettings,
  { direction, access, control, outerLoop, sendsUnasked }: Stages,
  pathOf: (key: keyof StationSettings) => KeyPath,
): void {
  if (direction === 'uplink' && station.interference === 'priced')
    throw new KeyError(
      pathOf('interference'),
      'a price is for a watt from one station, and in the uplink each user\'s watt costs the other cells something else; write "interference: reported"',
    );
  if (!access.hasOneReceiver) return;
  const instead = 'write "cell: { margin: 3 dB }" in its place';
  if (control.outage !== undefined)
    throw new KeyError(
      [...pathOf('power'), 'outage'],
      `an outage target allows for the fading of a user's own link, and in uplink NOMA would be missed as its group's fades; ${instead}`,
    );
  if (outerLoop && !sendsUnasked)
    throw new KeyError(
      [...pathOf('rates'), 'failures'],
      `under least power in uplink NOMA, one user's margin would drown the rest of its group; ${instead}, or "power: fractional"`,
    );
}
