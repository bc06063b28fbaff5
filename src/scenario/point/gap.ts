// Where the bound of `optimal` holds, and which entries have a gap to it.
import type { RunSettings } from '../../simulation/settings.js';
import { traitsOfStrategy } from '../../strategies/built-ins.js';
import { cellCount } from '../../world/network.js';
import { someTraffic } from '../../world/traffic.js';
import type { StrategyEntry } from '../scenario.js';

/** The gap to the bound sets one run's epochs against another's, so both must be shown the same users and gains. */
export function whyNoGap(settings: RunSettings): { cause: string; cure: string } | undefined {
  if (cellCount(settings) > 1) return { cause: 'each strategy meets other interference', cure: 'remove "network"' };
  if (someTraffic(settings.users, 'leavesWhenDone'))
    return { cause: 'downloads end at other times under each strategy', cure: 'write "model: poisson" for them' };
  return undefined;
}

/** An entry's part in the gap to the bound, as the manifest has it. */
export function gapRoleOf(entry: StrategyEntry, settings: RunSettings): { gives_bound: boolean } {
  return { gives_bound: entry.sees === 'instant' && !whyNoGap(settings) && !!traitsOfStrategy(entry.use).givesBound };
}
