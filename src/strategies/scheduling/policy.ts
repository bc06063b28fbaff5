// The proportional-fair policy. It and the files that it imports use nothing but the cell, as a plug-in does.
import type { Cell, Policy } from '../contract.js';
import { Chooser } from './choice.js';
import { subbandsOf } from './subbands.js';
import { UplinkChooser } from './uplink-choice.js';

const CHOOSERS = { downlink: Chooser, uplink: UplinkChooser };

/** The least mean rate, in bit/s/Hz. It keeps the PF weight 1 / mean finite for a user who has had nothing yet. */
const LEAST_MEAN = 1e-9;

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

/** `maxUsers` may share a `subband` of channels, and `window` is the time constant of the mean rates, in s. */
export function fairPolicy(maxUsers: number, window: number, subband: number | 'all' = 1): Policy {
  const means = new MeanRates(window);
  let chooser: Chooser | UplinkChooser | undefined;
  return (cell) => {
    chooser ??= new CHOOSERS[cell.direction](cell, subbandsOf(cell.channels, subband));
    return chooser.choose(cell, means.weigh(cell), Math.min(maxUsers, cell.maxGroupSize));
  };
}
