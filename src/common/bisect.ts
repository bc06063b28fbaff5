/**
 * Halves an interval around the point where `isBelow` turns false, until `isNarrow` holds, and gives its two ends. `isBelow` must be
 * true up to that point, and false beyond it.
 */
export function bisect(
  low: number,
  high: number,
  isBelow: (middle: number) => boolean,
  isNarrow: (low: number, high: number) => boolean,
): [low: number, high: number] {
  while (!isNarrow(low, high)) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return [low, high];
}
