// Where the bound of `optimal` holds, and which entries have a gap to it.
import type { RunSettings } from '../../simulation/settings.js';
import { powerModels } from '../../station/power/models.js';
import { traitsOfStrategy } from '../../strategies/built-ins.js';
import { departuresOf } from '../../station/departures.js';
import { cellCount } from '../../world/network.js';
import { someTraffic } from '../../world/traffic.js';
import type { Point, StrategyEntry } from '../scenario.js';

/** Why there is no gap, and what would bring one. */
export interface NoGap {
  cause: string;
  cure: string;
}

/** Why a run can have no gap to the bound, if so. The gap compares two runs' epochs, so both need the same inputs. */
export function whyNoGap(settings: RunSettings): NoGap | undefined {
  if (cellCount(settings) > 1) return { cause: 'each strategy meets other interference', cure: 'remove "network"' };
  if (someTraffic(settings.users, 'leavesWhenDone'))
    return { cause: 'downloads end at other times under each strategy', cure: 'write "model: poisson" for them' };
  return undefined;
}

/** Whether an entry gives the bound, and whether it has no gap to it: the bound holds only for ideal NOMA's power. */
export function gapRoleOf(entry: StrategyEntry, settings: RunSettings): { gives_bound: boolean; no_gap?: true } {
  return {
    gives_bound: entry.sees === 'instant' && !whyNoGap(settings) && !!traitsOfStrategy(entry.use).givesBound,
    ...(departuresOf(settings, entry).length > 0 && { no_gap: true }),
  };
}

/** Why one entry of a point has no gap, if it has none. */
export function whyNoGapFor(entry: StrategyEntry, { settings, entries }: Point): NoGap | undefined {
  const [departure] = departuresOf(settings, entry);
  if (departure) return { cause: `it does not hold under ${departure.cause}`, cure: `write "${departure.cure}"` };
  if (!powerModels.traitsOf(entry.station.power.model).isLeast)
    return { cause: 'it holds for least power only', cure: 'write "power: least"' };
  if (entry.sees === 'forecast' || entry.sees === 'future')
    return { cause: 'it rates groups on the last report, and not for the time ahead', cure: 'write "sees: instant"' };
  const epochOf = ({ station }: StrategyEntry): number => station.epoch ?? settings.time.epoch;
  if (entries.some((other) => gapRoleOf(other, settings).gives_bound && epochOf(other) === epochOf(entry)))
    return undefined;
  return (
    whyNoGap(settings) ?? {
      cause: 'no entry gives one',
      cure: `add optimal to the strategies, with "sees: instant" and the epoch of ${entry.label}`,
    }
  );
}
