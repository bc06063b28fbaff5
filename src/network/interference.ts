// Inter-cell interference. A user meets it as a lower gain, gain x noise / (noise + interference), so that a station
// plans and decodes just as it does alone.
import { doubles } from '../common/arrays.js';
import type { Nanoseconds } from '../engine/time.js';
import type { Station } from '../station/station.js';
import type { RoamingHandset } from '../world/radio/neighbours.js';
import type { SentPowers } from '../world/radio/section.js';
import type { AttachedUser } from './attached-user.js';

/** A user of a network, who hears every cell. */
export type InterferedUser = AttachedUser & { readonly handset: RoamingHandset };

/** Which gains an interference is summed over: the true ones, those known, or those without their fading. */
export type LinkView = 'true' | 'known' | 'mean';

/** What each cell sends on each channel, and what that does to the signals of the others. */
export abstract class Transmissions implements SentPowers {
  /** In W, at `channel * cells + cell`. While the stations plan a slot, these are still the last slot's. */
  readonly powers: Float64Array;
  version: number = 0;
  private copy?: Float64Array;

  /** `noise` is the noise power on one channel, in W. */
  constructor(
    readonly cells: number,
    readonly channels: number,
    readonly noise: number,
  ) {
    this.powers = new Float64Array(cells * channels);
  }

  /** The interference in W at the receiver of a user's signal on a channel. */
  abstract at(user: InterferedUser, channel: number, view: LinkView): number;
  /** The interference in W for some users of one cell on every channel, at `user * channels + channel`. */
  abstract onAll(users: readonly InterferedUser[], view: LinkView): number[];

  /** The true interference at a cell's station in W, as a mean over the channels. Only the uplink has any. */
  atStation?(cell: number, time: Nanoseconds): number;

  /** Takes a report that has come by `time`. Until the next, the known interference uses the powers as they are now. */
  abstract report(time: Nanoseconds): void;

  /** The factor by which interference, in W, lowers a gain: noise / (noise + interference). */
  gainFactor(interference: number): number {
    return this.noise / (this.noise + interference);
  }

  /** Records a station's planned powers. Returns the greatest |new - old| / max(new, old) over its channels. */
  take(cell: number, { slot: { channelPowers } }: Station): number {
    const { powers, cells } = this;
    let change = 0;
    for (let channel = 0; channel < channelPowers.length; channel++) {
      const power = channelPowers[channel];
      const before = powers[channel * cells + cell];
      powers[channel * cells + cell] = power;
      if (power !== before) change = Math.max(change, Math.abs(power - before) / Math.max(power, before));
    }
    this.copy = undefined;
    if (change !== 0) this.version++;
    return change;
  }

  /** Sets every cell's power to 0 W on one channel, or on all channels if none is given. */
  silence(channel?: number): void {
    if (channel === undefined) this.powers.fill(0);
    else this.powers.fill(0, channel * this.cells, (channel + 1) * this.cells);
    this.changed();
  }

  replace(powers: Float64Array): void {
    this.powers.set(powers);
    this.changed();
  }

  private changed(): void {
    this.version++;
    this.copy = undefined;
  }

  /** A lasting copy of the present powers. The same array is returned until the powers next change. */
  kept(): Float64Array {
    return (this.copy ??= this.powers.slice());
  }
}

/** The stations send, and each user hears all of them. */
export class DownlinkTransmissions extends Transmissions {
  private reported: SentPowers = this;

  report(): void {
    this.reported = { powers: this.kept(), version: this.version, channels: this.channels };
  }

  at({ handset }: InterferedUser, channel: number, view: LinkView): number {
    if (view === 'true') return handset.neighbours.interference(this, channel);
    return view === 'known'
      ? handset.knownNeighbours.interference(this.reported, channel)
      : handset.knownNeighbours.meanInterference(this.reported, channel);
  }

  onAll(users: readonly InterferedUser[], view: LinkView): number[] {
    const matrix = doubles(users.length * this.channels);
    for (let user = 0; user < users.length; user++) {
      const { neighbours, knownNeighbours } = users[user].handset;
      (view === 'true' ? neighbours : knownNeighbours).interferenceOnAll(
        view === 'true' ? this : this.reported,
        view !== 'mean',
        matrix,
        user * this.channels,
      );
    }
    return matrix;
  }
}
