/**
 * Labels the windows that have no label. Round by round, a ridge regression scores every window, a hidden
 * Markov model finds where each activity begins and ends, and the regression is fitted to the result.
 */
import { followers } from '../data/continuity.js';
import { UNLABELLED } from '../data/dataset.js';
import { selectWindows, subjectAt, windowsByClass, type WindowSet } from '../data/window-set.js';
import { likeliestClasses } from '../evaluate/score.js';
import type { WeightedGraph } from '../model/simplify.js';
import { createRandom } from '../signal/random.js';
import { project } from './discriminant.js';
import type { Example } from './examples.js';
import { smoothOverTime, type Chain } from './hmm.js';
import type { Learner } from './learner.js';

export interface PseudoLabelling {
  rounds: number;
  /** How strongly each subject's time in each class is drawn towards everyone's. 0 lets people skip activities. */
  evenness: number;
  /** Starts from only the clearest guesses of every class but the commonest. */
  rareEvents?: boolean;
  seed: number;
}

/** Longer data is labelled only in part: in blocks of consecutive windows, those with a true label first. */
const MOST_WINDOWS = 16_000;
const BLOCK = 100;
/** Windows that a round is fitted to. */
const MOST_FITTED = 3000;
/** The true labels' least share of the weight in a round. */
const TRUE_SHARE = 0.1;

/** From the regression's scores to log-likelihoods. */
const SHARPNESS = 10;
/** The score of an extra state for time that belongs to no class. Such windows stay unlabelled. */
const NO_CLASS_SCORE = 0.45;
/** No one window can rule a class out. */
const LEAST_EVIDENCE = 1e-4;
/** Passes that estimate durations and shares within a round. */
const PASSES = 5;
/** Before any is estimated, an activity is taken to be brief. */
const FIRST_STAY = 0.6;
/** The most that a class is favoured for taking far more time than the others. */
const MOST_FAVOUR = 8;
/** With rare events: the share of a class's first guesses that is kept. */
const CLEAREST_SHARE = 0.2;

function blocksOf({ labels }: WindowSet, seed: number): number[] {
  const hasLabel = (block: number): number =>
    Number(labels.subarray(block * BLOCK, (block + 1) * BLOCK).some((label) => label >= 0));
  const blocks = createRandom(seed, 'blocks').shuffle([
    ...Array(Math.ceil(labels.length / BLOCK)).keys(),
  ]);
  const kept = new Set(
    blocks.sort((a, b) => hasLabel(b) - hasLabel(a)).slice(0, MOST_WINDOWS / BLOCK),
  );
  return [...labels.keys()].filter((window) => kept.has(Math.floor(window / BLOCK)));
}

/** `[windows, classes + 1]` log-likelihoods, the last for no class. */
function scoresOf(ridge: WeightedGraph, windows: readonly Example[], states: number): Float64Array {
  const scores = new Float64Array(windows.length * states).fill(NO_CLASS_SCORE);
  const rows = windows.map(({ features }) => features);
  project(ridge, rows).forEach((row, i) => scores.set(row, i * states));
  return scores.map((score) => SHARPNESS * score);
}

/** Finds the states of a set's windows, and keeps what it has learned of their durations and shares. */
class Segmenter {
  private readonly states: number;
  private readonly chain: Chain;
  /** For each window, an index into `sizes`. */
  private readonly subjectOf: number[];
  private readonly sizes: number[];
  private favour: number[];

  constructor(
    private readonly set: WindowSet,
    private readonly evenness: number,
  ) {
    this.states = set.classes.length + 1;
    this.chain = { linked: followers(set), stay: Array<number>(this.states).fill(FIRST_STAY) };
    const names = Array.from(set.labels, (_, window) => subjectAt(set, window));
    const subjects = [...new Set(names)];
    this.subjectOf = names.map((name) => subjects.indexOf(name));
    this.sizes = subjects.map((subject) => names.filter((name) => name === subject).length);
    this.favour = Array<number>(this.states).fill(0);
  }

  labels(scores: Float64Array): Int32Array {
    const { states, chain } = this;
    const offsets = this.sizes.map(() => new Float64Array(states));
    let beliefs: Float64Array = scores;
    for (let pass = 0; pass < PASSES; pass++) {
      const smoothed = smoothOverTime(this.evidence(scores, offsets), chain);
      beliefs = smoothed.beliefs;
      const { stays, leaves } = smoothed;
      if (chain.linked.includes(true))
        chain.stay = stays.map(
          (count, state) => (count + 5 * FIRST_STAY) / (count + leaves[state] + 5),
        );
      this.reweigh(beliefs, offsets);
    }
    const labels = likeliestClasses(Float32Array.from(beliefs), states);
    return labels.map((state) => (state === states - 1 ? UNLABELLED : state));
  }

