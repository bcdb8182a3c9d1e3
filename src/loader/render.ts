/** Makes the views of one batch. The main thread and the workers both do it here, so they agree. */
import { drain } from '../augment/source.js';
import { eachWindow, type Stream } from '../augment/stream.js';
import { bindCompiled, rootKey, type CompiledTransform } from '../augment/transform.js';
import type { Scaling } from '../signal/batch.js';
import type { Channel } from '../signal/channels.js';
import { withFrame, type Frame } from '../signal/frame.js';

/** What is the same for every batch, apart from the views' transforms. */
export interface Setting {
  channels: readonly Channel[];
  rateHz: number;
  time: number;
  seed: number;
  scaling: Scaling | undefined;
}

/** What differs from batch to batch, apart from the samples. */
export interface Task {
  epoch: number;
  /** The place of the batch's first window in the epoch. */
  offset: number;
  /** Each window's first row, and the rows that may be read from there. */
  starts: Uint32Array;
  lengths: Uint32Array;
  labels: Float32Array | undefined;
}

/** Written so that the reads in `fetchLines` are not optimised away. */
const sink = new Float32Array(1);

/** Brings windows into the cache together, as assembly/signal/gather.ts does and explains. */
function fetchLines(samples: Float32Array, starts: Uint32Array, size: number, width: number): void {
  for (let line = 0; line < size; line += 16) {
    for (let i = 0; i < starts.length; i++) sink[0] = samples[starts[i] * width + line];
  }
}

function gather(frame: Frame, samples: Float32Array, { starts, lengths, labels }: Task): Stream {
  const { space, kernels, time, channelCount, size } = frame;
  const address = space.addressOf(samples);
  function readBeyond(y: number, window: number, wanted: number): number {
    const rows = Math.min(wanted, lengths[window]);
    const from = starts[window] * channelCount;
    if (address === undefined) space.write(y, samples.subarray(from, from + rows * channelCount));
    else kernels.copyValues(y, address + 4 * from, rows * channelCount);
    return rows;
  }
  const rest = { readBeyond, drawn: () => [], labels, sampleLabels: undefined };
  if (address !== undefined) {
    const listed = space.reserve(starts.length);
    space.integers(listed, starts.length).set(starts);
    return {
      ...rest,
      read: (y, _, first, count) =>
        void kernels.gatherWindows(y, address, listed + 4 * first, count, size, channelCount),
    };
  }
  return {
    ...rest,
    read(y, _, first, count) {
      fetchLines(samples, starts.subarray(first, first + count), size, channelCount);
      // Windows that lie end to end, as those of a message do, are one copy.
      for (let from = first, to = first + 1; from < first + count; from = to++) {
        while (to < first + count && starts[to] === starts[to - 1] + time) to++;
        const start = starts[from] * channelCount;
        space.write(
          y + 4 * (from - first) * size,
          samples.subarray(start, start + (to - from) * size),
        );
      }
    },
  };
}

function scaled(frame: Frame, input: Stream, { mean, std }: Scaling): Stream {
  const { space, kernels, time, channelCount } = frame;
  const settings = space.store([...std.map((spread) => 1 / spread), ...mean]);
  return eachWindow(
    { frame, input, name: 'scaling', key: 0, offset: 0 },
    {
      inPlace: true,
      apply: (y, x, _, count) => kernels.standardize(y, x, settings, count, time, channelCount),
    },
  );
}

/** Fills `out` with one view after another, and gives the labels of each. */
export function render(
  { channels, rateHz, time, seed, scaling }: Setting,
  transforms: readonly CompiledTransform[],
  samples: Float32Array,
  task: Task,
  out: Float32Array,
): (Float32Array | undefined)[] {
  const shape = [task.starts.length, time, channels.length];
  return transforms.map((compiled, view) =>
    withFrame(
      { shape, channels, rateHz },
      (frame) => {
        const key = rootKey(seed, task.epoch, view);
        const stream = bindCompiled(
          compiled,
          { frame, offset: task.offset },
          key,
          gather(frame, samples, task),
        );
        const viewOut = out.subarray(view * frame.windows * frame.size);
        drain(frame, scaling ? scaled(frame, stream, scaling) : stream, viewOut);
        return stream.labels?.slice();
      },
      out,
    ),
  );
}
