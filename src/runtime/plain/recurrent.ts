/** The recurrences, from a zero state. */
import type { PlainKernels } from './kernels.js';
import { multiplyRow } from './project.js';

function sigmoid(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

export const recurrentKernels: PlainKernels<'lstm' | 'gru'> = (memory) => ({
  lstm(y, inputs, recurrent, scratch, time, units) {
    const { floats } = memory;
    const cell = scratch >> 2;
    const gates = cell + units;
    floats.fill(0, cell, gates);
    // The cell's zeros also stand for the state before the first step.
    for (let t = 0, state = cell, out = y >> 2; t < time; t++, state = out, out += units) {
      const input = (inputs >> 2) + t * 4 * units;
      multiplyRow(floats, gates, state, recurrent >> 2, units, 4 * units);
      for (let j = 0; j < 4 * units; j++) floats[gates + j] += floats[input + j];
      for (let j = 0; j < units; j++) {
        const written = sigmoid(floats[gates + j]) * Math.tanh(floats[gates + 2 * units + j]);
        floats[cell + j] = written + sigmoid(floats[gates + units + j]) * floats[cell + j];
        floats[out + j] = sigmoid(floats[gates + 3 * units + j]) * Math.tanh(floats[cell + j]);
      }
    }
  },
  gru(y, inputs, recurrent, recurrentBias, scratch, time, units) {
    const { floats } = memory;
    const gates = (scratch >> 2) + units;
    floats.fill(0, scratch >> 2, gates);
    for (let t = 0, state = scratch >> 2, out = y >> 2; t < time; t++, state = out, out += units) {
      const input = (inputs >> 2) + t * 3 * units;
      multiplyRow(floats, gates, state, recurrent >> 2, units, 3 * units);
      for (let j = 0; j < 3 * units; j++) floats[gates + j] += floats[(recurrentBias >> 2) + j];
      for (let j = 0; j < units; j++) {
        const reset = sigmoid(floats[input + j] + floats[gates + j]);
        const update = sigmoid(floats[input + units + j] + floats[gates + units + j]);
        const fresh = Math.tanh(
          floats[input + 2 * units + j] + reset * floats[gates + 2 * units + j],
        );
        floats[out + j] = fresh + update * (floats[state + j] - fresh);
      }
    }
  },
});
