/** Data in which each recording is one example: telling it, and making each take one window. */
import { chooseChannels } from '../data/choose-channels.js';
import { regularStretches, windowAndHop, type CutOptions } from '../data/cut.js';
import { UNLABELLED, type Dataset, type Recording } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import { classNamed, isLabelled, quantile, recordedSeconds } from '../data/occurrences.js';
import { joinArrays } from '../data/rows.js';
import { momentsOf } from '../data/scaling.js';
import type { WindowSet } from '../data/window-set.js';
import type { Channel } from '../signal/channels.js';
import { stretch } from '../signal/take.js';

/** Two default windows. Recordings that are usually longer are better cut into windows. */
const USUAL_TAKE_SECONDS = 5.12;
/** A recording that lasts this many times as long as the usual take is something else. */
const LONG = 5;
/** In m/s². A hand that is held still moves less than this. */
const STILL = 0.35;
/** Where the units are unknown, stillness is told by its share of the liveliest motion. */
const STILL_SHARE = 0.2;

/** The root of the summed variances of the accelerometers, or of every channel if there is none. */
export function motionOf(samples: Float32Array, channels: readonly Channel[]): number {
  const { std } = momentsOf(samples, channels.length);
  const own = std.filter((_, column) => channels[column].sensor?.endsWith('acc'));
  return Math.hypot(...(own.length > 0 ? own : std));
}

export function isStill(motion: number, liveliest: number): boolean {
  return motion < Math.min(STILL, STILL_SHARE * liveliest);
}

export function hasOneLabel({ labels }: Recording): boolean {
  return labels?.every((label) => label >= 0 && label === labels[0]) ?? false;
}

/** The commonest label. The background counts only where there is no other. */
function labelOfTake({ labels = new Int32Array() }: Recording, background: number): number {
  const counts = new Map<number, number>();
  for (const label of labels) if (label >= 0) counts.set(label, (counts.get(label) ?? 0) + 1);
  if (counts.size > 1) counts.delete(background);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? UNLABELLED;
}

export interface TakeLengths {
  /** Of the recordings that show a movement. */
  seconds: number[];
  /** Whether the data looks like takes: short recordings with one label each. */
  likely: boolean;
}

/** Recordings of the background, and long ones of stillness, may have any length. */
export function takeLengths(dataset: Dataset, backgroundName?: string): TakeLengths {
  const { channels, classes } = dataset;
  const background = backgroundName === undefined ? -2 : classNamed(classes, backgroundName);
  const labelled = dataset.recordings.filter(isLabelled);
  const events = labelled.filter(({ labels }) => labels!.some((label) => label !== background));
  const lengthOf = (one: Recording): number => recordedSeconds(one, channels.length);
  const usual = quantile(events.map(lengthOf), 0.5);
  const short = events.filter((one) => lengthOf(one) <= LONG * usual);
  const long = events.filter((one) => lengthOf(one) > LONG * usual);
  const motion = ({ samples }: Recording): number => motionOf(samples, channels);
  const lively = long.length > 0 ? quantile(short.map(motion), 0.9) : 0;
  const moving = long.filter((one) => !isStill(motion(one), lively));
  // A few takes that were left running are no reason to cut all the others into windows.
  const total = (some: Recording[]): number => some.reduce((sum, one) => sum + lengthOf(one), 0);
  return {
    seconds: short.map(lengthOf),
    likely:
      usual <= USUAL_TAKE_SECONDS &&
      labelled.every(hasOneLabel) &&
      total(moving) <= total(short) / 10,
  };
}

export interface TakeOptions extends CutOptions {
  rateHz: number;
  background?: string;
}

/** One window for each recording. A long one of the background or of stillness gives its middle. */
export function cutTakes(dataset: Dataset, options: TakeOptions): WindowSet {
  const { recordings, classes, preset } = dataset;
  const { rateHz } = options;
  const [length, hop] = windowAndHop(undefined, options, rateHz);
  const columns = chooseChannels(dataset.channels, options.channels ?? preset?.channels);
  const channels = columns.map((column) => dataset.channels[column]);
  const background = options.background ? classNamed(classes, options.background) : -2;
  const pieces = groupBy(regularStretches(dataset, columns, rateHz), (one) => one.recording);

  const takeRows = new Map<number, [from: number, to: number]>();
  const kept: Float32Array[] = [];
  const stretchStarts: number[] = [];
  let offset = 0;
  const keep = (samples: Float32Array): number => {
    kept.push(samples);
    stretchStarts.push(offset);
    offset += samples.length / channels.length;
    return stretchStarts.at(-1)!;
  };
  const takes = [...pieces].map(([recording, own]) => {
    const whole = joinArrays(own.map(({ samples }) => samples));
    const rows = whole.length / channels.length;
    const label = labelOfTake(recordings[recording], background);
    const isCropped =
      rows > length &&
      (label === background || (rows > LONG * length && motionOf(whole, channels) < STILL));
    const from = keep(whole);
    takeRows.set(recording, [from, from + rows]);
    const start = isCropped
      ? from + ((rows - length) >> 1)
      : keep(stretch(whole, channels.length, length));
    return { recording, label, start, time: own[0].start };
  });
  return {
    samples: joinArrays(kept),
    ...{ channels, rateHz, length, hop, classes, preset, takeRows },
    starts: Uint32Array.from(takes, ({ start }) => start),
    labels: Int32Array.from(takes, ({ label }) => label),
    recordings: recordings.map(({ name, subject, heldOut }) => ({ name, subject, heldOut })),
    recordingOf: Uint32Array.from(takes, ({ recording }) => recording),
    times: Float64Array.from(takes, ({ time }) => time),
    stretchStarts: Uint32Array.from(stretchStarts),
  };
}
