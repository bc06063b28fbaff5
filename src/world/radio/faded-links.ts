import type { Nanoseconds } from '../../engine/time.js';
import type { Track } from '../mobility/mobility.js';
import { gainOf, type Fading, type Moment } from './fading/fading.js';

/** The most slots that are worked out ahead. */
const AHEAD = 32;

const amplitude = new Float64Array(2);
const moment: Moment = { time: 0, travelled: 0 };

/**
 * The fading of one user's strongest interferers. A network's fadings do not fit in the processor's cache, so they are not
 * visited in every slot: their gains on the user's channel are worked out for some slots ahead, and lie side by side.
 */
export class FadedLinks {
  /** For `count` times from `start` on, `step` apart: the power gain of each link on `channel`. */
  readonly gains: Float64Array;
  private channel: number = -1;
  private start: Nanoseconds = NaN;
  private step: Nanoseconds = 1;
  private count: number = 0;
  /** The time that was asked for last, and how many have been on this channel: the best guess of how many more will be. */
  private last: Nanoseconds = NaN;
  private streak: number = 0;

  constructor(
    readonly cells: readonly number[],
    readonly fadings: readonly Fading[],
  ) {
    this.gains = new Float64Array(AHEAD * cells.length);
  }

  /** Where in `gains` the links are now. */
  find(track: Track, channel: number): number {
    const { time } = track;
    let index = (time - this.start) / this.step;
    if (time !== this.last) this.streak++;
    if (channel !== this.channel || !(index < this.count && Number.isInteger(index))) {
      this.workAhead(track, channel);
      index = 0;
    }
    this.last = time;
    return index * this.cells.length;
  }

  /** What lies ahead was worked out along a leg that the user has now left. */
  forget(): void {
    this.count = 0;
  }

  private workAhead(track: Track, channel: number): void {
    const { gains, fadings } = this;
    // At an epoch the slot's time is asked for twice, so the step is then that of the slots before.
    if (track.time > this.last) this.step = track.time - this.last;
    this.count = Math.max(1, Math.min(AHEAD, this.streak - 1));
    if (channel !== this.channel) this.streak = 1;
    this.channel = channel;
    this.start = track.time;
    for (let link = 0; link < fadings.length; link++) {
      for (let k = 0; k < this.count; k++) {
        moment.time = this.start + k * this.step;
        moment.travelled = track.travelledBy(moment.time);
        fadings[link].one(moment, channel, amplitude);
        gains[k * fadings.length + link] = gainOf(1, amplitude, 0);
      }
    }
  }
}
