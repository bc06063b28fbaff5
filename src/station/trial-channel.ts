import { loneSinr } from './access/access.js';
import { shannonLink, type LinkModel } from './link.js';
import { rateModels } from './rates.js';
import type { Stages } from './stages.js';
import { Station } from './station.js';
import type { Terminal } from './users.js';

/** A user whom a scheduler has in mind. Its own margin goes into its `gain`, unless the other's fate rests on that too. */
class TrialUser implements Terminal {
  readonly id: string = '';
  readonly population: string = '';
  readonly priority: number = 0;
  gain: number = 1;
  meanGain: number = 1;
  margin: number = 1;
  /** On this channel. */
  maxPower: number = Infinity;

  constructor(readonly seat: number) {}

  meanGainOn(): number {
    return this.meanGain;
  }

  plannedGain(): number {
    return this.gain;
  }

  trueGain(): number {
    return this.gain;
  }
}

/**
 * What one user or a pair would be sent on a channel with so many W, at adaptive rates. For a local power control
 * `cell.evaluate` tells the same, but goes through every user and channel to do so.
 */
export class TrialChannel {
  /** To be filled in before `pair`. */
  readonly candidates: readonly [TrialUser, TrialUser] = [new TrialUser(0), new TrialUser(1)];
  readonly link: LinkModel;
  private readonly station: Station;

  constructor(private readonly stages: Stages) {
    this.link = stages.link;
    const station = (this.station = new Station({ ...stages, channels: 1 }));
    for (const candidate of this.candidates) station.admit(candidate, 0, 0);
    station.regroup(this.candidates, [0, 0]);
  }

  /** The same channel on the Shannon curve on which the link's steps lie, up to its greatest rate. */
  withoutSteps(): TrialChannel {
    const { stages } = this;
    const link = shannonLink(this.link.gap, this.link.maxRate);
    const choose = rateModels.build({ model: 'adaptive' }, link);
    return new TrialChannel({
      ...stages,
      link,
      setRates(group, slot) {
        slot.rates.fill(0);
        stages.access.setRates(group, slot, choose);
      },
    });
  }

  /** In W, with the cell's margin. */
  noiseOverGain(gain: number): number {
    return (this.stages.noise * this.stages.margin) / gain;
  }

  /** Of a user who has the channel to itself, whatever the power control. */
  sinrAlone(gain: number, power: number): number {
    return loneSinr(power / this.noiseOverGain(gain), this.stages.access.distortion);
  }

  /** The same for one user on so many channels, from `start` on in both arrays. `margin` is its own. */
  sinrsAlone(
    gains: Float64Array,
    margin: number,
    power: number,
    sinrs: Float64Array,
    start: number,
    count: number,
  ): void {
    const [noise, { distortion }] = [this.stages.noise * this.stages.margin, this.stages.access];
    // Without fading, a user's channels often have one gain.
    for (let at = start, gain = NaN, sinr = NaN; at < start + count; at++) {
      if (gains[at] !== gain) sinr = loneSinr(power / (noise / ((gain = gains[at]) / margin)), distortion);
      sinrs[at] = sinr;
    }
  }

  /** The rates of the two candidates. Where the strategy sets the powers, the first has `firstPower` and the second the rest. */
  pair(power: number = Infinity, firstPower: number = 0): ArrayLike<number> {
    const { station } = this;
    const { heldPowers } = station.slot.grants;
    heldPowers[0] = firstPower;
    heldPowers[1] = power - firstPower;
    station.budget = power;
    for (const { seat, margin } of this.candidates) station.table.margins[seat] = margin;
    station.plan(0);
    return station.slot.rates;
  }
}
