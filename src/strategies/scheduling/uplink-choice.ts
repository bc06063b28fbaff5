// Uplink scheduling and user pairing. A user has one power limit for all its channels, so one more may lower its other
// rates. A channel goes to the user or pair that adds most to the weighted sum rate, after that loss.
import type { StationFacts } from '../../station/facts.js';
import type { TrialChannel } from '../../station/trial-channel.js';
import type { Answer, Cell } from '../contract.js';
import { biddersIn, improve, TIE_FACTOR, pairRateBound } from './choice.js';
import { Claims, type Claimant } from './claims.js';
import { fitToSteps, MANY } from './fit-to-steps.js';

export class UplinkChooser {
  private readonly station: StationFacts;
  private readonly trial: TrialChannel;
  /** Only where the link has a table of rates: a trial channel on the smooth curve through the table's steps. */
  private readonly smooth?: TrialChannel;
  /** Each channel's weighted sum rate: on the link in `worths`, on the smooth curve in `smoothWorths`. NaN if stale. */
  private readonly worths: number[] = [];
  private readonly smoothWorths: number[] = [];

  constructor(cell: Cell) {
    this.station = cell.station();
    this.trial = this.station.trialChannel();
    if (this.trial.link.steps) this.smooth = this.trial.withoutSteps();
  }

  /** Gives out the channels in turn. A user whose queue is covered gets no more; a useless channel stays empty. */
  choose(cell: Cell, weights: readonly number[], inPairs: boolean): Answer {
    const isForeseen = !!this.station.powerOf;
    const all = biddersIn(cell, weights).map((bidder): Claimant =>
      Object.assign(bidder, { maxPower: cell.users[bidder.user].maxPower, held: [], carried: 0, loss: 0 }),
    );
    const claims = new Claims(this.trial, this.station.powerOf, cell.gains, cell.channels);
    for (let channel = 0; channel < cell.channels; channel++) {
      const open = all.filter(({ carried, lacking }) => carried < lacking);
      this.award(claims, channel, this.best(claims, open, channel, inPairs && isForeseen));
    }
    if (this.smooth) fitToSteps(claims, all);
    const groups = claims.groups.map((group) => group.map(({ user }) => user));
    if (!isForeseen) improve(cell, groups, all, inPairs);
    return { groups };
  }

  private best(claims: Claims, open: Claimant[], channel: number, inPairs: boolean): Claimant[] {
    const { link } = this.station;
    let [best, greatest] = [[] as Claimant[], 0];
    for (const one of open) {
      one.sinr = claims.sinrAlone(one, channel, one.held.length + 1);
      one.rate = link.rateAt(one.sinr);
      const gain = one.weight * one.rate - one.loss;
      if (one.rate > 0 && gain > greatest) [best, greatest] = [[one], gain];
    }
    const able = inPairs ? open.filter(({ rate }) => rate > 0) : [];
    able.forEach((one, rank) => {
      for (const other of able.slice(rank + 1)) {
        const loss = one.loss + other.loss;
        if (
          pairRateBound(one, other, Math.log2(1 + (one.sinr + other.sinr) / link.gap)) - loss <=
          greatest * TIE_FACTOR
        )
          continue;
        const pair = [one, other];
        const gain = claims.worth(channel, pair, pair) - loss;
        if (gain > greatest * TIE_FACTOR) [best, greatest] = [pair, gain];
      }
    });
    return best;
  }

  /** Grants a channel. The winners' powers fall on all their channels, so their and their partners' losses change. */
  private award(claims: Claims, channel: number, winners: Claimant[]): void {
    for (const winner of winners) claims.grant(winner, channel);
    const changed = [...new Set(winners.flatMap(({ held }) => held))];
    for (const on of changed) this.worths[on] = this.smoothWorths[on] = NaN;
    for (const claimant of new Set(changed.flatMap((on) => claims.groups[on]))) {
      if (claimant.lacking < Infinity) claimant.carried = claims.rateOf(claimant);
      claimant.loss = lossOf(claims, claimant, this.trial, this.worths);
      // Where a user's channels are alike, one more can take them all down a step. The next several then cost nothing and share
      // that fall, so a channel is charged no more than it would cost on the curve.
      if (this.smooth && claimant.loss > 0 && claimant.held.length >= MANY)
        claimant.loss = Math.min(claimant.loss, lossOf(claims, claimant, this.smooth, this.smoothWorths));
    }
  }
}

/** By how much one more channel would lower the weighted sum rate on a user's present ones. Fills in `worths`. */
function lossOf(claims: Claims, claimant: Claimant, trial: TrialChannel, worths: number[]): number {
  const growing = [claimant];
  let loss = 0;
  for (const on of claimant.held) {
    const group = claims.groups[on];
    if (Number.isNaN(worths[on])) worths[on] = claims.worth(on, group, undefined, trial);
    loss += worths[on] - claims.worth(on, group, growing, trial);
  }
  return loss;
}
