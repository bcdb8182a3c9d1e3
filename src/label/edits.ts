/**
 * An edit says which intervals go and which come. It applies only where it finds what its author saw,
 * so two authors can work side by side and neither overwrites the other. Its inverse undoes it.
 */
import { type Interval, type Labels, overlapping, rangeAt } from './intervals.js';

export interface Change {
  readonly recording: number;
  readonly removed: readonly Interval[];
  readonly added: readonly Interval[];
}

export type Edit = readonly Change[];

function holds(intervals: readonly Interval[], wanted: Interval): boolean {
  const found = rangeAt(intervals, wanted.start);
  return (
    found?.start === wanted.start &&
    found.end === wanted.end &&
    found.label === wanted.label &&
    String(found.cells) === String(wanted.cells)
  );
}

/** The edit that turns a recording's intervals into others. It is empty if they are the same. */
export function editBetween(
  recording: number,
  before: readonly Interval[],
  after: readonly Interval[],
): Edit {
  const removed = before.filter((one) => !holds(after, one));
  const added = after.filter((one) => !holds(before, one));
  return removed.length + added.length > 0 ? [{ recording, removed, added }] : [];
}

export function inverseOf(edit: Edit): Edit {
  return edit.map(({ recording, removed, added }) => ({
    recording,
    removed: added,
    added: removed,
  }));
}

function changed(
  intervals: readonly Interval[],
  { removed, added }: Change,
): Interval[] | undefined {
  if (!removed.every((one) => holds(intervals, one))) return undefined;
  const gone = new Set(removed.flatMap((one) => overlapping(intervals, one)));
  const result = [...intervals.filter((one) => !gone.has(one)), ...added].sort(
    (a, b) => a.start - b.start,
  );
  return result.every((one, at) => at === 0 || result[at - 1].end <= one.start)
    ? result
    : undefined;
}

/** Nothing, if the labels have since changed where the edit would change them. */
export function applyEdit(labels: Labels, edit: Edit): Labels | undefined {
  const result = [...labels];
  for (const change of edit) {
    const intervals = changed(result[change.recording], change);
    if (!intervals) return undefined;
    result[change.recording] = intervals;
  }
  return result;
}

/** An edit is sent again if its answer was lost. */
export function isApplied(labels: Labels, edit: Edit): boolean {
  return applyEdit(labels, inverseOf(edit)) !== undefined;
}
