/** Chooses the windows whose labels a model is sure enough of to learn from. */
import { follows, labelsOverTime } from './continuity.js';
import { UNLABELLED } from './dataset.js';
import { windowsByClass, type WindowSet } from './window-set.js';

/** How far the label's logit is above the best of the others. */
function marginOf(logits: Float32Array, label: number): number {
  const rival = logits.reduce(
    (best, logit, index) => (index === label ? best : Math.max(best, logit)),
    -Infinity,
  );
  return logits[label] - rival;
}

/**
 * For each window, the mean margin of its run: the neighbours in time that were given the same label.
 * A run that holds a true label is certain.
 */
function surenessOf(set: WindowSet, logits: Float32Array, guesses: Int32Array): Float64Array {
  const classes = set.classes.length;
  const sureness = new Float64Array(guesses.length);
  for (let first = 0, end = 0; first < guesses.length; first = end) {
    let total = 0;
    do {
      const row = logits.subarray(end * classes, (end + 1) * classes);
      total += set.labels[end] === UNLABELLED ? marginOf(row, guesses[end]) : Infinity;
      end++;
    } while (guesses[end] === guesses[first] && follows(set, end));
    sureness.fill(total / (end - first), first, end);
  }
  return sureness;
}

/**
 * From a model's `[windows, classes]` logits: labels for the surest `share` of the windows that it puts
 * in each class, and for all that are certain. One threshold for all would starve the hard classes.
 */
export function surestLabels(set: WindowSet, logits: Float32Array, share: number): Int32Array {
  const labels = labelsOverTime(set, logits);
  const sureness = surenessOf(set, logits, labels);
  for (const windows of windowsByClass({ ...set, labels })) {
    const doubted = windows
      .filter((window) => sureness[window] < Infinity)
      .sort((a, b) => sureness[a] - sureness[b]);
    for (const window of doubted.slice(0, Math.floor((1 - share) * windows.length))) {
      labels[window] = UNLABELLED;
    }
  }
  return labels;
}
