// Each of `rows` rows of y from `size` consecutive rows of x. A global pool is one such row.
import { at, get, put } from '../vector';

export function maxPool(y: usize, x: usize, rows: usize, size: usize, columns: usize): void {
  for (let row: usize = 0; row < rows; row++, y = at(y, columns), x = at(x, size * columns)) {
    for (let j: usize = 0; j < columns; j += 4) {
      let most = get(x, j);
      for (let k: usize = 1; k < size; k++) most = f32x4.pmax(most, get(x, k * columns + j));
      put(y, j, columns, most);
    }
  }
}

export function meanPool(y: usize, x: usize, rows: usize, size: usize, columns: usize): void {
  for (let row: usize = 0; row < rows; row++, y = at(y, columns), x = at(x, size * columns)) {
    for (let j: usize = 0; j < columns; j += 4) {
      let sum = get(x, j);
      for (let k: usize = 1; k < size; k++) sum = f32x4.add(sum, get(x, k * columns + j));
      put(y, j, columns, f32x4.div(sum, f32x4.splat(<f32>size)));
    }
  }
}
