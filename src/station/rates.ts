import type { Group } from '../noma/group.js';
import type { LinkModel } from './link/link.js';
import type { Signals } from './signals.js';
import type { Receiver } from './slot.js';

/** The stage that sets the `rates` and `thresholds` of a group's signals, and withholds those that carry nothing. */
export type RateChoice = (signals: Signals, group: Group, users: readonly Receiver[]) => void;

/** Each user is sent its QoS rate, unless it has no power or its turn is too short for the link to carry that. */
function target(link: LinkModel): RateChoice {
  return (signals, group, users) => {
    const { size, powers, turns, rates, thresholds } = signals;
    for (let k = 0; k < size; k++) {
      const { rate, targetSinr } = users[group.members[k]];
      rates[k] = rate;
      thresholds[k] = turns[k] === 1 || rate === 0 ? targetSinr : link.sinrFor(rate / turns[k]);
      if (rate === 0 || powers[k] === 0 || thresholds[k] === Infinity) signals.withhold(k);
    }
  };
}

/** Each signal goes at the greatest rate that its owner, and all who must cancel it, can decode on the planned gains. */
function adaptive(link: LinkModel): RateChoice {
  return (signals, { noiseOverGains }) => {
    const { size, powers, turns, rates, thresholds } = signals;
    // The greatest noise over gain among the receivers so far that have a signal of their own to reach.
    let worst = 0;
    for (let k = 0; k < size; k++) {
      const limiting = signals.superposed ? Math.max(worst, noiseOverGains[k]) : noiseOverGains[k];
      const rate = powers[k] > 0 ? link.rateAt(signals.sinr(k, limiting)) : 0;
      rates[k] = turns[k] * rate;
      thresholds[k] = link.sinrFor(rate);
      if (rate > 0) worst = limiting;
      else signals.withhold(k);
    }
  };
}

export const RATE_CHOICES: Record<'target' | 'adaptive', (link: LinkModel) => RateChoice> = { target, adaptive };
