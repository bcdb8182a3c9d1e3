/**
 * Chooses what to label next. Each turn weighs the unlabelled moments, and takes the stretch that stands
 * for the most weight. With no model, rare intensities weigh most. With one, most turns go to what
 * it is unsure of, and the rest to what it takes for the class that has the least labelled time.
 */
import { createRandom } from '../../signal/random.js';
import {
  clamp,
  type Interval,
  type Labels,
  lengthOf,
  painted,
  rangeAt,
  SKIPPED,
  type Stretch,
  toMilliseconds,
  totalSeconds,
  uncovered,
} from '../intervals.js';
import { type Entry, wearerOf } from '../recordings/catalogue.js';
import { coverageGains } from './herding.js';
import { type Classifier, type Example, likeliest, type Point } from './model.js';
import type { Space } from './space.js';

const STRETCH_SECONDS = 10;
/** Less unlabelled time than this between two labels is a slip of the hand. */
const LEAST_SECONDS = 1;
const INTENSITY_LEVELS = 16;
/**
 * In this many first turns with no model, all intensities weigh alike. Later turns favour rare ones less,
 * since the several still postures would otherwise share the weight of one.
 */
const FIRST_TURNS = 5;
/** The share of turns that go to what the model is unsure of. */
const UNSURE_SHARE = 0.7;
/** Keeps a chance for a new class, of which the model may be wrongly sure. */
const LEAST_UNCERTAINTY = 0.05;

export interface Knowledge {
  readonly labels: Labels;
  readonly classes: readonly string[];
  readonly examples: readonly Example[];
  readonly classify?: Classifier;
}

/** For each point, 1 over the number of points that have about its intensity. */
function raritiesOf(points: readonly Point[]): number[] {
  const intensities = points.map(({ intensity }) => intensity);
  const high = Float32Array.from(intensities).sort()[Math.floor(0.999 * points.length)] || 1;
  const levels = intensities.map((intensity) =>
    Math.min(INTENSITY_LEVELS - 1, Math.floor((INTENSITY_LEVELS * intensity) / high)),
  );
  // So that one glitch does not weigh as much as a whole activity.
  const counts = new Array<number>(INTENSITY_LEVELS).fill(5);
  for (const level of levels) counts[level]++;
  return levels.map((level) => 1 / counts[level]);
}

/** 1 less the margin between the two likeliest classes. */
function uncertaintyOf(probabilities: Float32Array): number {
  const best = likeliest(probabilities);
  const second = probabilities.reduce((most, p, c) => (c === best ? most : Math.max(most, p)), 0);
  return 1 - probabilities[best] + second;
}

/** The points' weights for each turn. */
function* turnsFor(
  points: readonly Point[],
  known: Knowledge,
  phase: number,
): Generator<number[], never> {
  const { labels, classes, classify } = known;
  const rarities = raritiesOf(points);
  const tempered = rarities.map(Math.sqrt);
  for (let turn = 0; !classify; turn++) yield turn < FIRST_TURNS ? rarities : tempered;
  const probabilities = points.map(({ ranks }) => classify(ranks));
  const unsure = probabilities.map(
    (row, i) => tempered[i] * (LEAST_UNCERTAINTY + uncertaintyOf(row) ** 2),
  );
  const ofClass = classes.map((name) => labels.flat().filter(({ label }) => label === name));
  const seconds = ofClass.map(totalSeconds);
  const expected = ofClass.map((all, c) => Math.min(STRETCH_SECONDS, seconds[c] / all.length));
  for (; ; phase %= 1) {
    if ((phase += UNSURE_SHARE) >= 1) {
      yield unsure;
    } else {
      const wanted = seconds.indexOf(Math.min(...seconds));
      seconds[wanted] += expected[wanted];
      yield probabilities.map((row) => (row[wanted] + 1e-3) ** 4);
    }
  }
}

/** Centred on the point, as far as gaps and labels allow. */
function stretchAround(
  point: Point,
  entry: Entry,
  taken: readonly Interval[],
): Stretch | undefined {
  const { recording, time } = point;
  const recorded = rangeAt(entry.recorded, time)!;
  const near = {
    start: Math.max(recorded.start, time - STRETCH_SECONDS),
    end: Math.min(recorded.end, time + STRETCH_SECONDS),
  };
  const free = rangeAt(uncovered(taken, near), time);
  if (!free || lengthOf(free) < Math.min(LEAST_SECONDS, lengthOf(recorded))) return undefined;
  const centred = toMilliseconds(Math.min(time - STRETCH_SECONDS / 2, free.end - STRETCH_SECONDS));
  // Whole eighths of a second are exact, so the length never comes to a hair over the limit.
  const start = clamp(Math.round(8 * centred) / 8, free.start, time);
  const end = Math.min(free.end, Math.floor(8 * start) / 8 + STRETCH_SECONDS);
  return { recording, start, end };
}

/** Best first. There are fewer than `count` only when no unlabelled time is left. */
export function chooseStretches(
  { pool, catalogue: { recordings } }: Pick<Space, 'pool' | 'catalogue'>,
  known: Knowledge,
  count: number,
  seed: number,
): Stretch[] {
  const random = createRandom(seed, 'choose', known.examples.length);
  const taken = [...known.labels];
  const stretchOf = (point: Point): Stretch | undefined =>
    stretchAround(point, recordings[point.recording], taken[point.recording]);
  const points = pool.filter(stretchOf);
  const isOpen = points.map(() => true);
  const turns = turnsFor(points, known, random.uniform());
  const covered: Point[] = [...known.examples];

  const wearers = recordings.map(wearerOf);
  const secondsOf = new Map(wearers.map((wearer) => [wearer, 0]));
  const credit = (recording: number, seconds: number): unknown =>
    secondsOf.set(wearers[recording], secondsOf.get(wearers[recording])! + seconds);
  taken.forEach((intervals, recording) => credit(recording, totalSeconds(intervals)));

  const chosen: Stretch[] = [];
  while (chosen.length < count && isOpen.includes(true)) {
    const ifOpen = (_: unknown, index: number): boolean => isOpen[index];
    const weights = turns.next().value.filter(ifOpen);
    const usual =
      [...secondsOf.values()].reduce((a, b) => a + b) / secondsOf.size + STRETCH_SECONDS;
    const offers = coverageGains(points.filter(ifOpen), weights, covered, random).map(
      ({ point, gain }) => {
        const stretch = stretchOf(point)!;
        // A whole stretch is worth more than a scrap, and so is one of a person who has few labels.
        const crowding = 1 + secondsOf.get(wearers[point.recording])! / usual;
        return { stretch, worth: gain * Math.sqrt(lengthOf(stretch) / crowding) };
      },
    );
    const { stretch } = offers[likeliest(offers.map(({ worth }) => worth))];
    const { recording, start, end } = stretch;
    chosen.push(stretch);
    credit(recording, end - start);
    taken[recording] = painted(taken[recording], [{ start, end, label: SKIPPED }]);
    points.forEach((point, index) => {
      if (point.recording !== recording || !isOpen[index] || stretchOf(point)) return;
      isOpen[index] = false;
      covered.push(point);
    });
  }
  return chosen;
}
