/** The settings of a model's decoder, learned from the labels that it was trained on. */
import { groupBy } from '../data/group-by.js';
import { occurrencesOf, quantile, secondsIn, shownBy } from '../data/occurrences.js';
import type { WindowSet } from '../data/window-set.js';
import { rounded } from '../data/words.js';
import type { DecoderSettings } from '../model/decoder.js';
import { ASSUMED_WINDOWS } from '../runtime/decoder-plan.js';
import { hidesLabels, type Layout } from '../plan/examples.js';
import type { Request } from '../plan/request.js';
import type { Prepared } from './prepare.js';

/** The lengths of the stretches that the windows are labelled from, by the name of their class. */
function lengthsOf(
  { dataset }: Layout,
  train: WindowSet,
  request: Request,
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
  if (hidesLabels(request) || dataset.preset?.precut) return new Map();
  const shown = occurrencesOf(dataset).filter(shownBy(train));
  const stretches = shown.map((one) => ({ label: one.label, seconds: secondsIn(one) }));
  return groupBy(stretches, ({ label }) => classes[label]);
}

/** Nothing for a released config, whose model keeps its bytes. */
export function decoderOf(
  layout: Layout,
  { split: { train }, data, background }: Prepared,
  request: Request,
): DecoderSettings | undefined {
  const { longestTake } = layout;
  if (request.defaults === 1 && !background && !longestTake) return undefined;
  const { classes } = data.labelled;
  const lengths = lengthsOf(layout, train, request);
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
