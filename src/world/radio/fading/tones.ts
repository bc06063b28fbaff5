import { loadKernel } from '../../../common/package-info.js';
import type { Random } from '../../../engine/random.js';
import { DEEPEST_FADE, type Fading, type Moment } from './fading.js';

/**
 * The number of sinusoids, for which the kernel is written. Too few thin the upper tail of the gains, which grouping
 * exploits: the best of 100 channels falls 3% short with 32, and 1.5% with 64.
 */
const TONES = 64;
const AMPLITUDE = 1 / Math.sqrt(TONES);
/** The most amplitudes that are worked out ahead. */
const AHEAD = 64;

/** The exports of kernel/index.ts. An array is a global that holds its address. */
interface FadingKernel extends Record<'tones' | 'factors' | 'sums', { value: number }> {
  memory: WebAssembly.Memory;
  setSteps(distanceStep: number, channelStep: number, mirrored: boolean): void;
  sum(distance: number, channel: number, count: number, mirrored: boolean): void;
  sumsToGains(count: number, meanGain: number, deepestFade: number): void;
}

let kernel: FadingKernel;
let kernelTones: Float64Array;
let kernelFactors: Float64Array;
let kernelSums: Float64Array;
/** A view of the start of `kernelSums`, with the length of the last row of gains. */
let kernelGains: Float64Array;

/** Runs at first use, not on import: under `ulimit -v`, Node must first restart so that a WebAssembly memory fits. */
function startKernel(): void {
  kernel = loadKernel<FadingKernel>('fading');
  kernelTones = new Float64Array(kernel.memory.buffer, kernel.tones.value, 3 * TONES);
  kernelFactors = new Float64Array(kernel.memory.buffer, kernel.factors.value, 2 * TONES);
  kernelGains = kernelSums = new Float64Array(kernel.memory.buffer, kernel.sums.value);
}

function copyAmplitudes(count: number, out: Float64Array): void {
  for (let k = 0; k < 2 * count; k++) out[k] = AMPLITUDE * kernelSums[k];
}

/**
 * Clarke's (1968) model as a Jakes-style sum of sinusoids, or tones. With the distance in wavelengths, tone k has the
 * phase `phase + doppler * distance + delay * channel` in turns. Arrival angles are evenly spread from a random
 * offset, so the correlation is J0(2 pi distance), and each channel's power has mean 1 over time.
 */
export class SumOfSinusoids implements Fading {
  /** The phases, then the Doppler shifts, then the delays. */
  private readonly tones: Float64Array = new Float64Array(3 * TONES);
  /** `count` amplitudes on `channel`, from `start` on at even steps, of which the one at `index` was read last. */
  private readonly ahead: Float64Array = new Float64Array(2 * AHEAD);
  private channel: number = -1;
  private start: number = NaN;
  private step: number = NaN;
  private count: number = 0;
  private index: number = 0;
  /** How many even steps have been read on this channel: the best guess of how many more will be. */
  private streak: number = 0;
  /** Caches the phasors of the step from one channel to the next, which are a third of the work of a short row. */
  private rowSteps?: Float64Array;

  /**
   * `drawDelay` gives a tone's change of phase from one channel to the next. Without it the delays are uniform over a
   * whole turn, which leaves any two channels independent; they then come in opposite pairs, which halves the work.
   */
  constructor(
    random: Random,
    private readonly wavelengthsAt: (moment: Moment) => number,
    private readonly drawDelay?: () => number,
  ) {
    if (!kernel) startKernel();
    const offset = random();
    for (let k = 0; k < TONES; k++) {
      this.tones[k] = random();
      this.tones[TONES + k] = Math.cos((Math.PI * (k + offset)) / TONES);
      this.tones[2 * TONES + k] = drawDelay?.() ?? (k < TONES / 2 ? random() : -this.tones[1.5 * TONES + k]);
    }
  }

  one(moment: Moment, channel: number, out: Float64Array): void {
    const distance = this.wavelengthsAt(moment);
    const moved = distance - (this.start + this.index * this.step);
    const rounding = 1e-11 + 1e-14 * distance;
    const onStep = Math.abs(moved - this.step) < rounding;
    if (channel !== this.channel || !(Math.abs(moved) < rounding)) {
      this.streak = onStep ? this.streak + 1 : 1;
      if (onStep && channel === this.channel && this.index + 1 < this.count) this.index++;
      else this.workAhead(distance, channel, moved || 0);
    }
    out[0] = this.ahead[2 * this.index];
    out[1] = this.ahead[2 * this.index + 1];
  }

  all(moment: Moment, out: Float64Array): void {
    this.sumRow(moment, out.length / 2);
    copyAmplitudes(out.length / 2, out);
  }

  gains(moment: Moment, meanGain: number, channels: number, out: Float64Array, offset: number): void {
    this.sumRow(moment, channels);
    kernel.sumsToGains(channels, meanGain, DEEPEST_FADE);
    if (kernelGains.length !== channels) kernelGains = kernelSums.subarray(0, channels);
    out.set(kernelGains, offset);
  }

  private workAhead(distance: number, channel: number, step: number): void {
    this.count = Math.min(AHEAD, this.streak);
    // Over many steps, the rounding in the distances counts for less than over one.
    this.step = this.streak > 1 ? (distance - this.start) / (this.index + 1) : step;
    if (channel !== this.channel) this.streak = 0;
    this.channel = channel;
    this.start = distance;
    this.index = 0;
    const mirrored = this.step === 0 && !this.drawDelay;
    kernelTones.set(this.tones);
    if (this.count > 1) kernel.setSteps(this.step, 0, mirrored);
    kernel.sum(distance, channel, this.count, mirrored);
    copyAmplitudes(this.count, this.ahead);
  }

  /** Works out the sum of the tones on each channel, and leaves the results in `kernelSums`. */
  private sumRow(moment: Moment, channels: number): void {
    const mirrored = !this.drawDelay;
    kernelTones.set(this.tones);
    if (this.rowSteps) kernelFactors.set(this.rowSteps);
    else {
      kernel.setSteps(0, 1, mirrored);
      this.rowSteps = kernelFactors.slice(0, mirrored ? TONES : 2 * TONES);
    }
    kernel.sum(this.wavelengthsAt(moment), 0, channels, mirrored);
  }
}
