/** A stream for a model of takes: a short recording gives one prediction, and a long one its windows. */
import { Regularizer } from '../data/regular.js';
import { joinArrays } from '../data/rows.js';
import type { Prediction } from '../runtime/decider.js';
import type { Model } from '../runtime/model.js';
import type { Stream, StreamOptions } from '../runtime/stream.js';

/** It takes a reader's chunks, and holds the windows back until a recording has outlasted `longest` seconds. */
export function takeStream(
  model: Model,
  options: StreamOptions & { rateHz: number },
  longest: number,
): Pick<Stream, 'push' | 'flush'> {
  const { rateHz } = options;
  const stream = model.stream(options);
  let chunks: { samples: Float32Array; times: Float64Array }[] = [];
  let held: Prediction[] = [];
  let rows = 0;
  const isTake = (): boolean => rows / rateHz <= longest;

  function predictTake(): Prediction {
    const grid = new Regularizer(model.channels.length, model.rateHz);
    const recording = { name: '' };
    const pieces = chunks.flatMap((chunk) => [...grid.push({ ...chunk, recording, rateHz })]);
    const samples = joinArrays([...pieces, ...grid.flush()].map((piece) => piece.samples));
    const [start, last] = [chunks[0].times[0], chunks.at(-1)!.times.at(-1)!];
    return { ...model.predictTake(samples, options), start, end: last + 1 / rateHz };
  }

  return {
    push(samples, times = []) {
      held = held.concat(stream.push(samples, times));
      rows += times.length;
      if (!isTake()) return held.splice(0);
      if (times.length > 0)
        chunks.push({ samples: Float32Array.from(samples), times: Float64Array.from(times) });
      return [];
    },
    flush() {
      const windows = [...held, ...stream.flush()];
      const found = rows > 0 && isTake() ? [predictTake()] : windows;
      [chunks, held, rows] = [[], [], 0];
      return found;
    },
  };
}
