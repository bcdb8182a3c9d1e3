/** What the transforms that read a window between its rows have in common. */
import { roundUp, type Frame } from '../signal/frame.js';
import { INTERPOLATIONS, type Interpolation } from '../signal/interpolate.js';
import { evenSplineSystem } from '../signal/spline.js';
import { draw, type Draws } from './draws.js';
import { choice } from './options.js';
import { eachWindow, type Site, type Stream } from './stream.js';

export const interpolationRule = choice('linear', INTERPOLATIONS);

/** Floats that one window's positions take. */
export const paddedTime = (frame: Frame): number => roundUp(frame.time, 4);

type Sampler = (y: number, x: number, positions: number, count: number) => void;

/** Reads windows of `rows` rows. One too short for a cubic is read along straight lines. */
export function prepareSampler(
  frame: Frame,
  interpolation: Interpolation,
  rows = frame.time,
): Sampler {
  const { space, kernels, time, channelCount, size } = frame;
  const padded = paddedTime(frame);
  if (interpolation === 'linear' || rows < 4) {
    const scratch = space.reserve(3 * padded + 24);
    return (y, x, positions, count) =>
      kernels.sampleLinear(y, x, positions, scratch, rows, count, time, channelCount);
  }
  const spline = interpolation === 'cubic';
  const starts = space.reserve(padded);
  const weights = space.reserve(4 * padded);
  const system = spline ? space.store(evenSplineSystem(rows)) : 0;
  const slopes = spline ? space.reserve(2 * rows * channelCount) : 0;
  return (y, x, positions, count) => {
    for (let i = 0; i < count; i++) {
      const window = x + 4 * i * rows * channelCount;
      if (spline) kernels.splineSlopes(slopes, window, system, 1, rows, channelCount);
      kernels.cubicTaps(starts, weights, positions + 4 * i * padded, rows, time, spline);
      kernels.weighRows(
        y + 4 * i * size,
        spline ? slopes : window,
        starts,
        weights,
        4,
        time,
        channelCount,
      );
    }
  };
}

/** A start and a speed for each window. */
export function drawSpeeds(site: Site, least: number, most: number): Draws {
  const { kernels, time } = site.frame;
  return draw(site, 2, (...where) => kernels.drawSpeeds(...where, time, least, most));
}

/** Row t is read at start + t speed, which `ramps` holds for each window. */
export function readRamps(
  site: Site,
  ramps: Draws,
  interpolation: Interpolation,
  maxSpeed = 1,
): Stream {
  const { frame } = site;
  const inputTime = Math.ceil((frame.time - 1) * Math.max(maxSpeed, 1)) + 1;
  const positions = frame.space.reserve(frame.tile * paddedTime(frame));
  const sample = prepareSampler(frame, interpolation, inputTime);
  return eachWindow(site, {
    movesTime: true,
    inputTime,
    drawn(window) {
      const [start, speed] = ramps.row(window);
      return { start, speed };
    },
    apply(y, x, first, count) {
      frame.kernels.rampPositions(positions, ramps.at(first), count, frame.time);
      sample(y, x, positions, count);
    },
  });
}
