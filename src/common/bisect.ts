/** Bisection: narrows [low, high] until `isNarrow`. `isBelow` must be true up to the point sought, and false beyond. */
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
