/**
 * The Bessel function J0, good to 1e-13 below 200. The usual polynomial fits stop at 1e-8, which makes the correlation
 * matrix of closely spaced reports indefinite.
 */
export function besselJ0(x: number): number {
  const size = Math.abs(x);
  if (size < 8) {
    // Abramowitz and Stegun (1964), 9.1.12.
    let sum = 1;
    for (let k = 1, term = 1; Math.abs(term) > 1e-17; k++) {
      term *= (-size * size) / (4 * k * k);
      sum += term;
    }
    return sum;
  }
  if (size < 200) {
    // The same, 9.1.18: the mean of cos(x sin(angle)). On a periodic function the midpoint rule converges at once.
    const points = Math.ceil(size / 4) + 16;
    let sum = 0;
    for (let k = 0; k < points; k++) sum += Math.cos(size * Math.sin((Math.PI * (k + 0.5)) / (2 * points)));
    return sum / points;
  }
  // The same, 9.2.5.
  const phase = size - Math.PI / 4;
  return (
    Math.sqrt(2 / (Math.PI * size)) * ((1 - 9 / (128 * size * size)) * Math.cos(phase) + Math.sin(phase) / (8 * size))
  );
}
