/** Splits a batch into a slow part and the rest, which add up to it. */
import type { Batch } from './batch.js';
import { check } from './checks.js';
import { prepareFilter } from './filter.js';
import { keepsEveryBin, lastBin, prepareBandMix } from './fourier.js';
import { checkBatch, mapTiles, withFrame, type Frame } from './frame.js';

/** Octave Mix's cutoff in Hasegawa's paper. */
export const OCTAVE_CUTOFF_HZ = 2.1;

function remainder(frame: Frame, data: Float32Array, part: Float32Array): Float32Array {
  const { space, kernels, size } = frame;
  let done = 0;
  return mapTiles(frame, data, (y, x, count) => {
    space.write(y, part.subarray(done, (done += count * size)));
    kernels.subtract(y, x, y, count * size);
  });
}

/** The Fourier bins up to the cutoff, and those above it: the split that `octaveMix` makes. */
export function splitBands(
  batch: Batch,
  { cutoffHz = OCTAVE_CUTOFF_HZ }: { cutoffHz?: number } = {},
): { low: Batch; high: Batch } {
  checkBatch(batch);
  return withFrame(batch, (frame) => {
    const last = lastBin(frame, cutoffHz);
    const low = keepsEveryBin(frame, last) ? batch.data.slice() : lowBand(frame, batch.data, last);
    return {
      low: { ...batch, data: low },
      high: { ...batch, data: remainder(frame, batch.data, low) },
    };
  });
}

/** A mix with a silent partner, at a share of 1. */
function lowBand(frame: Frame, data: Float32Array, last: number): Float32Array {
  const { space, tile, size } = frame;
  const mix = prepareBandMix(frame, last);
  const zeros = space.zeros(Math.max(size, tile));
  const ones = space.store(new Float32Array(tile).fill(1));
  return mapTiles(frame, data, (y, x, count) => mix(y, x, zeros, zeros, ones, count));
}

/**
 * Gravity is the accelerometers' zero-phase low band, and zero in other channels. Without channel
 * descriptions, every channel is taken for an accelerometer. Give whole recordings where possible:
 * the filter needs several seconds to settle.
 */
export function separateGravity(
  batch: Batch,
  { cutoffHz = 0.3, order = 3 }: { cutoffHz?: number; order?: number } = {},
): { gravity: Batch; motion: Batch } {
  checkBatch(batch);
  const { channels } = batch;
  const chosen = Array.from({ length: batch.shape[2] }, (_, column) =>
    !channels || channels[column].sensor === 'acc' ? 1 : 0,
  );
  const names = channels?.map(({ name }) => name);
  check(chosen.includes(1), 'channels', 'a list with an accelerometer (sensor "acc")', names);
  const part = (data: Float32Array, sensor: 'gravity' | 'linacc'): Batch => ({
    ...batch,
    data,
    channels: channels?.map((channel) =>
      channel.sensor === 'acc'
        ? { ...channel, sensor, name: channel.name.replace(/acc(?=_[xyz]$)/, sensor) }
        : channel,
    ),
  });
  return withFrame(batch, (frame) => {
    const filter = prepareFilter(frame, { type: 'lowpass', cutoffHz, order });
    const factors = frame.space.store(chosen);
    const gravity = mapTiles(frame, batch.data, (y, x, count) => {
      filter(y, x, count);
      frame.kernels.scaleChannels(y, y, factors, 0, count, frame.time, frame.channelCount);
    });
    return {
      gravity: part(gravity, 'gravity'),
      motion: part(remainder(frame, batch.data, gravity), 'linacc'),
    };
  });
}
