/** The softmax-weighted sums of attention. */
import type { PlainKernels } from './kernels.js';

/** y += gain x the rows of x, weighted by the softmax of `scores`. The three are indices. */
function addAttended(
  floats: Float32Array,
  y: number,
  x: number,
  xStride: number,
  scores: number,
  rows: number,
  columns: number,
  gain: number,
): void {
  let most = -Infinity;
  for (let i = 0; i < rows; i++) most = Math.max(most, floats[scores + i]);
  let total = 0;
  for (let i = 0; i < rows; i++) total += Math.exp(floats[scores + i] - most);
  for (let i = 0; i < rows; i++) {
    const weight = (gain * Math.exp(floats[scores + i] - most)) / total;
    for (let j = 0; j < columns; j++) floats[y + j] += weight * floats[x + i * xStride + j];
  }
}

export const attentionKernels: PlainKernels<'attendAcrossLanes' | 'attentionPool'> = (memory) => ({
  attendAcrossLanes(y, x, query, key, value, scores, laneStride, lanes, steps, features, gain) {
    const { floats } = memory;
    for (let step = 0; step < steps * features; step += features) {
      for (let lane = 0; lane < lanes; lane++) {
        const row = step + lane * laneStride;
        for (let other = 0; other < lanes; other++) {
          const keys = (key >> 2) + step + other * laneStride;
          let score = 0;
          for (let j = 0; j < features; j++)
            score += floats[(query >> 2) + row + j] * floats[keys + j];
          floats[(scores >> 2) + other] = score;
        }
        const out = (y >> 2) + row;
        floats.copyWithin(out, (x >> 2) + row, (x >> 2) + row + features);
        addAttended(
          floats,
          out,
          (value >> 2) + step,
          laneStride,
          scores >> 2,
          lanes,
          features,
          gain,
        );
      }
    }
  },
  attentionPool(y, x, base, scores, _, steps, features, gain) {
    const { floats } = memory;
    if (base === 0) floats.fill(0, y >> 2, (y >> 2) + features);
    else floats.copyWithin(y >> 2, base >> 2, (base >> 2) + features);
    addAttended(floats, y >> 2, x >> 2, features, scores >> 2, steps, features, gain);
  },
});
