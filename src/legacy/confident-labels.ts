/** Chooses the windows whose labels a model is confident enough of to learn from. */
import { smoothOverTime } from '../classical/hmm.js';
import { followers, follows } from '../data/continuity.js';
import { UNLABELLED } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import { subjectAt, windowsByClass, type WindowSet } from '../data/window-set.js';

/** How long an activity is expected to last. */
const DWELL_SECONDS = 60;

/**
 * A label for every window, from a model's `[windows, classes]` logits and the labels that some have:
 * the likeliest state of a chain in which every activity is expected to last a minute.
 */
export function labelsOverTime(set: WindowSet, logits: Float32Array): Int32Array {
  const classes = set.classes.length;
  const change = Math.min(0.5, set.hop / set.rateHz / DWELL_SECONDS);
  // A model's mistakes persist, so two window lengths of evidence count as one observation.
  const weight = Math.min(1, set.hop / (2 * set.length));
  const evidence = Array.from(set.labels).flatMap((label, window) => {
    const row = [...logits.subarray(window * classes, (window + 1) * classes)];
    const highest = Math.max(...row);
    return row.map((logit, index) =>
      label >= 0 ? Number(index === label) : Math.exp(weight * (logit - highest)),
    );
  });
  const chain = { linked: followers(set), stay: set.classes.map(() => 1 - change) };
  const { beliefs } = smoothOverTime(Float64Array.from(evidence), chain);
  return set.labels.map((_, window) => {
    const row = beliefs.subarray(window * classes, (window + 1) * classes);
    return row.indexOf(Math.max(...row));
  });
}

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
function confidenceOf(set: WindowSet, logits: Float32Array, guesses: Int32Array): Float64Array {
  const classes = set.classes.length;
  const confidence = new Float64Array(guesses.length);
  for (let first = 0, end = 0; first < guesses.length; first = end) {
    let total = 0;
    do {
      const row = logits.subarray(end * classes, (end + 1) * classes);
      total += set.labels[end] === UNLABELLED ? marginOf(row, guesses[end]) : Infinity;
      end++;
    } while (guesses[end] === guesses[first] && follows(set, end));
    confidence.fill(total / (end - first), first, end);
  }
  return confidence;
}

/** People differ in how long they do each thing, so a quota is this much above the mean. */
const LEEWAY = 1.1;

/**
 * From a model's `[windows, classes]` logits: labels for about `share` of the windows, and for all that
 * are certain. Each subject has a quota for each class, by the class's share among all subjects, and
 * fills it with its most confident windows.
 *
 * One threshold for all would starve the hard classes and people. And a model with few labels tends to
 * give all of a person's walking the one label that it saw for them; the quota leaves that excess out.
 */
export function confidentLabels(set: WindowSet, logits: Float32Array, share: number): Int32Array {
  const labels = labelsOverTime(set, logits);
  const confidence = confidenceOf(set, logits, labels);
  const subjectOf = (window: number): string | undefined => subjectAt(set, window);
  const everyone = groupBy(labels.keys(), subjectOf);
  for (const ofClass of windowsByClass({ ...set, labels })) {
    const rate = (LEEWAY * share * ofClass.length) / labels.length;
    for (const [subject, windows] of groupBy(ofClass, subjectOf)) {
      const excess = windows.length - Math.ceil(rate * everyone.get(subject)!.length);
      const doubted = windows
        .filter((window) => confidence[window] < Infinity)
        .sort((a, b) => confidence[a] - confidence[b]);
      for (const window of doubted.slice(0, Math.max(0, excess))) labels[window] = UNLABELLED;
    }
  }
  return labels;
}
