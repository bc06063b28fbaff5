/** The last temperature, as a share of the median group's power. */
const FINAL = 0.02;

/** Geometric cooling: the temperature over the `initial` one, at a `progress` from 0 to 1. */
export function cooled(initial: number, progress: number): number {
  return (FINAL / initial) ** progress;
}

export interface AnnealSettings {
  effort: number;
  /** Each user's channel at the last epoch, or -1. */
  previous?: ArrayLike<number>;
  /** Whether to start from `previous` where that beats a fresh start. */
  warm?: boolean;
  /** What leaving its previous channel costs a user, in W, given a fresh start's mean power per user. */
  fee?: (meanPower: number) => number;
}

/** The fee for a change of channel, in W, capped so that the sum of all fees stays finite. */
export function feeOf({ fee }: AnnealSettings, meanPower: number): number {
  return Math.min(1e290, fee?.(meanPower) ?? 0);
}
