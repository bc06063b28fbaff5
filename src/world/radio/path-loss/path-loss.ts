import type { Random } from '../../../engine/random.js';
/** The spacing, in m, of the anchor distances at which the gain is worked out in full. */
const SPACING = 1 / 4;
/** The series is used within this share of an anchor distance. It is then good to 1e-12 for exponents up to 10. */
const REACH = 1 / 250;

/**
 * One moving user's gain under a power law. A logarithm and an exponential in every slot would take a tenth of a run, so
 * it is the gain at the nearest round distance times the binomial series of (1 + x)^-exponent. The result depends only
 * on the distance, not on which were asked for before.
 */
export class PowerLawGain {
  private anchor: number = NaN;
  private anchorGain: number = NaN;

  constructor(
    private readonly gainAt: (distance: number) => number,
    private readonly exponent: number,
  ) {}

  at(distance: number): number {
    const anchor = SPACING * Math.floor(distance / SPACING + 0.5);
    const x = (distance - anchor) / anchor;
    if (Math.abs(x) > REACH) return this.gainAt(distance);
    if (anchor !== this.anchor) {
      this.anchor = anchor;
      this.anchorGain = this.gainAt(anchor);
    }
    const n = this.exponent;
    const tail = 1 - (n + 3) * (1 / 4) * x * (1 - (n + 4) * (1 / 5) * x * (1 - (n + 5) * (1 / 6) * x));
    return this.anchorGain * (1 - n * x * (1 - (n + 1) * (1 / 2) * x * (1 - (n + 2) * (1 / 3) * x * tail)));
  }
}

export const SPEED_OF_LIGHT: number = 299_792_458;

/** Loss in dB at a ground distance in m, with or without line of sight, for a user at (x, y). */
export type Loss = (distance: number, clear: boolean, x: number, y: number) => number;

/** Shadowing that a model prescribes: its standard deviation in dB, and its correlation distance in m. */
export interface ShadowingRule {
  sigma(distance: number): number;
  distance: number;
}

/** A path loss model, built for one cell. */
export interface PathLoss {
  /** One user's loss. `random` is for whatever the model draws once a user. */
  forUser(random: Random): Loss;
  /** One user's path loss as a linear gain, which is quicker for a user who moves. Only a power law has this. */
  gainForUser?(): PowerLawGain;
  /** Line of sight (LOS): fixed, or drawn with a probability and correlated over a distance in m. */
  sight: boolean | { probability(distance: number): number; distance: number };
  shadowing?: { clear: ShadowingRule; blocked: ShadowingRule };
  /** How far the station's antenna is above the user's, in m, if the model knows. */
  rise?: number;
  /** Draws one indoor user's floor and walls, and returns the model for that user. */
  indoors?(random: Random): PathLoss;
  /** The model for one user and one site, where part of it is drawn for each such link. */
  forLink?(random: Random): PathLoss;
  /** A warning for each way in which the cell lies outside the model's valid range, where it is extrapolated. */
  rangeWarnings: string[];
}

export function gainOfLoss(decibels: number): number {
  return Math.exp((-Math.LN10 / 10) * decibels);
}

/** A loss that grows by `slope` dB a decade, from `loss` dB at `reference` m. */
export function powerLaw(loss: number, reference: number, slope: number, rangeWarnings: string[]): PathLoss {
  // Math.log takes half the time of Math.log10, and this runs for every user in every slot.
  const lossAt = (distance: number): number => loss + slope * Math.LOG10E * Math.log(distance / reference);
  const gainAt = (distance: number): number => gainOfLoss(lossAt(distance));
  return { forUser: () => lossAt, gainForUser: () => new PowerLawGain(gainAt, slope / 10), sight: true, rangeWarnings };
}

/** A warning, if the values from `least` to `most` do not all lie in the valid range. */
export function outOfRange(what: string, [least, most]: number[], [low, high]: number[], unit: string): string[] {
  const span = (a: number, b: number): string => [...new Set([a, b].map((end) => +end.toPrecision(4)))].join(' to ');
  if (least >= low && (most ?? least) <= high) return [];
  return [
    `${what} of ${high < Infinity ? span(low, high) : `at least ${span(low, low)}`} ${unit} (here ${span(least, most ?? least)} ${unit})`,
  ];
}
