// The recurrences, from a zero state, into y `[time, units]`. `inputs` holds x kernel + bias for
// every step, and `scratch` has room for five times `units`.
import { sigmoid, tanh } from '../math';
import { addProduct, addRow, at, clearRow, get, put } from '../vector';
import { multiplyRow } from './project';

export function lstm(
  y: usize,
  inputs: usize,
  recurrent: usize,
  scratch: usize,
  time: usize,
  units: usize,
): void {
  const cell = scratch;
  const gates = at(scratch, units);
  clearRow(cell, units);
  // The cell's zeros also stand for the state before the first step.
  let state = cell;
  for (let t: usize = 0; t < time; t++, state = y, y = at(y, units)) {
    multiplyRow(gates, state, recurrent, units, 4 * units);
    addRow(gates, at(inputs, t * 4 * units), 4 * units);
    for (let j: usize = 0; j < units; j += 4) {
      const written = f32x4.mul(sigmoid(get(gates, j)), tanh(get(gates, 2 * units + j)));
      const held = addProduct(written, sigmoid(get(gates, units + j)), get(cell, j));
      put(cell, j, units, held);
      put(y, j, units, f32x4.mul(sigmoid(get(gates, 3 * units + j)), tanh(held)));
    }
  }
}

export function gru(
  y: usize,
  inputs: usize,
  recurrent: usize,
  recurrentBias: usize,
  scratch: usize,
  time: usize,
  units: usize,
): void {
  const gates = at(scratch, units);
  let state = scratch;
  clearRow(state, units);
  for (let t: usize = 0; t < time; t++, state = y, y = at(y, units)) {
    const input = at(inputs, t * 3 * units);
    multiplyRow(gates, state, recurrent, units, 3 * units);
    addRow(gates, recurrentBias, 3 * units);
    for (let j: usize = 0; j < units; j += 4) {
      const reset = sigmoid(f32x4.add(get(input, j), get(gates, j)));
      const update = sigmoid(f32x4.add(get(input, units + j), get(gates, units + j)));
      const fresh = tanh(addProduct(get(input, 2 * units + j), reset, get(gates, 2 * units + j)));
      put(y, j, units, addProduct(fresh, update, f32x4.sub(get(state, j), fresh)));
    }
  }
}
