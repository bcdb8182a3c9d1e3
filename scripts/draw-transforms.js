// Redraws docs/transforms.svg: a simulated stride before and after each built-in transform.
import { writeFileSync } from 'node:fs';
import * as transforms from '../dist/augment/transforms/index.js';
import { beforeAfterSvg } from '../dist/report/before-after.js';

const TIME = 64;
const data = new Float32Array(2 * TIME * 3).map((_, i) => {
  const [axis, row] = [i % 3, Math.floor(i / 3)];
  const phase = row * (row < TIME ? 0.2 : 0.55) + 2 * axis;
  return 0.5 * axis + 0.3 * Math.sin(phase) + 0.12 * Math.sin(4 * phase);
});
const batch = { data, shape: [2, TIME, 3], rateHz: 50 };
const first = (one) => ({ ...one, data: one.data.subarray(0, 3 * TIME), shape: [1, TIME, 3] });

const examples = Object.entries(transforms).map(([title, create]) => {
  // The first seed with which the window is not its own partner for mixing.
  let seed = 0;
  while (create().drawn(batch, { seed })[0][0].values.partner === 0) seed++;
  return { title, before: first(batch), after: first(create().apply(batch, { seed })) };
});
writeFileSync(new URL('../docs/transforms.svg', import.meta.url), beforeAfterSvg(examples));
