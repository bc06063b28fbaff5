import { loneSinr } from './access/access.js';
import { givenGains } from './gains.js';
import { smoothLink, type LinkModel } from './link/link.js';
import { rateModels } from './rates.js';
import { ratesBy, type Stages } from './stages.js';
import { Station } from './station.js';
import type { Terminal } from './users.js';

/** A scheduler's candidate. Its own margin is divided into `gain`, or in the uplink is given as `margin`. */
class TrialUser implements Terminal {
  readonly id: string = '';
  readonly population: string = '';
  readonly priority: number = 0;
  gain: number = 1;
  meanGain: number = 1;
  margin: number = 1;
  /** The most that the user may send on this channel, in W. */
  maxPower: number = Infinity;
  /** The user's power in W, where the strategy sets the powers. */
  power: number = 0;

  constructor(readonly seat: number) {}
}

const CANDIDATES_GAINS = givenGains((user: TrialUser, _channel, view) => (view === 'mean' ? user.meanGain : user.gain));

/**
 * Tries one user or a group on a channel with a given power, at adaptive rates. For a local power control
 * `cell.evaluate` gives the same rates, but goes through every user and channel to do so.
 */
export class TrialChannel {
  /** The users of a trial. The caller sets their fields before calling `group` or `pair`. */
  readonly candidates: readonly TrialUser[];
  readonly link: LinkModel;
  private readonly station: Station<TrialUser>;
  private readonly rates: Float64Array;
  private readonly stages: Stages;

  /** `newStages` must give new ones at each call, since a power control keeps to the first slot that it is given. */
  constructor(
    private readonly newStages: () => Stages,
    size: number = 2,
  ) {
    this.candidates = Array.from({ length: size }, (_, seat) => new TrialUser(seat));
    this.rates = new Float64Array(size);
    const stages = (this.stages = newStages());
    this.link = stages.link;
    const station = (this.station = new Station({ ...stages, channels: 1 }, CANDIDATES_GAINS));
    for (const candidate of this.candidates) station.admit(candidate, 0, 0);
    station.regroup(this.candidates, new Int32Array(size));
  }

  /** A TrialChannel whose link is the smooth curve through the MCS steps. */
  withoutSteps(): TrialChannel {
    const link = smoothLink(this.link.smooth, this.link, this.link.steps ? Infinity : this.link.maxRate);
    return new TrialChannel(() => {
      const stages = this.newStages();
      return { ...stages, link, setRates: ratesBy(stages.access, rateModels.build({ model: 'adaptive' }, link)) };
    }, this.candidates.length);
  }

  /** The noise over a linear gain, in W, with the cell's margin. */
  noiseOverGain(gain: number): number {
    return (this.stages.noise * this.stages.margin) / gain;
  }

  /** The SINR of a user who has the channel to itself at `power` W, whatever the power control. */
  sinrAlone(gain: number, power: number): number {
    return loneSinr(power / this.noiseOverGain(gain), this.stages.access.distortion);
  }

  /** Writes `sinrAlone` for one user's `count` channels, from `start` in both arrays. `margin` is the user's own. */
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

  /** The candidates' rates when the channel has `power` W. They are valid until the next call. */
  group(power: number = Infinity): ArrayLike<number> {
    const { station, candidates, rates } = this;
    if (!this.stages.adapts) throw new Error('a trial channel gives adaptive rates; write "rates: adaptive"');
    if (power === Infinity && !this.stages.limit.isPerUser)
      throw new Error('in the downlink, a trial needs the power of the channel, in W');
    for (let seat = 0; seat < candidates.length; seat++) {
      station.slot.grants.heldPowers[seat] = candidates[seat].power;
      station.table.margins[seat] = candidates[seat].margin;
    }
    station.budget = power;
    station.begin(0);
    station.plan();
    const { signalOf, signals } = station.slot;
    for (let k = 0; k < rates.length; k++) rates[k] = signalOf[k] < 0 ? 0 : signals.columns.rates[signalOf[k]];
    return rates;
  }

  /** `group` for two. Under a strategy's powers, the first has `firstPower`, and the second the rest. */
  pair(power: number = Infinity, firstPower: number = 0): ArrayLike<number> {
    this.candidates[0].power = firstPower;
    this.candidates[1].power = power - firstPower;
    return this.group(power);
  }
}
