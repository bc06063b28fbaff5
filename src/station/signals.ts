import type { Group } from '../noma/group.js';
import { ROUNDING } from './link/link.js';

/** The signals of one group once its powers are set, by position. One Signals serves every group in turn. */
export class Signals {
  size: number = 0;
  /** In W while the signal is on: its power, and the interference that it meets at any receiver. */
  readonly powers: number[] = [];
  readonly interference: number[] = [];
  /** Its share of the slot. */
  readonly turns: number[] = [];
  /** Set by the rates stage: what it carries over the slot in bit/s/Hz, and the SINR that decoding it takes. */
  readonly rates: number[] = [];
  readonly thresholds: number[] = [];

  /** `superposed` is true under NOMA, where each receiver must cancel the signals after its own. */
  constructor(
    readonly superposed: boolean,
    private readonly residual: number,
  ) {}

  read({ size, powers, turns }: Group): void {
    this.size = size;
    for (let k = 0; k < size; k++) {
      this.turns[k] = this.superposed ? 1 : turns[k];
      this.powers[k] = powers[k] === 0 ? 0 : powers[k] / this.turns[k];
    }
    this.interfere();
  }

  /** A signal that carries nothing is not sent, and so disturbs nobody. */
  withhold(signal: number): void {
    this.rates[signal] = this.thresholds[signal] = 0;
    if (this.powers[signal] === 0) return;
    this.powers[signal] = 0;
    if (this.superposed) this.interfere();
  }

  /** How many signals go at this rate or more while on top of another. */
  sharingAt(rate: number): number {
    let [sent, fast] = [0, 0];
    for (let k = 0; k < this.size && this.superposed; k++) {
      if (this.rates[k] > 0) sent++;
      if (this.rates[k] * ROUNDING >= rate) fast++;
    }
    return sent > 1 ? fast : 0;
  }

  /** The SINR of a signal at a receiver with this noise over gain. */
  sinr(signal: number, noiseOverGain: number): number {
    return this.powers[signal] / (noiseOverGain + this.interference[signal]);
  }

  /** Under SIC a signal meets the signals before it in full, and the residual share of those after it. */
  private interfere(): void {
    const { size, superposed, powers, interference } = this;
    let before = 0;
    for (let k = 0; k < size; k++) {
      interference[k] = superposed ? before : 0;
      before += powers[k];
    }
    let after = 0;
    for (let k = size - 1; k >= 0 && superposed; k--) {
      interference[k] += this.residual * after;
      after += powers[k];
    }
  }
}
