/** The mean of a / g under Rayleigh fading, where nothing is sent above the limit: a E1(a / limit), by the series of E1. */
export function invertedMean(a, limit) {
  const x = a / limit;
  let sum = -0.5772156649 - Math.log(x);
  for (let k = 1, term = -x; k < 40; term *= -x / ++k) sum -= term / k;
  return a * sum;
}
