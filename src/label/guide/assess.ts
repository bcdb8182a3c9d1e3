/** Cross-validates the quick model, for an estimate of its score and for the labels that it doubts. */
import { groupsOf } from '../../data/group-by.js';
import { intervalsOverSubjects } from '../../evaluate/interval.js';
import { scoreOf } from '../../evaluate/score.js';
import { lengthOf, SKIPPED, totalSeconds } from '../intervals.js';
import type { Assessment, Doubt, Estimate } from '../protocol.js';
import type { Entry } from '../recordings/catalogue.js';
import type { Knowledge } from './choose.js';
import { type Example, fitClassifier, likeliest } from './model.js';

const FOLDS = 5;
const LEAST_GROUPS = 3;
/** With fewer labels than this, a score says nothing. */
const LEAST_INTERVALS = 6;
/** The interval leaves out one group at a time, so many groups are merged into this many. */
const MOST_GROUPS = 30;
const MOST_DOUBTS = 20;
/** A label is doubted if another class leads it by this much probability. */
const LEAST_LEAD = 0.2;

/** Neighbouring moments are nearly the same, so they are held out together: by person if possible. */
function groupingOf(
  examples: readonly Example[],
  recordings: readonly Entry[],
): { heldOut: Estimate['heldOut']; groups: Example[][] } | undefined {
  const keys: [Estimate['heldOut'], (example: Example) => unknown][] = [
    ['people', ({ recording }) => recordings[recording].info.subject],
    ['recordings', ({ recording }) => recording],
    ['stretches', ({ interval }) => interval],
  ];
  return keys
    .map(([heldOut, keyOf]) => ({ heldOut, groups: groupsOf(examples, keyOf) }))
    .find(({ groups }) => groups.length >= LEAST_GROUPS && untestedIn(groups).tested >= 2);
}

/** The classes that only one group has, and how many others there are. */
function untestedIn(groups: readonly Example[][]): { untested: number[]; tested: number } {
  const present = groups.flatMap((group) => [...new Set(group.map(({ label }) => label))]);
  const byClass = groupsOf(present, (label) => label);
  const untested = byClass.filter(({ length }) => length === 1).flat();
  return { untested, tested: byClass.length - untested.length };
}

function doubtsOf(tested: ReadonlyMap<Example, Float32Array>, classes: readonly string[]): Doubt[] {
  return groupsOf(tested.keys(), ({ interval }) => interval)
    .map((own) => {
      const [{ recording, interval, label }] = own;
      const mean = classes.map(
        (_, c) => own.reduce((sum, example) => sum + tested.get(example)![c], 0) / own.length,
      );
      const best = likeliest(mean);
      const { start, end } = interval;
      const doubt = { recording, start, end, label: classes[label], guess: classes[best] };
      return { doubt: { ...doubt, confidence: mean[best] }, lead: mean[best] - mean[label] };
    })
    .filter(({ lead }) => lead >= LEAST_LEAD)
    .sort((a, b) => b.lead - a.lead || lengthOf(b.doubt) - lengthOf(a.doubt))
    .slice(0, MOST_DOUBTS)
    .map(({ doubt }) => doubt);
}

/** `pause` is awaited between folds, and may throw to stop the work. */
export async function assess(
  { labels, classes, examples: all }: Knowledge,
  recordings: readonly Entry[],
  seed: number,
  pause: () => Promise<void>,
): Promise<Assessment> {
  const labelled = labels.flat().filter(({ label }) => label !== SKIPPED);
  const grouping = groupingOf(
    all.filter(({ label }) => label >= 0),
    recordings,
  );
  if (!grouping || labelled.length < LEAST_INTERVALS) return { doubts: [] };
  const { heldOut, groups } = grouping;
  const examples = groups.flat();
  const groupOf = groups.flatMap((group, index) => group.map(() => index));

  const predicted = new Int32Array(examples.length);
  const tested = new Map<Example, Float32Array>();
  for (let fold = 0; fold < Math.min(FOLDS, groups.length); fold++) {
    await pause();
    const taught = examples.filter((_, index) => groupOf[index] % FOLDS !== fold);
    const seen = new Set(taught.map(({ label }) => label));
    const classify = await fitClassifier(taught, classes.length, seed);
    examples.forEach((example, index) => {
      if (groupOf[index] % FOLDS !== fold) return;
      const probabilities = classify(example.ranks);
      predicted[index] = likeliest(probabilities);
      if (seen.has(example.label)) tested.set(example, probabilities);
    });
  }
  const truth = Int32Array.from(examples, ({ label }) => label);
  const names = groupOf.map((group) => String(group % MOST_GROUPS));
  return {
    estimate: {
      macroF1: scoreOf(truth, predicted, classes).macroF1,
      interval: intervalsOverSubjects(truth, predicted, classes, names)!.macroF1,
      heldOut,
      untested: untestedIn(groups).untested.map((label) => classes[label]),
      labelledSeconds: totalSeconds(labelled),
    },
    doubts: doubtsOf(tested, classes),
  };
}
