import type { Random } from '../../../engine/random.js';
import { phasor } from './phasor.js';

/** Too few tones thin the upper tail of the gains, on which grouping lives: the best of 100 falls 3% short with 32, 1.5% with 64. */
const TONES = 64;
const AMPLITUDE = 1 / Math.sqrt(TONES);
const starts = new Float64Array(4 * TONES);

/**
 * Clarke's model as a sum of equal tones. Tone k has the phase `phase + doppler * distance + delay * channel` in turns,
 * with the distance in wavelengths. Arrival angles are evenly spread, from a random offset, so the correlation over
 * distance is J0(2 pi distance), and the power over time has mean 1 on every channel.
 */
export class Tones {
  private readonly phases: Float64Array = new Float64Array(TONES);
  private readonly dopplers: Float64Array = new Float64Array(TONES);
  private readonly delays: Float64Array = new Float64Array(TONES);
  /** For each tone, its phasor at `distance` on `channel`, and the rotation that takes it one `step` further. */
  private readonly state: Float64Array = new Float64Array(4 * TONES);
  private distance: number = NaN;
  private channel: number = -1;
  private step: number = NaN;
  private real: number = NaN;
  private imaginary: number = NaN;

  /** `drawDelay` gives a tone's change of phase from one channel to the next. */
  constructor(random: Random, drawDelay: () => number) {
    const offset = random();
    for (let k = 0; k < TONES; k++) {
      this.dopplers[k] = Math.cos((Math.PI * (k + offset)) / TONES);
      this.phases[k] = random();
      this.delays[k] = drawDelay();
    }
  }

  one(distance: number, channel: number, out: Float64Array): void {
    if (distance !== this.distance || channel !== this.channel) {
      const onStep = Math.abs(distance - this.distance - this.step) < 1e-11 + 1e-14 * distance;
      if (onStep && channel === this.channel) this.rotate();
      else this.restart(distance, channel, onStep);
    }
    out[0] = this.real;
    out[1] = this.imaginary;
  }

  /**
   * Along the channels each tone obeys x(g + 1) = 2 cos(delay) x(g) - x(g - 1), in its real and its imaginary part
   * alike. That is one multiplication a part; four tones go together so that the processor has independent work.
   */
  all(distance: number, out: Float64Array): void {
    const { phases, dopplers, delays } = this;
    for (let k = 0; k < TONES; k++) {
      phasor(phases[k] + dopplers[k] * distance, starts, 4 * k);
      phasor(delays[k], starts, 4 * k + 2);
    }
    out.fill(0);
    for (let k = 0; k < 4 * TONES; k += 16) addFourTones(k, out);
  }

  private rotate(): void {
    const { state } = this;
    let real = 0;
    let imaginary = 0;
    for (let k = 0; k < 4 * TONES; k += 4) {
      const x = state[k];
      const y = state[k + 1];
      const cos = state[k + 2];
      const sin = state[k + 3];
      real += state[k] = x * cos - y * sin;
      imaginary += state[k + 1] = x * sin + y * cos;
    }
    // Not the distance that was asked for, so that rounding adds up where `one` can see it and start afresh.
    this.distance += this.step;
    this.real = AMPLITUDE * real;
    this.imaginary = AMPLITUDE * imaginary;
  }

  private restart(distance: number, channel: number, keepStep: boolean): void {
    const { state, phases, dopplers, delays } = this;
    if (!keepStep && distance > this.distance) {
      this.step = distance - this.distance;
      for (let k = 0; k < TONES; k++) phasor(dopplers[k] * this.step, state, 4 * k + 2);
    }
    let real = 0;
    let imaginary = 0;
    for (let k = 0; k < TONES; k++) {
      phasor(phases[k] + dopplers[k] * distance + delays[k] * channel, state, 4 * k);
      real += state[4 * k];
      imaginary += state[4 * k + 1];
    }
    this.distance = distance;
    this.channel = channel;
    this.real = AMPLITUDE * real;
    this.imaginary = AMPLITUDE * imaginary;
  }
}

function addFourTones(first: number, out: Float64Array): void {
  for (let part = 0; part < 2; part++) {
    const k = first + part;
    const other = first + 1 - part;
    const sign = 1 - 2 * part;
    const cosA = starts[first + 2];
    const cosB = starts[first + 6];
    const cosC = starts[first + 10];
    const cosD = starts[first + 14];
    let a = AMPLITUDE * starts[k];
    let b = AMPLITUDE * starts[k + 4];
    let c = AMPLITUDE * starts[k + 8];
    let d = AMPLITUDE * starts[k + 12];
    let lastA = a * cosA + sign * AMPLITUDE * starts[other] * starts[first + 3];
    let lastB = b * cosB + sign * AMPLITUDE * starts[other + 4] * starts[first + 7];
    let lastC = c * cosC + sign * AMPLITUDE * starts[other + 8] * starts[first + 11];
    let lastD = d * cosD + sign * AMPLITUDE * starts[other + 12] * starts[first + 15];
    const twiceA = 2 * cosA;
    const twiceB = 2 * cosB;
    const twiceC = 2 * cosC;
    const twiceD = 2 * cosD;
    // Two channels a pass, so that the two values of each tone trade roles instead of places.
    for (let at = part; at < out.length; at += 4) {
      out[at] += a + b + (c + d);
      if (at + 2 >= out.length) break;
      lastA = twiceA * a - lastA;
      lastB = twiceB * b - lastB;
      lastC = twiceC * c - lastC;
      lastD = twiceD * d - lastD;
      out[at + 2] += lastA + lastB + (lastC + lastD);
      a = twiceA * lastA - a;
      b = twiceB * lastB - b;
      c = twiceC * lastC - c;
      d = twiceD * lastD - d;
    }
  }
}
