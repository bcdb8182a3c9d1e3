/** The event scores of a run, on its test side. */
import { adaptDataset } from '../data/adapt.js';
import type { Dataset } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import { subjectsOf } from '../data/window-set.js';
import { hasEvents, scoreEvents, type ScoredEvents } from '../evaluate/events.js';
import { cutForModel, predictWindows } from '../evaluate/windows.js';
import type { ModelFile } from '../model/file.js';

/** Nothing where the test side is no stream: takes, ready-cut or scattered windows, or one label a recording. */
export function scoreTestEvents(
  model: ModelFile,
  all: Dataset,
  { test, by }: Split,
): ScoredEvents | undefined {
  if (!model.decoder || test.takeRows || all.preset?.precut || by === 'random') return undefined;
  const [subjects, tested] = [subjectsOf(test), new Set(test.recordingOf)];
  // A recording that is too short for any window still has events to miss.
  const recordings = all.recordings.filter(({ subject }, index) =>
    by === 'subject' ? subjects.includes(subject!) : tested.has(index),
  );
  const side = { ...all, recordings };
  if (!hasEvents(side)) return undefined;
  const partial = by === 'time';
  const [cut] = partial
    ? [{ dataset: all, windows: test }]
    : cutForModel(adaptDataset(side, model.preprocessing), model);
  return scoreEvents(model, { ...cut, partial, predictions: predictWindows(model, cut.windows) });
}
