// Uplink scheduling and user pairing. A user has one power limit for all its channels, so one more may lower its other
// rates. A subband goes to the user or group that adds most to the weighted sum rate, after that loss.
import type { StationFacts } from '../../station/facts.js';
import type { Answer, Cell } from '../contract.js';
import { biddersIn, capacityAt, forEachSet, rateBound, TIE_FACTOR } from './bidders.js';
import { Claims, type Claimant } from './claims.js';
import { fitToSteps, MANY } from './fit-to-steps.js';
import { improve } from './improve.js';
import { ChannelSum, type Subband } from './subbands.js';

export class UplinkChooser {
  private readonly station: StationFacts;
  private readonly sum: ChannelSum;
  /** Each subband's weighted sum rate: on the link in `worths`, on the smooth curve in `smoothWorths`. NaN if stale. */
  private readonly worths: number[] = [];
  private readonly smoothWorths: number[] = [];
  /** At `user * channels + channel`, on the present subband: the user's SINR if it were added there alone. */
  private readonly sinrs: number[] = [];

  constructor(
    cell: Cell,
    private readonly subbands: readonly Subband[],
  ) {
    this.station = cell.station();
    this.sum = new ChannelSum(this.station);
  }

  /** Gives out the subbands in turn. A user whose queue is covered gets no more; a useless subband stays empty. */
  choose(cell: Cell, weights: readonly number[], maxUsers: number): Answer {
    const { subbands } = this;
    const { powerOf, link } = this.station;
    const all = biddersIn(cell, weights).map((bidder): Claimant =>
      Object.assign(bidder, { maxPower: cell.users[bidder.user].maxPower, held: [], carried: 0, loss: 0 }),
    );
    const claims = new Claims(this.sum, powerOf, cell.gains, subbands);
    while (this.sinrs.length < cell.gains.length) this.sinrs.push(NaN);
    for (let subband = 0; subband < subbands.length; subband++) {
      const open = all.filter(({ carried, lacking }) => carried < lacking);
      claims.growth = claims.widthOf(subband);
      this.award(claims, subband, this.best(claims, open, subband, powerOf ? maxUsers : 1));
    }
    if (link.steps) fitToSteps(claims, all);
    const groups = subbands.flatMap(({ first, end }, subband) =>
      Array.from({ length: end - first }, () => claims.groups[subband].map(({ user }) => user)),
    );
    if (!powerOf) improve(cell, groups, all, subbands, maxUsers);
    return { groups };
  }

  private best(claims: Claims, open: Claimant[], subband: number, maxUsers: number): readonly Claimant[] {
    const { sinrs, sum } = this;
    const { link, superposes } = this.station;
    const { first, end } = this.subbands[subband];
    let [best, greatest] = [[] as Claimant[], 0];
    for (const one of open) {
      let parts = 0;
      for (let channel = first; channel < end; channel++) {
        const sinr = (sinrs[one.row + channel] = claims.sinrAlone(one, channel, one.count + end - first));
        parts += end - first > 1 ? sum.part(sinr) : link.rateAt(sinr);
      }
      one.rate = end - first > 1 ? sum.total(parts, end - first) : parts;
      const gain = one.weight * one.rate - one.loss;
      if (one.rate > 0 && gain > greatest) [best, greatest] = [[one], gain];
    }
    const consider = (group: readonly Claimant[]): void => {
      let [capacity, loss] = [0, 0];
      for (const one of group) loss += one.loss;
      for (let channel = first; channel < end; channel++) {
        let sinr = 0;
        for (const { row } of group) sinr += sinrs[row + channel];
        capacity += capacityAt(sinr, link.gap);
      }
      // In a turn a user sends with more power, and may reach a step that it does not alone.
      if (superposes && rateBound(group, capacity) - loss <= greatest * TIE_FACTOR) return;
      const gain = claims.worth(subband, group, group) - loss;
      if (gain > greatest * TIE_FACTOR) [best, greatest] = [[...group], gain];
    };
    const able = maxUsers > 1 ? open.filter(({ rate }) => rate > 0 || !superposes) : [];
    for (let size = 2; size <= maxUsers; size++) forEachSet(able, size, consider);
    return best;
  }

  /** Grants a subband. The winners' powers fall on all their channels, so their and their partners' losses change. */
  private award(claims: Claims, subband: number, winners: readonly Claimant[]): void {
    const { worths, smoothWorths } = this;
    for (const winner of winners) claims.grant(winner, subband);
    const changed = [...new Set(winners.flatMap(({ held }) => held))];
    for (const on of changed) worths[on] = smoothWorths[on] = NaN;
    for (const claimant of new Set(changed.flatMap((on) => claims.groups[on]))) {
      if (claimant.lacking < Infinity) claimant.carried = claims.rateOf(claimant);
      claimant.loss = lossOf(claimant, worths, (on, growing) => claims.worth(on, undefined, growing));
      // Where a user's channels are alike, one more can take them all down a step. The next several then cost nothing and share
      // that fall, so a subband is charged no more than it would cost on the curve.
      if (!this.station.link.steps || claimant.loss <= 0 || claimant.held.length < MANY) continue;
      const smoothLoss = lossOf(claimant, smoothWorths, (on, growing) => claims.smoothWorth(on, growing));
      claimant.loss = Math.min(claimant.loss, smoothLoss);
    }
  }
}

/** By how much one more subband would lower the weighted sum rate on a user's present ones. Fills in `worths`. */
function lossOf(
  claimant: Claimant,
  worths: number[],
  worthOf: (subband: number, growing?: readonly Claimant[]) => number,
): number {
  const growing = [claimant];
  let loss = 0;
  for (const on of claimant.held) {
    if (Number.isNaN(worths[on])) worths[on] = worthOf(on);
    loss += worths[on] - worthOf(on, growing);
  }
  return loss;
}
