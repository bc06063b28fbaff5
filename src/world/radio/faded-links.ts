import type { Nanoseconds } from '../../engine/time.js';
import type { Track } from '../mobility/mobility.js';
import { gainOf, scratchOf, type Fading, type Moment } from './fading/fading.js';

/** The most slots that are worked out ahead, for `one` channel and for `all` channels. */
const AHEAD = { one: 32, all: 8 };

const amplitude = new Float64Array(2);
const moment: Moment = { time: 0, travelled: 0 };

/**
 * The fading of one user's strongest interferers. A network's fadings do not fit in the processor's cache, so they are not
 * visited in every slot: their gains are worked out for some slots ahead, and lie side by side.
 */
export class FadedLinks {
  /** Power gains by time (`count` from `start`, `step` apart), then by channel (with `batchedChannels`), then by link. */
  readonly gains: Float64Array;
  /** The index at which the gains start in the array that `onAll` last returned. */
  allAt: number = 0;
  private channel: number = -1;
  private start: Nanoseconds = NaN;
  private step: Nanoseconds = 1;
  private count: number = 0;
  /** `last` is the time last asked for. `streak` counts the times on this channel, to guess how many will follow. */
  private last: Nanoseconds = NaN;
  private streak: number = 0;

  /** `batchedChannels` is the number of channels if the fading is worked out on all at once, and else 0. */
  constructor(
    readonly cells: readonly number[],
    readonly fadings: readonly Fading[],
    private readonly batchedChannels: number = 0,
  ) {
    this.gains = new Float64Array((batchedChannels ? AHEAD.all * batchedChannels : AHEAD.one) * cells.length);
  }

  /** The index in `gains` of the first link's gain on this channel, at the track's present time. */
  find(track: Track, channel: number): number {
    const { time } = track;
    const { batchedChannels } = this;
    const kept = batchedChannels ? 0 : channel;
    let index = (time - this.start) / this.step;
    if (time !== this.last) this.streak++;
    if (kept !== this.channel || !(index < this.count && Number.isInteger(index))) {
      this.workAhead(track, kept);
      index = 0;
    }
    this.last = time;
    return (batchedChannels ? index * batchedChannels + channel : index) * this.cells.length;
  }

  /** The links' gains at `allAt + channel * links + link`. Calling this changes no later value. */
  onAll(track: Track, channels: number): Float64Array {
    if (this.batchedChannels) {
      this.allAt = this.find(track, 0);
      return this.gains;
    }
    const gains = new Float64Array(channels * this.cells.length);
    for (let link = 0; link < this.cells.length; link++) this.writeRow(link, track, channels, gains, 0);
    return gains;
  }

  /** Discards the gains worked out ahead, for when the user has left the leg that they assumed. */
  forget(): void {
    this.count = 0;
  }

  private workAhead(track: Track, channel: number): void {
    const { gains, fadings, batchedChannels } = this;
    // At an epoch the slot's time is asked for twice, so the step is then that of the slots before.
    if (track.time > this.last) this.step = track.time - this.last;
    this.count = Math.max(1, Math.min(batchedChannels ? AHEAD.all : AHEAD.one, this.streak - 1));
    if (channel !== this.channel) this.streak = 1;
    this.channel = channel;
    this.start = track.time;
    for (let link = 0; link < fadings.length; link++) {
      for (let k = 0; k < this.count; k++) {
        moment.time = this.start + k * this.step;
        moment.travelled = track.travelledBy(moment.time);
        if (batchedChannels) this.writeRow(link, moment, batchedChannels, gains, k * batchedChannels * fadings.length);
        else {
          fadings[link].one(moment, channel, amplitude);
          gains[k * fadings.length + link] = gainOf(1, amplitude, 0);
        }
      }
    }
  }

  private writeRow(link: number, when: Moment, channels: number, gains: Float64Array, offset: number): void {
    const [amplitudes, links] = [scratchOf(channels), this.fadings.length];
    this.fadings[link].all(when, amplitudes);
    for (let channel = 0; channel < channels; channel++)
      gains[offset + channel * links + link] = gainOf(1, amplitudes, 2 * channel);
  }
}
