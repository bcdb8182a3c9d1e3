/** The recordings with the present labels, as training takes them. */
import { sortedClasses } from '../../data/classes.js';
import { type Dataset, type Recording, UNLABELLED } from '../../data/dataset.js';
import { commonRate } from '../../data/rate.js';
import { joinArrays } from '../../data/rows.js';
import {
  classesOf,
  clipped,
  firstWhere,
  type Interval,
  type Labels,
  lengthOf,
  painted,
  SKIPPED,
  type TimeRange,
} from '../intervals.js';
import type { Catalogue, Entry } from './catalogue.js';
import { readRows, type Rows, type Spool } from './spool.js';

/** Of data with more values than this, only the labelled time and a margin around it are loaded. */
const MOST_VALUES = 25e6;
const MARGIN_SECONDS = 10;
/** As for the table of labels that `train` reads. */
const TOLERANCE_SECONDS = 1e-6;

const rowAt = (times: Float64Array, time: number): number =>
  firstWhere(times.length, (row) => times[row] >= time - TOLERANCE_SECONDS);

function rowsWithin(spool: Spool, { blocks }: Entry, range: TimeRange): Rows {
  const { times, samples } = readRows(spool, blocks, range);
  const [from, to] = [rowAt(times, range.start), rowAt(times, range.end)];
  return {
    times: times.subarray(from, to),
    samples: samples.subarray(from * spool.width, to * spool.width),
  };
}

function withMargins(intervals: readonly Interval[]): TimeRange[] {
  const wider = intervals.map(({ start, end, label }) => ({
    start: start - MARGIN_SECONDS,
    end: end + MARGIN_SECONDS,
    label,
  }));
  return painted([], wider);
}

export function datasetOf(catalogue: Catalogue, labels: Labels, mostValues = MOST_VALUES): Dataset {
  const { spool, channels, preset } = catalogue;
  const classes = sortedClasses(classesOf(labels));
  const rows = catalogue.recordings
    .flatMap(({ recorded }) => recorded)
    .reduce((sum, range) => sum + lengthOf(range) * range.rateHz, 0);

  const recordings = catalogue.recordings.flatMap((entry, index): Recording[] => {
    const intervals = labels[index].filter(({ label }) => label !== SKIPPED);
    const ranges =
      rows * spool.width <= mostValues
        ? entry.recorded
        : withMargins(intervals).flatMap((range) => clipped(entry.recorded, range));
    // Training takes each rate as a recording of its own.
    return [...new Set(ranges.map(({ rateHz }) => rateHz))].flatMap((rateHz) => {
      const parts = ranges
        .filter((range) => range.rateHz === rateHz)
        .map((range) => rowsWithin(spool, entry, range));
      const times = joinArrays(parts.map((part) => part.times));
      if (times.length === 0) return [];
      const rowLabels = new Int32Array(times.length).fill(UNLABELLED);
      for (const { start, end, label } of intervals)
        rowLabels.fill(classes.indexOf(label), rowAt(times, start), rowAt(times, end));
      const isEven = times.every((time, row) => Math.abs(time * rateHz - row) <= 0.01);
      const samples = joinArrays(parts.map((part) => part.samples));
      return {
        ...entry.info,
        rateHz,
        samples,
        times: isEven ? undefined : times,
        labels: rowLabels,
      };
    });
  });
  return { channels, classes, rateHz: commonRate(recordings), recordings, notices: [], preset };
}
