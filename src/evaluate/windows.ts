/** Cuts labelled recordings as `predict` sees them, as takes or as windows, and puts those through a stream. */
import { isNextHop } from '../data/continuity.js';
import { cutWindows } from '../data/cut.js';
import type { Dataset, Recording, Span } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import { occurrencesOf, recordedSeconds, withBackground } from '../data/occurrences.js';
import type { WindowSet } from '../data/window-set.js';
import type { ModelFile } from '../model/file.js';
import { withFilter } from '../model/filter-windows.js';
import type { DecisionOptions, Prediction } from '../runtime/decider.js';
import { createModel } from '../runtime/model.js';
import { cutTakes } from '../takes/cut.js';
import { longestTakeOf } from '../takes/rule.js';

export interface ModelCutOptions {
  /** Default: the model's. */
  hop?: Span;
  /** Whether each recording is one example. Default: with a model of takes, those that are short enough. */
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
  model: ModelFile,
  options: ModelCutOptions = {},
  longest = longestTakeOf(model, options),
): ModelCut[] {
  const { preprocessing, decoder } = model;
  const { rateHz, window, filter } = preprocessing;
  const { background, longestTake } = decoder ?? {};
  const all = background ? withBackground(adapted, background) : adapted;
  const isTake = (one: Recording): boolean => recordedSeconds(one, all.channels.length) <= longest;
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

/**
 * One prediction for each of the windows, which have been through the model's filter. Each run of
 * consecutive ones goes through the stream that `predict` and a device use, and so does each take.
 */
export function predictWindows(
  file: ModelFile,
  set: WindowSet,
  options: DecisionOptions = {},
): Prediction[] {
  const model = createModel({
    ...file,
    preprocessing: { ...file.preprocessing, filter: undefined },
  });
  const { samples, starts, times, length, hop, channels } = set;
  const stream = model.stream({ ...options, hop });
  const continues = (next: number): boolean =>
    !set.takeRows && isNextHop(set, next) && starts[next] - starts[next - 1] === hop;
  const predictions: Prediction[] = [];
  for (let first = 0, next = 1; first < starts.length; first = next++) {
    while (continues(next)) next++;
    const rows = samples.subarray(
      starts[first] * channels.length,
      (starts[next - 1] + length) * channels.length,
    );
    const found = set.takeRows
      ? [model.predictTake(rows, options)]
      : [...stream.push(rows), ...stream.flush()];
    for (const one of found)
      predictions.push({ ...one, start: times[first] + one.start, end: times[first] + one.end });
  }
  return predictions;
}
