/**
 * The table behind the kernels' normal draws: 1024 rows of four values, of which three rows chosen
 * at random are added. That takes three loads for four values, where Box-Muller takes a logarithm,
 * a root and a sine.
 *
 * Each column holds the 1024 equally likely levels of a normal variable, and the rows are a lattice
 * that fills four dimensions evenly. The sum has mean 0, variance 1 and kurtosis 2.998, is
 * uncorrelated between columns, and ends at 5.86.
 */
const ROWS = 1024;

export const NORMAL_TABLE_BYTES = 16 * ROWS;

/** Row i has level (step i + shift) mod 1024. Searched for the least dependence up to third moments. */
const LATTICE = [
  [1, 0],
  [289, 487],
  [845, 576],
  [193, 277],
];

const density = (z: number): number => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** The probability of a value between 0 and z. */
function massUpTo(z: number): number {
  let sum = z;
  for (let n = 3, term = z; term > 1e-15; n += 2) sum += term *= (z * z) / n;
  return sum * density(z);
}

/** The root mean square of each of `ROWS` equally likely slices, with its sign. */
function levels(): Float64Array {
  const result = new Float64Array(ROWS);
  for (let slice = 0, edge = 0; slice < ROWS / 2; slice++) {
    const lower = edge * density(edge);
    const outermost = slice === ROWS / 2 - 1;
    // Newton's method, from the edge before.
    for (let i = 0; i < 6 && !outermost; i++) {
      edge += ((slice + 1) / ROWS - massUpTo(edge)) / density(edge);
    }
    const level = Math.sqrt(1 + ROWS * (lower - (outermost ? 0 : edge * density(edge))));
    result[ROWS / 2 + slice] = level;
    result[ROWS / 2 - 1 - slice] = -level;
  }
  return result;
}

export function normalTable(): Float32Array {
  const sorted = levels();
  const table = new Float32Array(4 * ROWS);
  const columns: Float64Array[] = [];
  LATTICE.forEach(([step, shift], lane) => {
    const column = sorted.map((_, row) => sorted[(step * row + shift) % ROWS]);
    // The lattice leaves correlations of up to 0.002, which this removes.
    for (const other of columns) {
      let correlation = 0;
      for (let row = 0; row < ROWS; row++) correlation += (column[row] * other[row]) / ROWS;
      for (let row = 0; row < ROWS; row++) column[row] -= correlation * other[row];
    }
    columns.push(column);
    for (let row = 0; row < ROWS; row++) table[4 * row + lane] = column[row] / Math.sqrt(3);
  });
  return table;
}
