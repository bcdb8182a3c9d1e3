/**
 * Every path through the signal kernels. A row here is timed by `imukit bench kernels` and is held to
 * a plain reference by the contract tests, which also fail if any kernel is reached by no row.
 */
import { parseAugment } from '../augment/parse.js';
import type { Transform } from '../augment/transform.js';
import * as builtIn from '../augment/transforms/index.js';
import { separateGravity, splitBands } from '../signal/bands.js';
import type { Batch } from '../signal/batch.js';
import { changeRate, interpolate } from '../signal/interpolate.js';

export type KernelRow = { name: string } & (
  { transform: Transform } | { run: (batch: Batch) => Batch }
);

export const PIPELINE = 'rotate,timeWarp,scale,jitter';

/** SPECs that take other paths than a transform's defaults do. */
const VARIANTS = `
  median(size=5) median(size=7) median(size=9) lowpass(order=3,causal=true)
  jitter(range=0.1) jitter(multiplicative=true) scale(min=0.7,max=0.9)
  rotate(maxDegrees=25) rotate(axis=cube,perTriad=true) shuffleChannels(withinTriads=true)
  permute(minSegments=1,segments=5) resample(minSpeed=0.8,maxSpeed=1.25)
  resample(interpolation=lagrange) resample(interpolation=cubic)
  resample(mode=A,interpolation=lagrange) resample(mode=B,interpolation=cubic)
  timeWarp(perChannel=true) octaveMix(cutoffHz=10) mixup(p=0.5)`;

const halfways = ({ shape }: Batch): Float64Array =>
  new Float64Array(shape[1]).map((_, row) => row + 0.5);

export const KERNEL_LIST: readonly KernelRow[] = [
  { name: 'pipeline', transform: parseAugment(PIPELINE) },
  ...[...Object.keys(builtIn), ...VARIANTS.trim().split(/\s+/)].map((name) => ({
    name,
    transform: parseAugment(name),
  })),
  { name: 'splitBands', run: (batch) => splitBands(batch).high },
  { name: 'separateGravity', run: (batch) => separateGravity(batch).motion },
  {
    name: 'interpolate',
    run: (batch) => interpolate(batch, halfways(batch), { interpolation: 'cubic' }),
  },
  { name: 'changeRate', run: (batch) => changeRate(batch, { rateHz: 20 }) },
];
