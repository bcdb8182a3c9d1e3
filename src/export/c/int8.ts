/** Calibrates an int8 program on a data set, and compares it with the float model there. */
import { adaptDataset } from '../../data/adapt.js';
import { nameKey } from '../../data/classes.js';
import { cutWindows } from '../../data/cut.js';
import type { Dataset } from '../../data/dataset.js';
import { Notices, type Notice } from '../../data/notices.js';
import { labelledWindows, type WindowSet } from '../../data/window-set.js';
import { classifyWindows, testSide, truthOf } from '../../evaluate/evaluate.js';
import { likeliestClasses, scoreOf } from '../../evaluate/score.js';
import type { ModelFile } from '../../model/file.js';
import { withFilter } from '../../model/filter-windows.js';
import type { WeightedGraph } from '../../model/simplify.js';
import type { CodeOptions, Comparison } from '../format.js';
import { calibrate } from './calibrate.js';
import { compile } from './compile.js';
import { runExactly } from './exact.js';
import { frontOf } from './front.js';
import type { Program } from './program.js';

// With fewer, whole kinds of movement are likely to be missing, and their values would be clipped.
const ENOUGH_WINDOWS = 100;

// Sound calibration changes about one result in a hundred.
const LOW_AGREEMENT = 0.95;

function compare(model: ModelFile, program: Program, all: WindowSet, notices: Notices): Comparison {
  const labelled = labelledWindows(all);
  const known = new Set(model.classes.map(nameKey));
  const isScored = labelled.labels.some((label) => known.has(nameKey(all.classes[label])));
  const set = isScored ? labelled : all;
  const [before, after] = [
    classifyWindows(model, withFilter(set, model.preprocessing.filter)),
    runExactly(program, frontOf(model.preprocessing, program.input), set, model.classes.length),
  ].map((probabilities) => likeliestClasses(probabilities, model.classes.length));
  const windows = set.starts.length;
  const agreement = before.filter((label, index) => label === after[index]).length / windows;
  if (!isScored) return { windows, agreement };

  const [truth, classes] = truthOf(set, model.classes, notices);
  const score = (predicted: Int32Array): Comparison['before'] => {
    const { accuracy, macroF1 } = scoreOf(truth, predicted, classes);
    return { accuracy, macroF1 };
  };
  return { windows, agreement, before: score(before), after: score(after) };
}

/** `network` is the model's own, or one that has more outputs after its logits. */
export function compileInt8(
  model: ModelFile,
  dataset: Dataset,
  { testSubjects }: CodeOptions,
  network: WeightedGraph = model,
): { program: Program; comparison: Comparison; notices: Notice[] } {
  const { preprocessing } = model;
  const { rateHz, window, hop, filter } = preprocessing;
  const notices = new Notices();
  const adapted = adaptDataset(dataset, preprocessing);
  const windowsOf = (recordings: Dataset['recordings']): WindowSet =>
    cutWindows({ ...adapted, recordings }, { rateHz, window, hop, channels: ['all'] });

  const tested = testSide(adapted, { testSubjects }, notices).recordings;
  const others = adapted.recordings.filter((recording) => !tested.includes(recording));
  const scored = windowsOf(tested);
  const { samples, starts } = withFilter(others.length > 0 ? windowsOf(others) : scored, filter);
  if (starts.length < ENOUGH_WINDOWS) {
    notices.warn(
      'calibration',
      '',
      `The calibration data gives only ${starts.length} windows. Give ${ENOUGH_WINDOWS} or more, with every activity`,
    );
  }
  const program = compile(network, calibrate(network, preprocessing.scaling, samples, starts));
  const comparison = compare(model, program, scored, notices);
  if (comparison.agreement < LOW_AGREEMENT) {
    notices.warn(
      'agreement',
      '',
      'Int8 changes many results of this model. Check that the calibration data has every activity, or export without --calibrate',
    );
  }
  return { program, comparison, notices: [...adapted.notices, ...notices.list()] };
}
