/** The settings of a model's decoder, learned from the labels that it was trained on. */
import type { Dataset } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import { occurrencesOf, quantile, secondsIn, shownBy } from '../data/occurrences.js';
import type { WindowSet } from '../data/window-set.js';
import { rounded } from '../data/words.js';
import type { DecoderSettings } from '../model/decoder.js';
import { hidesLabels, type Plan } from '../plan/plan.js';
import { ASSUMED_WINDOWS } from '../runtime/decoder-plan.js';
import type { Prepared } from './prepare.js';

/** The lengths of the stretches that the windows are labelled from, by the name of their class. */
function lengthsOf(
  dataset: Dataset,
  train: WindowSet,
  plan: Plan,
): Map<string, { seconds: number }[]> {
  const { takeRows, labels, recordingOf, classes, rateHz } = train;
  if (takeRows) {
    const takes = Array.from(labels, (label, index) => {
      const [from, to] = takeRows.get(recordingOf[index])!;
      return { label, seconds: (to - from) / rateHz };
    });
    return groupBy(takes, ({ label }) => classes[label]);
  }
  // A budget does not buy the ends of a label, and ready-cut windows do not show them.
  if (hidesLabels(plan) || dataset.preset?.precut) return new Map();
  const shown = occurrencesOf(dataset).filter(shownBy(train));
  const stretches = shown.map((one) => ({ label: one.label, seconds: secondsIn(one) }));
  return groupBy(stretches, ({ label }) => classes[label]);
}

/** Nothing where the labels are not followed, and the run names no background and no takes. */
export function decoderOf(
  dataset: Dataset,
  { split: { train }, data, background, plan }: Prepared,
): DecoderSettings | undefined {
  const { longestTake } = plan.facts.examples!;
  if (!plan.rules.followsLabels && !background && !longestTake) return undefined;
  const { classes } = data.labelled;
  const lengths = lengthsOf(dataset, train, plan);
  const seconds = classes.map((name) => {
    const own = lengths.get(name)?.map((one) => one.seconds);
    const assumed = (ASSUMED_WINDOWS * train.length) / train.rateHz;
    return Number(rounded(own ? quantile(own, 0.5) : assumed));
  });
  return {
    seconds,
    ...(background && classes.includes(background) && { background }),
    ...(longestTake && { longestTake }),
  };
}
