/** Samples as they travel through the page, whether from sensors, a file or the simulation. */

export interface Chunk {
  /** Column names, as in imukit's clean table: `acc_x`, `gyro_z`. */
  channels: readonly string[];
  /** Interleaved, in m/s² and rad/s. */
  samples: Float32Array;
  /** Seconds. */
  times: Float64Array;
}

export interface Source {
  name: string;
  /** Hands chunks to `take` until it runs out or `signal` stops it. */
  play(take: (chunk: Chunk) => void, signal: AbortSignal): Promise<void>;
}

/** The class that is no event. */
export const NOTHING = 'Nothing';

export function isNothing({ name }: { name: string }): boolean {
  return name.toLowerCase() === NOTHING.toLowerCase();
}

export function triad(sensor: string): string[] {
  return ['x', 'y', 'z'].map((axis) => `${sensor}_${axis}`);
}

export function secondsOf({ times }: Chunk): number {
  return times[times.length - 1] - times[0];
}

export function sliceRows({ channels, samples, times }: Chunk, from: number, to: number): Chunk {
  const width = channels.length;
  return {
    channels,
    samples: samples.slice(from * width, to * width),
    times: times.slice(from, to),
  };
}

/** The named channels, in that order. */
export function pick(chunk: Chunk, channels: readonly string[]): Chunk {
  const columns = channels.map((name) => chunk.channels.indexOf(name));
  const samples = Float32Array.from({ length: chunk.times.length * columns.length }, (_, i) => {
    const row = Math.floor(i / columns.length);
    return chunk.samples[row * chunk.channels.length + columns[i % columns.length]];
  });
  return { channels, samples, times: chunk.times };
}

/** The channels that every chunk has. */
export function commonChannels(chunks: readonly Chunk[]): string[] {
  return chunks[0].channels.filter((name) =>
    chunks.every(({ channels }) => channels.includes(name)),
  );
}

/** Plays a recording at the speed that it was made. Playing it again carries its clock on. */
export function replay(name: string, recording: Chunk): Source {
  const times = new Float64Array(recording.times.length);
  let last = 0;
  return {
    name,
    async play(take, signal) {
      // A long gap, or a clock that starts again, plays as a pause of one second.
      let clock = last;
      recording.times.forEach((time, row) => {
        const step = row > 0 ? time - recording.times[row - 1] : recording.times[1] - time;
        times[row] = last += step >= 0 && step < 1 ? step : 1;
      });
      for (let row = 0, frame = performance.now(); row < times.length;) {
        await new Promise(requestAnimationFrame);
        if (signal.aborted) return;
        // A hidden tab gets no frames, and the recording waits for it.
        const now = performance.now();
        clock += Math.min((now - frame) / 1000, 0.2);
        frame = now;
        const first = row;
        while (row < times.length && times[row] <= clock) row++;
        if (row > first) take(sliceRows({ ...recording, times }, first, row));
      }
    },
  };
}
