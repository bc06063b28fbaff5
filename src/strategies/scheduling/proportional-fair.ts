import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import { quantity } from '../../input/fields.js';
import { STATION } from '../../noma/grouping.js';
import { lackOfLimit, limitOf } from '../../station/power/limit.js';
import { powerModels } from '../../station/power/models.js';
import { adapts } from '../../station/rates.js';
import type { StationSettings } from '../../station/settings.js';
import { defineBuiltIn, type Cell, type RunFacts } from '../contract.js';
import { Chooser } from './choice.js';
import { UplinkChooser } from './uplink-choice.js';

const CHOOSERS = { downlink: Chooser, uplink: UplinkChooser };

const options = z.object({
  max_users: z.literal([1, 2]).default(2).describe('On one channel: 1 is OFDMA, and 2 allows NOMA pairs.'),
  window: quantity('time', { min: 1e-9 }).prefault('100 ms').describe("The time constant of each user's mean rate."),
});

/** The least mean rate, in bit/s/Hz. It keeps the PF weight 1 / mean finite for a user who has had nothing yet. */
const LEAST_MEAN = 1e-9;

function check(
  _: unknown,
  { power, rates, switch_time }: StationSettings,
  { budgeted, direction, timed }: RunFacts,
): void {
  if (powerModels.traitsOf(power.model).isLeast || !adapts(rates))
    throw new KeyError(
      [],
      `proportional-fair weighs the rates that a share of the budget carries; write "station: { power: ${limitOf({ direction }).control}, rates: adaptive }", or the same in its sim`,
    );
  if (direction === 'uplink' && powerModels.traitsOf(power.model).needsPowers)
    throw new KeyError(
      [],
      'in the uplink proportional-fair has no shared power to split; write "power: full", or fractional',
    );
  if (switch_time > 0)
    throw new KeyError(
      [],
      'proportional-fair changes channels in every slot, so its users would do little but switch; write "sim: { switch_time: 0 }"',
    );
  if (!budgeted) throw new KeyError([], lackOfLimit('proportional-fair', limitOf({ direction })));
  if (timed === false)
    throw new KeyError(
      [],
      'without "time", proportional-fair has no past rates to weigh by, and would serve only the strongest users; write "time: { duration: 1 s, epoch: 1 ms }" in place of any "drops"',
    );
}

/** Each user's exponential moving average of its decoded rate, in bit/s/Hz. It starts at 0, also after a handover. */
class MeanRates {
  private ids: string[] = [];
  /** `means` and `weights` are indexed by user. Entries beyond the last user are stale. */
  private readonly means: number[] = [];
  private readonly weights: number[] = [];

  /** `window` is the time constant of the average, in s. */
  constructor(private readonly window: number) {}

  /** Takes in the epoch that has just ended, and returns each user's PF weight, 1 / mean rate. */
  weigh({ users, bandwidth }: Cell): number[] {
    const isSame = users.length === this.ids.length && users.every(({ id }, k) => id === this.ids[k]);
    const known = isSame ? undefined : new Map(this.ids.map((id, k) => [id, this.means[k]]));
    const { means, weights } = this;
    for (let k = 0, duration = NaN, pull = NaN; k < users.length; k++) {
      const { id, last } = users[k];
      const mean = known ? known.get(id) : means[k];
      if (last && last.duration !== duration) pull = Math.expm1(-(duration = last.duration) / this.window);
      means[k] = mean === undefined || !last ? 0 : mean - pull * (last.throughput / bandwidth - mean);
      weights[k] = 1 / Math.max(means[k], LEAST_MEAN);
    }
    if (known) this.ids = users.map(({ id }) => id);
    return weights;
  }
}

/** Proportional fair (PF): Jalali, Padovani, Pankaj (2000); pairs: Saito, Benjebbour, Kishiyama, Nakamura (2013). */
export const proportionalFair = defineBuiltIn({
  name: 'proportional-fair',
  words:
    'proportional-fair scheduling of {max_users|1: one user|*: up to * users} on each channel, over a window of {window}',
  description: 'A scheduler: each channel goes to the user or pair with the greatest sum of rate over mean rate.',
  options,
  schedules: true,
  setsPowers: true,
  check,
  create({ options: { max_users, window } }) {
    const means = new MeanRates(window);
    let chooser: Chooser | UplinkChooser | undefined;
    return (cell) => {
      const station = cell[STATION];
      if (!station) throw new Error('proportional-fair needs the cell that it was shown, or a copy as { ...cell }');
      const { direction, powerBudget, users } = cell;
      const budgeted =
        direction === 'uplink' ? users.every(({ maxPower }) => maxPower < Infinity) : powerBudget < Infinity;
      if (!chooser || !budgeted) check(undefined, station, { ...station, budgeted, direction });
      chooser ??= new CHOOSERS[direction](station);
      return chooser.choose(cell, means.weigh(cell), Math.min(max_users, cell.maxGroupSize) > 1);
    };
  },
});
