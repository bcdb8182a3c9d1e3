// The kernels of `imukit`: transforms, filters and interpolation.
//
// Most take `(y, x, ..., count, time, channels)`: `count` windows of `[time, channels]` from x to y.
// y and x must not overlap unless a kernel says so. A kernel may read up to a cache line past the
// end of an input, and never writes past the end of an output.
export { applyCurves } from './augment/curves';
export { mixCycles, mixWindows, spliceWindows } from './augment/mix';
export { addNoise, scaleAndAddNoise } from './augment/noise';
export { drawSpeeds, drawSteps, rampPositions, warpPositions } from './augment/positions';
export { drawRotations, rotateTriads, rotateWindows } from './augment/rotate';
export { bridgeRows, copySegments, drawSegments, drawSpans, zeroSpans } from './augment/segments';
export { drawBeta, drawNormal, drawOrder, drawUniform } from './random/draws';
export { foldDifference, projectColumns, unfoldAndMix } from './signal/bands';
export {
  channelPeaks,
  clipChannels,
  pickChannels,
  quantizeChannels,
  scaleChannels,
  standardize,
} from './signal/channels';
export { padOdd, runSection } from './signal/filter';
export { gatherWindows } from './signal/gather';
export { sampleChannels, sampleLinear } from './signal/interpolate';
export { medianFilter } from './signal/median';
export {
  copyValues,
  fromColumns,
  mirrorRows,
  reverseRows,
  subtract,
  toColumns,
} from './signal/rows';
export { splineSlopes } from './signal/spline';
export { cubicTaps, weighRows } from './signal/weigh';
