import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import { quantity } from '../../input/fields.js';
import type { StationFacts } from '../../station/facts.js';
import { lackOfLimit, limitOf } from '../../station/power/limit.js';
import { defineBuiltIn } from '../contract.js';
import { refuseSwitchTime, requireTime, SUBBAND_WORDS, subbandOption } from './options.js';
import { fairPolicy } from './policy.js';

const options = z.object({
  max_users: z
    .literal([1, 2, 3])
    .default(2)
    .describe('On one channel: 1 is OFDMA, 2 allows NOMA pairs, and 3 groups of three.'),
  subband: subbandOption,
  window: quantity('time', { min: 1e-9 }).prefault('100 ms').describe("The time constant of each user's mean rate."),
});

function check(_: unknown, station: StationFacts): void {
  const limit = limitOf(station);
  if (station.isLeast || !station.adapts)
    throw new KeyError(
      [],
      `proportional-fair weighs the rates that a share of the budget carries; write "station: { power: ${limit.control}, rates: adaptive }", or the same in its sim`,
    );
  if (limit.isPerUser && station.needsPowers)
    throw new KeyError(
      [],
      'in the uplink proportional-fair has no shared power to split; write "power: full", or fractional',
    );
  refuseSwitchTime(station, 'proportional-fair');
  if (!station.budgeted) throw new KeyError([], lackOfLimit('proportional-fair', limit));
  requireTime(station, 'proportional-fair has no past rates to weigh by, and would serve only the strongest users');
}

/** Proportional fair (PF): Jalali, Padovani, Pankaj (2000); pairs: Saito, Benjebbour, Kishiyama, Nakamura (2013). */
export const proportionalFair = defineBuiltIn({
  name: 'proportional-fair',
  words: `proportional-fair scheduling of {max_users|1: one user|*: up to * users} on ${SUBBAND_WORDS}, over a window of {window}`,
  description: 'A scheduler: each subband goes to the user or group with the greatest sum of rate over mean rate.',
  options,
  schedules: true,
  setsPowers: true,
  check,
  create({ options: { max_users, window, subband } }) {
    const policy = fairPolicy(max_users, window, subband);
    let isChecked = false;
    // A plug-in that borrows the scheduler was not checked with the scenario, and may have edited its cell.
    return (cell) => {
      if (!('station' in cell))
        throw new Error('proportional-fair needs the cell that it was shown, or a copy as { ...cell }');
      const budgeted = limitOf(cell).holdsAt(cell.powerBudget, () => cell.users.map(({ maxPower }) => maxPower));
      if (!isChecked || !budgeted) check(undefined, { ...cell.station(), budgeted });
      isChecked = true;
      return policy(cell);
    };
  },
});
