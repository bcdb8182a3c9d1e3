/** What a model file knows of events: how long each class lasts, and which class is no event. */

export interface DecoderSettings {
  /** For each class, the median length of its labelled stretches. */
  seconds: readonly number[];
  /** The class that is no event. */
  background?: string;
  /** Only in a model of takes: a recording of up to this many seconds is one example. */
  longestTake?: number;
}

export function fitsClasses(
  { seconds, background, longestTake = 1 }: DecoderSettings,
  classes: readonly string[],
): boolean {
  return (
    seconds.length === classes.length &&
    [...seconds, longestTake].every((value) => Number.isFinite(value) && value > 0) &&
    (background === undefined || classes.includes(background))
  );
}
