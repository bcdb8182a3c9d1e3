// Whole LSTM and GRU layers over `[windows, time, features]`, with PyTorch's gates.
//
// Windows do not depend on each other, so a thread takes a block of them through every step and
// never waits for another. Going forward, a cell keeps its gates and one more vector a step in
// `kept`; going backward, it overwrites the gates with their gradients.
import { gemm } from './gemm';
import { sigmoid, tanh } from './math';
import { addProduct, at, clearRow, copyRow, get, put } from './vector';

/** @inline */
function complement(x: v128): v128 {
  return f32x4.sub(f32x4.splat(1), x);
}

/** @inline */
function throughSigmoid(dy: v128, y: v128): v128 {
  return f32x4.mul(dy, f32x4.mul(y, complement(y)));
}

/** @inline */
function throughTanh(dy: v128, y: v128): v128 {
  return f32x4.mul(dy, complement(f32x4.mul(y, y)));
}

/** `kept` is the cell state, and `before` the one of the step before. */
function lstmCell(
  h: usize,
  gates: usize,
  kept: usize,
  before: usize,
  fromInput: usize,
  fromState: usize,
  bias: usize,
  units: usize,
): void {
  for (let gate: usize = 0; gate < 4; gate++) {
    const end = (gate + 1) * units;
    for (let j = gate * units; j < end; j += 4) {
      const sum = f32x4.add(f32x4.add(get(fromInput, j), get(fromState, j)), get(bias, j));
      put(gates, j, end, gate == 2 ? tanh(sum) : sigmoid(sum));
    }
  }
  for (let j: usize = 0; j < units; j += 4) {
    const added = f32x4.mul(get(gates, j), get(gates, 2 * units + j));
    const cell = addProduct(added, get(gates, units + j), get(before, j));
    put(kept, j, units, cell);
    put(h, j, units, f32x4.mul(get(gates, 3 * units + j), tanh(cell)));
  }
}

/** `carried` is the gradient of the cell state, in and out. */
function lstmCellGradient(
  gates: usize,
  carried: usize,
  dy: usize,
  later: usize,
  kept: usize,
  before: usize,
  units: usize,
): void {
  for (let j: usize = 0; j < units; j += 4) {
    const input = get(gates, j);
    const forget = get(gates, units + j);
    const candidate = get(gates, 2 * units + j);
    const output = get(gates, 3 * units + j);
    const squashed = tanh(get(kept, j));
    const dh = f32x4.add(get(dy, j), get(later, j));
    const dCell = f32x4.add(get(carried, j), throughTanh(f32x4.mul(dh, output), squashed));
    put(gates, j, units, throughSigmoid(f32x4.mul(dCell, candidate), input));
    put(at(gates, units), j, units, throughSigmoid(f32x4.mul(dCell, get(before, j)), forget));
    put(at(gates, 2 * units), j, units, throughTanh(f32x4.mul(dCell, input), candidate));
    put(at(gates, 3 * units), j, units, throughSigmoid(f32x4.mul(dh, squashed), output));
    put(carried, j, units, f32x4.mul(dCell, forget));
  }
}

/** `kept` is the state's term of the candidate, before the reset gate scales it. */
function gruCell(
  h: usize,
  gates: usize,
  kept: usize,
  previous: usize,
  fromInput: usize,
  fromState: usize,
  bias: usize,
  stateBias: usize,
  units: usize,
): void {
  for (let j: usize = 0; j < 2 * units; j += 4) {
    const sum = f32x4.add(
      f32x4.add(get(fromInput, j), get(bias, j)),
      f32x4.add(get(fromState, j), get(stateBias, j)),
    );
    put(gates, j, 2 * units, sigmoid(sum));
  }
  for (let j: usize = 0; j < units; j += 4) {
    const n = 2 * units + j;
    const recalled = f32x4.add(get(fromState, n), get(stateBias, n));
    const candidate = tanh(
      addProduct(f32x4.add(get(fromInput, n), get(bias, n)), get(gates, j), recalled),
    );
    put(kept, j, units, recalled);
    put(at(gates, 2 * units), j, units, candidate);
    put(
      h,
      j,
      units,
      addProduct(candidate, get(gates, units + j), f32x4.sub(get(previous, j), candidate)),
    );
  }
}

