/**
 * What a model file knows of its training windows, so that it can tell when a window is like none of them.
 * It has a small graph of its own, and does not read the classifier.
 *
 * The graph gives an embedding. With d the squared distance from that to each class's nearest prototype,
 * plus `DISTANCE_FLOOR`, a window's score is the least ln d, less `CONTRAST` times the mean ln d of the other
 * classes. Its novelty is exp(score - `threshold`), so above 1 it is unknown.
 */
import type { WeightedGraph } from './simplify.js';

export interface Prototypes {
  /** `[labels.length, the embedding's width]`. */
  prototypes: Float32Array;
  /** The class of each. */
  labels: readonly number[];
}

export interface Novelty extends WeightedGraph, Prototypes {
  threshold: number;
  /** A stream averages scores exponentially, over about this many samples. 0 takes each window alone. */
  lag: number;
}

/** The embedding's unit is the spread within a cluster, so nothing is surely nearer than this. */
export const DISTANCE_FLOOR = 1;

/**
 * A new wearer is far from every prototype, and a new movement is no nearer to one class than to the
 * others. At 0 only the first counts, and at 1 only the second.
 */
export const CONTRAST = 0.75;

export function scoreOf(embedding: Float32Array, { prototypes, labels }: Prototypes): number {
  const nearest: number[] = [];
  const width = embedding.length;
  for (let row = 0; row < labels.length; row++) {
    let distance = DISTANCE_FLOOR;
    for (let i = 0; i < width; i++) {
      const difference = embedding[i] - prototypes[row * width + i];
      distance += difference * difference;
    }
    nearest[labels[row]] = Math.min(distance, nearest[labels[row]] ?? Infinity);
  }
  const logs = Object.values(nearest).map(Math.log);
  const least = Math.min(...logs);
  const others = logs.reduce((sum, log) => sum + log, -least);
  return least - (CONTRAST * others) / Math.max(1, logs.length - 1);
}

/** The running score, once a window has come `hop` samples after the last. */
export function blend(running: number, score: number, hop: number, lag: number): number {
  return running + ((score - running) * hop) / (hop + lag);
}
