/** The quick model's reading of a stretch, as intervals. */
import { clipped, type Interval, lengthOf, middleOf, type Stretch } from '../intervals.js';
import type { Predictions } from '../protocol.js';
import { type Classifier, likeliest } from './model.js';
import type { Space } from './space.js';

const MOST_MOMENTS = 400;
const LEAST_HOP_SECONDS = 0.5;
/** With a longer hop, the windows no longer touch. */
const MOST_FINE_HOP_SECONDS = 2;
/** What a change of class costs, in log-probability times seconds. */
const SWITCH_COST = 0.6;
const PROBABILITY_FLOOR = 0.02;

/** The likeliest sequence of classes, by Viterbi's algorithm. */
function smoothed(probabilities: readonly Float32Array[], switchCost: number): number[] {
  let totals = new Float32Array(probabilities[0].length);
  const sources = probabilities.map((row) => {
    const [before, best] = [totals, likeliest(totals)];
    const from = row.map((_, c) => (before[c] >= before[best] - switchCost ? c : best));
    totals = row.map(
      (p, c) =>
        before[from[c]] - (from[c] === c ? 0 : switchCost) + Math.log(p + PROBABILITY_FLOOR),
    );
    return from;
  });
  const path = [likeliest(totals)];
  for (let step = sources.length - 1; step > 0; step--) path.push(sources[step][path.at(-1)!]);
  return path.reverse();
}

export function predictStretch(
  space: Space,
  classify: Classifier,
  classes: readonly string[],
  stretch: Stretch,
): Predictions {
  const { recording } = stretch;
  const hop = Math.max(
    LEAST_HOP_SECONDS,
    2 ** Math.ceil(Math.log2(lengthOf(stretch) / MOST_MOMENTS)),
  );
  const coarse = hop > MOST_FINE_HOP_SECONDS;
  const parts = clipped(space.catalogue.recordings[recording].recorded, stretch);
  const stride = Math.ceil(parts.length / MOST_MOMENTS);
  const intervals: Interval[] = [];
  for (const part of parts.filter((one, at) => at % stride === 0 && lengthOf(one) > 0)) {
    const edges = [part.start];
    for (let step = Math.floor(part.start / hop) + 1; step * hop < part.end; step++)
      edges.push(step * hop);
    const cells = edges.map((start, at) => ({ start, end: edges[at + 1] ?? part.end }));
    const ranks = space.ranksOf(cells.map((cell) => ({ recording, time: middleOf(cell) })));
    smoothed(ranks.map(classify), SWITCH_COST / hop).forEach((label, at, path) => {
      const start = label === path[at - 1] ? intervals.pop()!.start : cells[at].start;
      intervals.push({ start, end: cells[at].end, label: classes[label] });
    });
  }
  return { intervals, coarse };
}
