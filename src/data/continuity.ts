/** People keep doing one thing for a while, so a window's neighbours in time say much about its label. */
import { sharedRows } from './overlap.js';
import type { WindowSet } from './window-set.js';

/** How long an activity is expected to last. */
const DWELL_SECONDS = 60;

function overlaps({ samples, channels, starts, length }: WindowSet, index: number): boolean {
  const width = channels.length;
  const [first, next] = [starts[index - 1], starts[index]].map((start) =>
    samples.subarray(start * width, (start + length) * width),
  );
  return sharedRows(first, next, width) > 0;
}

/** Whether a window comes straight after the one before it in the set. */
export function follows(set: WindowSet, index: number): boolean {
  if (index === 0) return false;
  if (set.preset?.precut) return overlaps(set, index);
  const rows = (set.times[index] - set.times[index - 1]) * set.rateHz;
  return set.recordingOf[index] === set.recordingOf[index - 1] && Math.abs(rows - set.hop) < 0.5;
}

function normalised(values: number[]): number[] {
  const total = values.reduce((sum, value) => sum + value, 0);
  return values.map((value) => value / total);
}

/**
 * A label for every window, from a model's `[windows, classes]` logits and the labels that some have:
 * the likeliest state of a hidden Markov model that prefers to stay, by the forward-backward algorithm.
 */
export function labelsOverTime(set: WindowSet, logits: Float32Array): Int32Array {
  const [count, classes] = [set.labels.length, set.classes.length];
  const change = Math.min(0.5, set.hop / set.rateHz / DWELL_SECONDS);
  // A model's mistakes persist, so two window lengths of evidence count as one observation.
  const weight = Math.min(1, set.hop / (2 * set.length));
  const evidence = Array.from(set.labels, (label, window) => {
    const row = [...logits.subarray(window * classes, (window + 1) * classes)];
    const highest = Math.max(...row);
    return row.map((logit, index) =>
      label >= 0 ? Number(index === label) : Math.exp(weight * (logit - highest)),
    );
  });
  const linked = Array.from(set.labels, (_, window) => follows(set, window));

  /** What the windows on one side say about each window. */
  const sweep = (first: number, step: 1 | -1): number[][] => {
    const messages: number[][] = [];
    for (let window = first; window >= 0 && window < count; window += step) {
      const from = window - step;
      messages[window] = linked[Math.max(window, from)]
        ? normalised(messages[from].map((prior, index) => prior * evidence[from][index])).map(
            (belief) => (1 - change) * belief + change / classes,
          )
        : set.classes.map(() => 1);
    }
    return messages;
  };
  const [before, after] = [sweep(0, 1), sweep(count - 1, -1)];
  return set.labels.map((_, window) => {
    const beliefs = evidence[window].map(
      (own, index) => own * before[window][index] * after[window][index],
    );
    return beliefs.indexOf(Math.max(...beliefs));
  });
}
