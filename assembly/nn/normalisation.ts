// Batch normalisation with its rectifier, over `[rows, columns]`.
//
// `terms` is `[5, columns]`: mean, scale and shift, such that y = rectify((x - mean) scale + shift);
// then what the batch's own statistics add to the gradient, dx = dz scale + (x - mean) tilt + offset.
import { rectifierGradient, rectify } from './activation';
import { addProduct, at, clearRow, get, partStart, put } from './vector';

/**
 * For each part of the rows, `[2, columns]`: the sums of x and of its square, with the first row
 * taken from x so that a large mean does not swamp the variance.
 */
export function columnMoments(
  from: usize,
  to: usize,
  _scratch: usize,
  sums: usize,
  x: usize,
  rows: usize,
  columns: usize,
  parts: usize,
): void {
  for (let part = from; part < to; part++) {
    const sum = at(sums, 2 * part * columns);
    const squares = at(sum, columns);
    const end = partStart(rows, part + 1, parts) * columns;
    clearRow(sum, 2 * columns);
    for (let row = partStart(rows, part, parts) * columns; row < end; row += columns) {
      for (let j: usize = 0; j < columns; j += 4) {
        const value = f32x4.sub(get(x, row + j), get(x, j));
        put(sum, j, columns, f32x4.add(get(sum, j), value));
        put(squares, j, columns, addProduct(get(squares, j), value, value));
      }
    }
  }
}

/** @inline */
function normalised(centred: v128, terms: usize, j: usize, columns: usize): v128 {
  return addProduct(get(terms, 2 * columns + j), centred, get(terms, columns + j));
}

export function normalise(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  x: usize,
  terms: usize,
  columns: usize,
  slope: f32,
): void {
  const gain = f32x4.splat(slope);
  for (let row = from * columns; row < to * columns; row += columns) {
    for (let j: usize = 0; j < columns; j += 4) {
      const centred = f32x4.sub(get(x, row + j), get(terms, j));
      put(at(y, row), j, columns, rectify(normalised(centred, terms, j, columns), gain));
    }
  }
}

/** For each part of the rows, `[2, columns]`: the sums of dz and of dz (x - mean). */
export function normalisationSums(
  from: usize,
  to: usize,
  _scratch: usize,
  sums: usize,
  dy: usize,
  x: usize,
  terms: usize,
  rows: usize,
  columns: usize,
  parts: usize,
  slope: f32,
): void {
  const gain = f32x4.splat(slope);
  for (let part = from; part < to; part++) {
    const sum = at(sums, 2 * part * columns);
    const products = at(sum, columns);
    const end = partStart(rows, part + 1, parts) * columns;
    clearRow(sum, 2 * columns);
    for (let row = partStart(rows, part, parts) * columns; row < end; row += columns) {
      for (let j: usize = 0; j < columns; j += 4) {
        const centred = f32x4.sub(get(x, row + j), get(terms, j));
        const dz = rectifierGradient(
          get(dy, row + j),
          normalised(centred, terms, j, columns),
          gain,
        );
        put(sum, j, columns, f32x4.add(get(sum, j), dz));
        put(products, j, columns, addProduct(get(products, j), dz, centred));
      }
    }
  }
}

export function normalisationGradient(
  from: usize,
  to: usize,
  _scratch: usize,
  dx: usize,
  dy: usize,
  x: usize,
  terms: usize,
  columns: usize,
  slope: f32,
): void {
  const gain = f32x4.splat(slope);
  for (let row = from * columns; row < to * columns; row += columns) {
    for (let j: usize = 0; j < columns; j += 4) {
      const centred = f32x4.sub(get(x, row + j), get(terms, j));
      const dz = rectifierGradient(get(dy, row + j), normalised(centred, terms, j, columns), gain);
      const shared = addProduct(get(terms, 4 * columns + j), centred, get(terms, 3 * columns + j));
      put(at(dx, row), j, columns, addProduct(shared, dz, get(terms, columns + j)));
    }
  }
}