/** `carried` is the gradient that reaches the state before through the update gate, in and out. */
function gruCellGradient(
  gates: usize,
  stateGates: usize,
  carried: usize,
  dy: usize,
  later: usize,
  kept: usize,
  previous: usize,
  units: usize,
): void {
  for (let j: usize = 0; j < units; j += 4) {
    const reset = get(gates, j);
    const update = get(gates, units + j);
    const candidate = get(gates, 2 * units + j);
    const dh = f32x4.add(f32x4.add(get(dy, j), get(later, j)), get(carried, j));
    const dCandidate = throughTanh(f32x4.mul(dh, complement(update)), candidate);
    put(gates, j, units, throughSigmoid(f32x4.mul(dCandidate, get(kept, j)), reset));
    put(
      at(gates, units),
      j,
      units,
      throughSigmoid(f32x4.mul(dh, f32x4.sub(get(previous, j), candidate)), update),
    );
    put(at(gates, 2 * units), j, units, dCandidate);
    put(at(stateGates, 2 * units), j, units, f32x4.mul(dCandidate, reset));
    put(carried, j, units, f32x4.mul(dh, update));
  }
  copyRow(stateGates, gates, 2 * units);
}

/**
 * Blocks `from` to `to` of `block` windows. `previous` gets h one step late, from zero. Both kernels
 * are packed. A `stateBias` makes the layer a GRU.
 */
export function recur(
  from: usize,
  to: usize,
  scratch: usize,
  h: usize,
  previous: usize,
  gates: usize,
  kept: usize,
  x: usize,
  kernel: usize,
  recurrent: usize,
  bias: usize,
  stateBias: usize,
  windows: usize,
  time: usize,
  features: usize,
  units: usize,
  block: usize,
): void {
  const width = (stateBias ? 3 : 4) * units;
  const fromState = at(scratch, block * width);
  for (let first = from * block; first < min(to * block, windows); first += block) {
    const count = min(block, windows - first);
    for (let i: usize = 0; i < count; i++)
      clearRow(at(previous, (first + i) * time * units), units);
    for (let t: usize = 0; t < time; t++) {
      const top = first * time + t;
      gemm(
        scratch,
        width,
        at(x, top * features),
        time * features,
        kernel,
        count,
        features,
        width,
        false,
      );
      gemm(
        fromState,
        width,
        at(previous, top * units),
        time * units,
        recurrent,
        count,
        units,
        width,
        false,
      );
      for (let i: usize = 0; i < count; i++) {
        const row = (top + i * time) * units;
        const own = at(gates, (top + i * time) * width);
        const inputTerm = at(scratch, i * width);
        const stateTerm = at(fromState, i * width);
        if (stateBias) {
          gruCell(
            at(h, row),
            own,
            at(kept, row),
            at(previous, row),
            inputTerm,
            stateTerm,
            bias,
            stateBias,
            units,
          );
        } else {
          const before = t > 0 ? at(kept, row - units) : at(previous, row);
          lstmCell(at(h, row), own, at(kept, row), before, inputTerm, stateTerm, bias, units);
        }
        if (t + 1 < time) copyRow(at(previous, row + units), at(h, row), units);
      }
    }
  }
}

/**
 * Turns `gates` into the gradient of the input's term, and writes that of the state's term to
 * `stateGates`. In an LSTM they are equal, and both are the same pointer. `recurrent` is packed
 * transposed.
 */
export function recurBackward(
  from: usize,
  to: usize,
  scratch: usize,
  gates: usize,
  stateGates: usize,
  dy: usize,
  previous: usize,
  kept: usize,
  recurrent: usize,
  windows: usize,
  time: usize,
  units: usize,
  block: usize,
): void {
  const isGru = gates != stateGates;
  const width = (isGru ? 3 : 4) * units;
  const later = at(scratch, block * units);
  for (let first = from * block; first < min(to * block, windows); first += block) {
    const count = min(block, windows - first);
    clearRow(scratch, 2 * block * units);
    for (let t = time; t-- > 0;) {
      const top = first * time + t;
      for (let i: usize = 0; i < count; i++) {
        const row = (top + i * time) * units;
        const own = (top + i * time) * width;
        const carried = at(scratch, i * units);
        if (isGru) {
          gruCellGradient(
            at(gates, own),
            at(stateGates, own),
            carried,
            at(dy, row),
            at(later, i * units),
            at(kept, row),
            at(previous, row),
            units,
          );
        } else {
          const before = t > 0 ? at(kept, row - units) : at(previous, row);
          lstmCellGradient(
            at(gates, own),
            carried,
            at(dy, row),
            at(later, i * units),
            at(kept, row),
            before,
            units,
          );
        }
      }
      if (t > 0)
        gemm(
          later,
          units,
          at(stateGates, top * width),
          time * width,
          recurrent,
          count,
          width,
          units,
          false,
        );
    }
  }
}
