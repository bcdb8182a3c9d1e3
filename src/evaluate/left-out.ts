/** Counts and names the recordings, occurrences and classes that no window shows, with the remedy. */
import type { Dataset } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import {
  occurrencesOf,
  quantile,
  secondsIn,
  shownBy,
  type Occurrence,
} from '../data/occurrences.js';
import type { WindowSet } from '../data/window-set.js';
import { counted, listed, printable, rounded } from '../data/words.js';

export interface LeftOut {
  /** The names of the recordings that gave no window. */
  recordings: string[];
  /** For each class that lost any: its labelled stretches, those that label no window, and their median length. */
  classes: { name: string; occurrences: number; leftOut: number; seconds: number }[];
}

/** A shorter window is advised for a class that loses this share of its events, unless those are slips. */
const LEAST_LOSS = 0.05;
/** A labelled stretch is taken for a slip if its class usually lasts this many times as long. */
const SLIP = 4;

/**
 * `windows` are all that were cut from the data. The `background` is no event, so only its total loss counts.
 * The texts have no full stop. `verb` is what is not done, and `remedy` leads up to the flags that help.
 */
export function leftOutOf(
  dataset: Dataset,
  windows: WindowSet,
  background: string | undefined,
  { verb, remedy }: { verb: string; remedy: string },
): { leftOut?: LeftOut; texts: string[] } {
  const cut = new Set(windows.recordingOf);
  const recordings = dataset.recordings.flatMap(({ name }, index) => (cut.has(index) ? [] : name));
  const isShown = shownBy(windows);
  const median = (some: Occurrence[]): number =>
    Number(rounded(quantile(some.map(secondsIn), 0.5)));
  const labelled = occurrencesOf(dataset).filter(({ label }) => label >= 0);
  let worst = { share: LEAST_LOSS, seconds: 0 };
  const classes = [...groupBy(labelled, ({ label }) => label)].flatMap(([label, all]) => {
    const name = dataset.classes[label];
    const lost = all.filter((one) => !isShown(windows.takeRows ? { ...one, start: 0 } : one));
    if (lost.length === 0 || (name === background && lost.length < all.length)) return [];
    const [share, seconds] = [lost.length / all.length, median(lost)];
    if (share > worst.share && SLIP * seconds > median(all)) worst = { share, seconds };
    return { name, occurrences: all.length, leftOut: lost.length, seconds };
  });
  if (recordings.length + classes.length === 0) return { texts: [] };

  const window = `${rounded(windows.length / windows.rateHz)} s`;
  const names = [...groupBy(recordings, (name) => name)].map(([name, { length }]) =>
    length > 1 ? `${length.toLocaleString('en')} in ${name}` : name,
  );
  const counts = classes.map(
    ({ name, leftOut, occurrences, seconds }) =>
      `${leftOut === occurrences ? 'all ' : `${leftOut} of `}${occurrences} of ${name} (about ${seconds} s long)`,
  );
  const lost = classes.reduce((sum, { leftOut }) => sum + leftOut, 0);
  const advice = windows.takeRows
    ? `${remedy} --no-takes, since a take has only one label`
    : worst.seconds > 0
      ? `${remedy} a shorter --window${worst.seconds * windows.rateHz >= 4 ? `, such as ${worst.seconds}s` : ''}`
      : 'They are few or unusually brief, so check their labels and keep the window';
  const texts = [
    recordings.length > 0 &&
      `Not ${verb}: ${recordings.length.toLocaleString('en')} of ${counted(windows.recordings.length, 'recording')}, ` +
        `which gave no window of ${window} (${listed(names, 5)}). ${remedy} a shorter --window, or --takes if each is one example`,
    lost > 0 &&
      `Not ${verb}: ${counted(lost, 'labelled event')} that no window of ${window} is labelled with: ${listed(counts, 30)}. ${advice}`,
  ].flatMap((text) => (text ? printable(text) : []));
  return { leftOut: { recordings, classes }, texts };
}
