/** Windows as positions in recordings, so that overlapping windows cost no copy of the data. */
import type { Channel } from './channels.js';

export interface WindowSource {
  /** `[row, channel]`: every gap-free stretch of every recording, end to end. */
  readonly samples: Float32Array;
  readonly channels: readonly Channel[];
  readonly rateHz: number;
  /** Samples in a window. */
  readonly length: number;
  /** The first row of each window. */
  readonly starts: Uint32Array;
  /**
   * For each window, the row before which a transform that speeds motion up must stop reading: the
   * end of its stretch of one label, on its side of the split. Absent: the end of the window.
   */
  readonly limits?: Uint32Array;
}
