/** What is done to samples before a network sees them, in the order of the fields. */
import type { Scaling } from '../signal/batch.js';
import type { Channel } from '../signal/channels.js';

export interface ModelFilter {
  /** What it is, for people: `lowpass(cutoffHz=10,order=4)`. */
  description: string;
  /**
   * Second-order sections `[b0, b1, b2, 1, a1, a2]`, as SciPy's `sos`. They run forward only, over
   * each gap-free stretch, from the state that its first sample would leave if it had always held.
   */
  sections: readonly (readonly number[])[];
}

export interface Preprocessing {
  /** In the order that the network takes them, with their units. */
  channels: readonly Channel[];
  rateHz: number;
  filter?: ModelFilter;
  /** Samples in a window. */
  window: number;
  /** Samples from one window to the next, unless the caller chooses otherwise. */
  hop: number;
  scaling: Scaling;
}
