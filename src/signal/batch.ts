/** The one layout that every part of imukit takes and gives. */
import type { Channel } from './channels.js';

export interface Batch {
  /** `[window, time, channel]`, row-major. */
  data: Float32Array;
  /** `[windows, time, channels]`. */
  shape: readonly number[];
  /** Needed by whatever is stated in hertz or seconds. */
  rateHz?: number;
  /** Without them, consecutive channels form the triads of one device. */
  channels?: readonly Channel[];
  /** `[windows, classes]` weights, which the mixing transforms mix. */
  labels?: Float32Array;
  /** `[windows, time]` class numbers, which follow their samples when a transform moves time. */
  sampleLabels?: Int32Array;
}

/** Each channel becomes `(x - mean) / std`. */
export interface Scaling {
  readonly mean: readonly number[];
  readonly std: readonly number[];
}
