/**
 * How transforms join. Each is bound to the stream before it and is a stream itself, from which the
 * next pulls a tile of windows. Draws depend on the window's number alone, so windows can be pulled
 * in any order and in any groups, and a choice between branches costs no copy.
 */
import type { Frame } from '../signal/frame.js';

/** What one transform drew for one window. */
export interface Drawn {
  name: string;
  values: Record<string, number | number[]>;
}

export interface Stream {
  /** Writes `count` windows, a tile at most, to the address `y`. `spare` is as large, and scratch. */
  read: (y: number, spare: number, first: number, count: number) => void;
  /**
   * Faster than tiles for a pipeline's last step: writes every window to y, or with no y to memory of
   * its own. Gives the address, or nothing if it cannot.
   */
  readonly readAll?: (y: number | undefined) => number | undefined;
  /** Where all the windows lie end to end, if they do already. The next step then reads them there. */
  readonly address?: number;
  /** Only straight from recordings: writes up to `rows` rows from a window's start, and counts them. */
  readBeyond?(y: number, window: number, rows: number): number;
  /** Where this stream is only another with `[windows, channels]` factors, which a next step can fuse. */
  readonly scaled?: { input: Stream; factors: number };
  /** Of every transform up to here that applied. */
  drawn(window: number): Drawn[];
  readonly labels: Float32Array | undefined;
  readonly sampleLabels: Int32Array | undefined;
}

/** One transform's place in one call. */
export interface Site {
  readonly frame: Frame;
  readonly name: string;
  /** Stands for the seed, the epoch and this place in the pipeline. */
  readonly key: number;
  /** The number, for drawing, of the batch's first window. */
  readonly offset: number;
  readonly input: Stream;
}

export interface Step {
  apply(y: number, x: number, first: number, count: number): void;
  /** `apply` may get one address as both y and x, or with `only` always does. */
  inPlace?: boolean | 'only';
  /** Labels for each sample must follow. */
  movesTime?: boolean;
  /** Rows in each window of x, if more than the window's own: up to twice as many, less one. */
  inputTime?: number;
  drawn?(window: number): Drawn['values'];
}

/** The stream of a step that looks at one window at a time. */
export function eachWindow(site: Site, step: Step): Stream {
  const { input, name } = site;
  return {
    read: readerOf(site, step),
    drawn: (window) => [...input.drawn(window), { name, values: step.drawn?.(window) ?? {} }],
    labels: input.labels,
    sampleLabels:
      step.movesTime && input.sampleLabels
        ? follow(site.frame, step, input.sampleLabels)
        : input.sampleLabels,
  };
}

function readerOf({ frame, input }: Site, step: Step): Stream['read'] {
  const { kernels, time, channelCount } = frame;
  const { inputTime = time } = step;
  if (inputTime > time) {
    const longer = frame.space.reserve(frame.tile * inputTime * channelCount);
    return (y, spare, first, count) => {
      if (!input.readBeyond) input.read(y, spare, first, count);
      for (let i = 0; i < count; i++) {
        const window = longer + 4 * i * inputTime * channelCount;
        if (!input.readBeyond) kernels.copyValues(window, y + 4 * i * frame.size, frame.size);
        const have = input.readBeyond?.(window, first + i, inputTime) ?? time;
        kernels.mirrorRows(window, have, inputTime, channelCount);
      }
      step.apply(y, longer, first, count);
    };
  }
  const { address } = input;
  if (address !== undefined && step.inPlace !== 'only') {
    return (y, _, first, count) => step.apply(y, address + 4 * first * frame.size, first, count);
  }
  if (step.inPlace) {
    return (y, spare, first, count) => {
      input.read(y, spare, first, count);
      step.apply(y, y, first, count);
    };
  }
  return (y, spare, first, count) => {
    input.read(spare, y, first, count);
    step.apply(y, spare, first, count);
  };
}

/** Runs the step on a signal that counts rows, which shows where each row of its output came from. */
function follow(frame: Frame, step: Step, labels: Int32Array): Int32Array {
  const { space, windows, time, channelCount } = frame;
  const { inputTime = time } = step;
  const counter = new Float32Array(inputTime * channelCount).map((_, i) =>
    Math.floor(i / channelCount),
  );
  const x = space.store(counter);
  const y = space.reserve(frame.size);
  const moved = new Int32Array(labels.length);
  for (let window = 0; window < windows; window++) {
    step.apply(y, x, window, 1);
    const origins = space.view(y, frame.size);
    for (let t = 0; t < time; t++) {
      const row = Math.round(origins[t * channelCount]);
      const mirrored = Math.min(Math.max(row < time ? row : 2 * (time - 1) - row, 0), time - 1);
      moved[window * time + t] = labels[window * time + mirrored];
    }
  }
  return moved;
}

/** Window i comes from `branches[picks[i]]`. */
export function branch(
  frame: Frame,
  branches: readonly Stream[],
  picks: ArrayLike<number>,
): Stream {
  function merge<Rows extends Float32Array | Int32Array>(
    all: (Rows | undefined)[],
  ): Rows | undefined {
    if (all.every((rows) => rows === all[0])) return all[0];
    const merged = all[0]!.slice() as Rows;
    const length = merged.length / frame.windows;
    for (let window = 0; window < frame.windows; window++) {
      const rows = all[picks[window]]!;
      for (let i = window * length; i < (window + 1) * length; i++) merged[i] = rows[i];
    }
    return merged;
  }
  return {
    read(y, spare, first, count) {
      for (let from = first, to = first; from < first + count; from = to) {
        while (to < first + count && picks[to] === picks[from]) to++;
        branches[picks[from]].read(y + 4 * (from - first) * frame.size, spare, from, to - from);
      }
    },
    drawn: (window) => branches[picks[window]].drawn(window),
    labels: merge(branches.map(({ labels }) => labels)),
    sampleLabels: merge(branches.map(({ sampleLabels }) => sampleLabels)),
  };
}
