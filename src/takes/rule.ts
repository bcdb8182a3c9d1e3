/** What a trained model counts as a take. Predicting, scoring, adapting and exporting all ask here. */
import type { ModelFile } from '../model/file.js';

/** A recording of up to this many seconds is one example, whatever its labels. 0 makes none a take. */
export function longestTakeOf(
  { decoder, preprocessing }: ModelFile,
  { takes, events }: { takes?: boolean; events?: boolean },
): number {
  if (takes !== undefined) return takes ? Infinity : 0;
  if (!decoder?.longestTake) return 0;
  // A recording that fills a window may hold several events, and a live one must not be held up.
  return events ? preprocessing.window / preprocessing.rateHz : decoder.longestTake;
}
