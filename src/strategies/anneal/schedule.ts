/** The last temperature, as a share of the median group's power. */
const FINAL = 0.02;

/** Geometric cooling: the part of an `initial` share that is left, at a progress from 0 to 1. */
export function cooled(initial: number, progress: number): number {
  return (FINAL / initial) ** progress;
}

export interface AnnealSettings {
  effort: number;
  /** Each user's channel at the last epoch, or -1. */
  previous?: ArrayLike<number>;
  /** Whether to start from `previous` where that beats a fresh start. */
  warm?: boolean;
  /** What leaving its previous channel costs a user, in W, given the mean power a user of a fresh start. */
  fee?: (meanPower: number) => number;
}

/** In W. It keeps the sum of all fees finite. */
export function feeOf({ fee }: AnnealSettings, meanPower: number): number {
  return Math.min(1e290, fee?.(meanPower) ?? 0);
}
