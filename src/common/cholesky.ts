// Solves R w = p for a Hermitian, positive definite R, by Cholesky decomposition. All values are complex, as pairs of a
// real and an imaginary part, and the entry of a matrix lies at `2 * (row * size + column)`.

/**
 * Turns the lower triangle of R into its Cholesky factor L, with R = L L*. The `ridge` is added to R's diagonal, and no
 * squared pivot falls below `floor`, so that a matrix that rounding has made singular still has a factor.
 */
export function factorize(lower: Float64Array, size: number, ridge: number, floor: number): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const at = 2 * (row * size + column);
      let real = lower[at];
      let imaginary = lower[at + 1];
      for (let i = 2 * row * size, j = 2 * column * size; i < at; i += 2, j += 2) {
        real -= lower[i] * lower[j] + lower[i + 1] * lower[j + 1];
        imaginary -= lower[i + 1] * lower[j] - lower[i] * lower[j + 1];
      }
      const diagonal = lower[2 * (column * size + column)];
      lower[at] = row === column ? Math.sqrt(Math.max(real + ridge, floor)) : real / diagonal;
      lower[at + 1] = row === column ? 0 : imaginary / diagonal;
    }
  }
}

/** Solves L L* w = p in place, turning `vector` from p into w. Returns p* w, the power that the weights explain. */
export function substitute(lower: Float64Array, size: number, vector: Float64Array): number {
  let explained = 0;
  for (let row = 0; row < size; row++) {
    let real = vector[2 * row];
    let imaginary = vector[2 * row + 1];
    for (let k = 0, at = 2 * row * size; k < 2 * row; k += 2, at += 2) {
      real -= lower[at] * vector[k] - lower[at + 1] * vector[k + 1];
      imaginary -= lower[at] * vector[k + 1] + lower[at + 1] * vector[k];
    }
    const diagonal = lower[2 * (row * size + row)];
    explained += (vector[2 * row] = real / diagonal) ** 2 + (vector[2 * row + 1] = imaginary / diagonal) ** 2;
  }
  for (let row = size - 1; row >= 0; row--) {
    let real = vector[2 * row];
    let imaginary = vector[2 * row + 1];
    for (let below = row + 1; below < size; below++) {
      const at = 2 * (below * size + row);
      real -= lower[at] * vector[2 * below] + lower[at + 1] * vector[2 * below + 1];
      imaginary -= lower[at] * vector[2 * below + 1] - lower[at + 1] * vector[2 * below];
    }
    const diagonal = lower[2 * (row * size + row)];
    vector[2 * row] = real / diagonal;
    vector[2 * row + 1] = imaginary / diagonal;
  }
  return explained;
}
