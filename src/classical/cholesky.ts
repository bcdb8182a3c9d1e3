/** Small symmetric, positive definite systems, in float64. Matrices are lists of rows. */

/** The lower triangle L for which L Lᵀ is the matrix. Only the matrix's lower triangle is read. */
export function cholesky(matrix: readonly ArrayLike<number>[]): Float64Array[] {
  const lower = matrix.map((_, row) => new Float64Array(row + 1));
  lower.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const above = lower[j];
      let rest = matrix[i][j];
      for (let k = 0; k < j; k++) rest -= row[k] * above[k];
      row[j] = i === j ? Math.sqrt(rest) : rest / above[j];
    }
  });
  return lower;
}

/** The x for which L x is `values`. */
export function solveLower(
  lower: readonly Float64Array[],
  values: ArrayLike<number>,
): Float64Array {
  const x = Float64Array.from(values);
  lower.forEach((row, i) => {
    for (let k = 0; k < i; k++) x[i] -= row[k] * x[k];
    x[i] /= row[i];
  });
  return x;
}

/** The x for which L Lᵀ x is `values`. */
export function solve(lower: readonly Float64Array[], values: ArrayLike<number>): Float64Array {
  const x = solveLower(lower, values);
  for (let i = x.length - 1; i >= 0; i--) {
    const row = lower[i];
    x[i] /= row[i];
    for (let k = 0; k < i; k++) x[k] -= row[k] * x[i];
  }
  return x;
}

/** Adds `weight` times the row's product with itself to a lower triangle. */
export function addOuterProduct(
  sums: Float64Array[],
  row: ArrayLike<number>,
  weight: number,
): void {
  for (let i = 0; i < sums.length; i++) {
    const [sum, factor] = [sums[i], weight * row[i]];
    for (let j = 0; j <= i; j++) sum[j] += factor * row[j];
  }
}
