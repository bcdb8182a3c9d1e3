/** Scores of predicted events against true ones. Each is paired with at most one of the other side. */
import { groupBy } from '../data/group-by.js';
import { ratio } from './score.js';

export interface TimedEvent {
  /** Events of different recordings never meet. */
  recording: number;
  label: string;
  start: number;
  end: number;
}

export interface EventCounts {
  /** True events, predicted ones, and the pairs of them that have one class and overlap at all. */
  events: number;
  predicted: number;
  found: number;
  /** Each is 0 where it would be 0 / 0. */
  precision: number;
  recall: number;
  f1: number;
  /** The F1 when a pair needs an intersection over union above 0.5. */
  strictF1: number;
  /** Predicted events with no partner, the second report of one event included. */
  falseAlarmsPerHour: number;
}

export interface Pair<Predicted> {
  truth: TimedEvent;
  predicted: Predicted;
  /** Intersection over union. */
  overlap: number;
}

/** Allows for rounding, so that events which only touch do not overlap. */
const LEAST_OVERLAP = 1e-6;

export function sharedSeconds(a: TimedEvent, b: TimedEvent): number {
  return Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start));
}

/** Both lists are in order of time within a recording. The pairs that overlap most are made first. */
export function pairEvents<Predicted extends TimedEvent>(
  truths: readonly TimedEvent[],
  predictions: readonly Predicted[],
): Pair<Predicted>[] {
  const keyOf = ({ recording, label }: TimedEvent): string => `${recording} ${label}`;
  const offered = groupBy(predictions, keyOf);
  const candidates: Pair<Predicted>[] = [];
  for (const [key, own] of groupBy(truths, keyOf)) {
    const others = offered.get(key) ?? [];
    let first = 0;
    for (const truth of own) {
      while (others[first]?.end <= truth.start) first++;
      for (let i = first; others[i]?.start < truth.end; i++) {
        const predicted = others[i];
        const union = Math.max(truth.end, predicted.end) - Math.min(truth.start, predicted.start);
        const overlap = sharedSeconds(truth, predicted) / union;
        if (overlap > LEAST_OVERLAP) candidates.push({ truth, predicted, overlap });
      }
    }
  }
  const taken = new Set<TimedEvent>();
  return candidates
    .sort((a, b) => b.overlap - a.overlap)
    .filter(
      ({ truth, predicted }) =>
        !taken.has(truth) && !taken.has(predicted) && taken.add(truth).add(predicted),
    );
}

export function countEvents(
  truths: readonly TimedEvent[],
  predictions: readonly TimedEvent[],
  hours: number,
): EventCounts {
  const pairs = pairEvents(truths, predictions);
  const [events, predicted, found] = [truths.length, predictions.length, pairs.length];
  const close = pairs.filter(({ overlap }) => overlap > 0.5 + LEAST_OVERLAP).length;
  return {
    ...{ events, predicted, found },
    precision: ratio(found, predicted),
    recall: ratio(found, events),
    f1: ratio(2 * found, events + predicted),
    strictF1: ratio(2 * close, events + predicted),
    falseAlarmsPerHour: ratio(predicted - found, hours),
  };
}
