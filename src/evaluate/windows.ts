/** Cuts labelled recordings as a model was trained to see them: as takes, as windows, or some of each. */
import { cutWindows } from '../data/cut.js';
import type { Dataset, Recording, Span } from '../data/dataset.js';
import { classNamed, occurrencesOf, recordedSeconds, withBackground } from '../data/occurrences.js';
import { groupBy } from '../data/group-by.js';
import { cutTakes, hasOneLabel } from '../takes/cut.js';
import type { WindowSet } from '../data/window-set.js';
import type { ModelFile } from '../model/file.js';
import { withFilter } from '../model/filter-windows.js';

export interface ModelCutOptions {
  /** Default: the model's. */
  hop?: Span;
  /** Whether each recording is one example. Default: for a model of takes, those that look like one. */
  takes?: boolean;
}

/** Some of the recordings, with the unlabelled time given to the background, and their filtered windows. */
export interface ModelCut {
  dataset: Dataset;
  windows: WindowSet;
}

/** A take fills less than half of some windows that are meant to find it, so their middle decides. */
function labelledByMiddle(windows: WindowSet, dataset: Dataset): WindowSet {
  const occurrences = groupBy(occurrencesOf(dataset), ({ recording }) => recording);
  let [recording, at] = [-1, 0];
  const labels = windows.labels.map((_, index) => {
    if (recording !== windows.recordingOf[index]) [recording, at] = [windows.recordingOf[index], 0];
    const own = occurrences.get(recording) ?? [];
    const middle = windows.times[index] + windows.length / windows.rateHz / 2;
    while (own[at + 1]?.start <= middle) at++;
    return own[at]?.label ?? -1;
  });
  return { ...windows, labels };
}

/** `adapted` has the model's channels. It gives a cut of takes, one of sliding windows, or both. */
export function cutForModel(
  adapted: Dataset,
  { preprocessing, decoder }: ModelFile,
  options: ModelCutOptions = {},
): ModelCut[] {
  const { rateHz, window, filter } = preprocessing;
  const { background, longestTake } = decoder ?? {};
  const all = background ? withBackground(adapted, background) : adapted;
  const rest = background ? classNamed(all.classes, background) : -1;
  const secondsOf = (one: Recording): number => recordedSeconds(one, all.channels.length);
  const isTake = (one: Recording): boolean =>
    options.takes ??
    (longestTake !== undefined &&
      (secondsOf(one) <= longestTake || (hasOneLabel(one) && one.labels![0] !== rest)));
  const cutting = { rateHz, window, hop: options.hop ?? preprocessing.hop, channels: ['all'] };
  const groups =
    all.recordings.length > 0 ? groupBy(all.recordings, isTake) : [[false, []] as const];
  return [...groups].map(([takes, recordings]) => {
    const dataset = { ...all, recordings };
    const cut = takes
      ? cutTakes(dataset, { ...cutting, background })
      : cutWindows(dataset, cutting);
    const windows = longestTake && !takes ? labelledByMiddle(cut, dataset) : cut;
    return { dataset, windows: withFilter(windows, filter) };
  });
}
