const PRECISION = 1e-13;
/** Values beyond this factor from the first guess are not tried. */
const REACH = 1e150;

/**
 * Finds the greatest level at which `powerAt` stays within the budget, and ends with a call at that level. The power
 * must not fall as the level rises, and must fit at level 0. `guess` is above 0, and no level above `most` is tried.
 */
export function raiseToBudget(powerAt: (level: number) => number, budget: number, guess: number, most: number): void {
  const ceiling = Math.min(most, guess * REACH);
  let [low, high] = [0, Math.min(guess, ceiling)];
  while (powerAt(high) <= budget) {
    if (high === ceiling) return;
    low = high;
    high = Math.min(4 * high, ceiling);
  }
  while (high - low > PRECISION * high && high > guess / REACH) {
    const middle = (low + high) / 2;
    if (powerAt(middle) <= budget) low = middle;
    else high = middle;
  }
  powerAt(low);
}
