import type { Nanoseconds } from '../../engine/time.js';
import type { Moment } from './fading/fading.js';
import { gainOf, type View } from './view.js';

/** One user's true gains in slots that are yet to come. No real station has them. */
export class Future {
  /** A view goes forwards only, and an extra epoch asks again for slots that it has passed. */
  private passed: (Moment & { meanGain: number })[] = [];

  constructor(private readonly view: View) {}

  /** Writes each channel's harmonic mean gain over the slots at these times. `scratch` holds an amplitude a channel. */
  harmonicMeans(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void {
    const { view } = this;
    this.passed = this.passed.filter(({ time }) => time >= slots[0]);
    for (const time of slots.slice(this.passed.length)) {
      view.moveTo(time);
      this.passed.push({ time, travelled: view.travelled, meanGain: view.meanGain });
    }
    out.fill(0);
    for (const moment of this.passed) {
      view.fading.all(moment, scratch);
      for (let channel = 0; channel < out.length; channel++)
        out[channel] += 1 / gainOf(moment.meanGain, scratch, 2 * channel);
    }
    for (let channel = 0; channel < out.length; channel++) out[channel] = this.passed.length / out[channel];
  }
}