  private evidence(scores: Float64Array, offsets: readonly Float64Array[]): Float64Array {
    const { states, favour } = this;
    const evidence = new Float64Array(scores.length);
    this.set.labels.forEach((label, window) => {
      const row = evidence.subarray(window * states, (window + 1) * states);
      if (label >= 0) return void (row.fill(1e-12)[label] = 1);
      const offset = offsets[this.subjectOf[window]];
      let [highest, total] = [-Infinity, 0];
      for (let i = 0; i < states; i++)
        highest = Math.max(highest, (row[i] = scores[window * states + i] + offset[i] + favour[i]));
      for (let i = 0; i < states; i++) total += row[i] = Math.exp(row[i] - highest);
      for (let i = 0; i < states; i++) row[i] = row[i] / total + LEAST_EVIDENCE;
    });
    return evidence;
  }

  private reweigh(beliefs: Float64Array, offsets: readonly Float64Array[]): void {
    const { states, sizes } = this;
    const classes = states - 1;
    const sums = sizes.map(() => new Float64Array(states));
    beliefs.forEach(
      (belief, i) => (sums[this.subjectOf[Math.floor(i / states)]][i % states] += belief),
    );
    const shares = Array.from(
      { length: classes },
      (_, label) => 1e-9 + sums.reduce((sum, own) => sum + own[label], 0) / this.subjectOf.length,
    );
    // A model with few labels tends to give all of a person's walking the one label that it saw for them.
    offsets.forEach((offset, subject) =>
      shares.forEach((share, label) => {
        const ratio = (sums[subject][label] / sizes[subject] + 0.1 * share) / (1.1 * share);
        offset[label] += 0.4 * (-this.evenness * Math.log(ratio) - offset[label]);
      }),
    );
    // A class that takes most of the time, such as rest, is more varied than its few labels show.
    const total = shares.reduce((sum, share) => sum + share);
    const favourOf = (share: number): number => (share * (classes - 1)) / (total - share) / 2;
    this.favour = [
      ...shares.map((share) => Math.log(Math.max(1, Math.min(MOST_FAVOUR, favourOf(share))))),
      0,
    ];
  }
}

/**
 * Gives all but the clearest guesses to the commonest class. A few labels do not show all that people do
 * between events, so most first guesses of an event are such movements. Later rounds win back the true ones.
 */
function keepClearest(set: WindowSet, guesses: Int32Array, scores: Float64Array): Int32Array {
  const states = set.classes.length + 1;
  const groups = windowsByClass({ ...set, labels: guesses });
  const common = groups.reduce(
    (best, { length }, label) => (length > groups[best].length ? label : best),
    0,
  );
  const kept = set.labels.map((label) => (label >= 0 ? label : common));
  groups.forEach((windows, label) => {
    const lead = (window: number): number =>
      scores[window * states + label] - scores[window * states + common];
    const clearest = windows.sort((a, b) => lead(b) - lead(a));
    for (const window of clearest.slice(0, Math.ceil(CLEAREST_SHARE * windows.length)))
      kept[window] = label;
  });
  return kept;
}

/** A label for each window of `training`, or -1 for one that fits no class. True labels are kept. */
export async function pseudoLabels(
  learner: Learner,
  training: WindowSet,
  labelled: WindowSet,
  { rounds, evenness, rareEvents, seed }: PseudoLabelling,
): Promise<Int32Array> {
  const indices = blocksOf(training, seed);
  const set = selectWindows(training, indices);
  const windows = await learner.featuresOf(set);
  const known = await learner.sample(labelled, 1 / 8);
  // A round is fitted to some of the windows, half of them augmented, so that it cannot just repeat itself.
  const drawn = createRandom(seed, 'rounds')
    .shuffle([...indices.keys()])
    .slice(0, MOST_FITTED);
  const half = drawn.length >> 1;
  const fitted = [
    ...(await learner.featuresOf(selectWindows(set, drawn.slice(0, half)), true)),
    ...drawn.slice(half).map((window) => windows[window]),
  ];
  const boost = Math.max(1, (TRUE_SHARE * drawn.length) / labelled.starts.length);
  const anchors = known.map((example) => ({ ...example, weight: boost * example.weight }));

  const segmenter = new Segmenter(set, evenness);
  const score = async (examples: readonly Example[]): Promise<Float64Array> =>
    scoresOf(await learner.fitRidge(examples), windows, set.classes.length + 1);
  const first = await score(known);
  let guesses = segmenter.labels(first);
  if (rareEvents) guesses = keepClearest(set, guesses, first);
  for (let round = 1; round < rounds; round++) {
    const guessed = fitted.map((example, i) => ({ ...example, label: guesses[drawn[i]] }));
    guesses = segmenter.labels(
      await score([...anchors, ...guessed.filter(({ label }) => label >= 0)]),
    );
  }
  const labels = training.labels.slice();
  indices.forEach((window, i) => (labels[window] = guesses[i]));
  return labels;
}
