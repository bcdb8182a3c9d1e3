/** Counts and names the recordings, occurrences and classes that no window shows, with the remedy. */
import type { Dataset } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import { occurrencesOf, quantile, secondsIn, shownBy } from '../data/occurrences.js';
import type { WindowSet } from '../data/window-set.js';
import { counted, listed, printable, rounded } from '../data/words.js';

export interface LeftOut {
  /** The names of the recordings that gave no window. */
  recordings: string[];
  /** For each class that lost any: its labelled stretches, those that label no window, and their median length. */
  classes: { name: string; occurrences: number; leftOut: number; seconds: number }[];
}

/** `windows` are all that were cut from the data. The `background` is no event, so only its total loss counts. */
export function leftOutOf(
  dataset: Dataset,
  windows: WindowSet,
  background?: string,
): LeftOut | undefined {
  const cut = new Set(windows.recordingOf);
  const recordings = dataset.recordings.flatMap(({ name }, index) => (cut.has(index) ? [] : name));
  const isShown = shownBy(windows);
  const labelled = occurrencesOf(dataset).filter(({ label }) => label >= 0);
  const classes = [...groupBy(labelled, ({ label }) => label)].flatMap(([label, all]) => {
    const name = dataset.classes[label];
    const lost = all.filter((one) => !isShown(windows.takeRows ? { ...one, start: 0 } : one));
    if (lost.length === 0 || (name === background && lost.length < all.length)) return [];
    const seconds = Number(rounded(quantile(lost.map(secondsIn), 0.5)));
    return { name, occurrences: all.length, leftOut: lost.length, seconds };
  });
  return recordings.length + classes.length > 0 ? { recordings, classes } : undefined;
}

/** Sentences with no full stop. `verb` is what is not done to them, and `remedy` leads up to the flags that help. */
export function leftOutText(
  { recordings, classes }: LeftOut,
  windows: WindowSet,
  { verb, remedy }: { verb: string; remedy: string },
): string[] {
  const window = `${rounded(windows.length / windows.rateHz)} s`;
  const names = [...groupBy(recordings, (name) => name)].map(([name, { length }]) =>
    length > 1 ? `${length.toLocaleString('en')} in ${name}` : name,
  );
  const counts = classes.map(
    ({ name, leftOut, occurrences, seconds }) =>
      `${leftOut === occurrences ? 'all ' : `${leftOut} of `}${occurrences} of ${name} (about ${seconds} s long)`,
  );
  const lost = classes.reduce((sum, { leftOut }) => sum + leftOut, 0);
  const worst = classes.toSorted(
    (a, b) => b.leftOut / b.occurrences - a.leftOut / a.occurrences,
  )[0];
  const flags = windows.takeRows
    ? '--no-takes, since a take has only one label'
    : `a shorter --window${worst?.seconds * windows.rateHz >= 4 ? `, such as ${worst.seconds}s` : ''}`;
  return [
    recordings.length > 0 &&
      `Not ${verb}: ${recordings.length.toLocaleString('en')} of ${counted(windows.recordings.length, 'recording')}, ` +
        `which gave no window of ${window} (${listed(names, 5)}). ${remedy} a shorter --window, or --takes if each is one example`,
    lost > 0 &&
      `Not ${verb}: ${counted(lost, 'labelled event')} that no window of ${window} is labelled with: ` +
        `${listed(counts, 30)}. ${remedy} ${flags}`,
  ].flatMap((text) => (text ? printable(text) : []));
}
