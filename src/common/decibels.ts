export function fromDb(db: number): number {
  return 10 ** (db / 10);
}

export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

export function dbmToWatts(dbm: number): number {
  return fromDb(dbm - 30);
}

/** Returns null for 0 W, which has no value in dBm. */
export function wattsToDbm(watts: number): number | null {
  return watts > 0 ? toDb(watts) + 30 : null;
}
