/** A trained model, ready to run. */
import { InputError } from '../errors.js';
import { decodeModel, type ModelFile } from '../model/file.js';
import { RunningFilter } from '../signal/causal-filter.js';
import { bytesOf } from '../model/safetensors.js';
import type { Batch } from '../signal/batch.js';
import type { Channel } from '../signal/channels.js';
import { checkBatch } from './checks.js';
import { Classifier } from './classifier.js';
import { loadEngine } from './engine.js';
import { createStream, type Stream, type StreamOptions } from './stream.js';

export interface Model {
  readonly classes: readonly string[];
  /** In the order that samples are interleaved, with their units. */
  readonly channels: readonly Channel[];
  readonly rateHz: number;
  /** Samples in a window. */
  readonly window: number;
  /** Samples from one window of a stream to the next, unless the stream is given its own. */
  readonly hop: number;
  /**
   * `[windows, classes]` probabilities for unscaled windows in the model's units and rate. If the
   * model has a filter, each window is filtered as a recording of its own.
   */
  predict(batch: Batch): Float32Array;
  /** Streams are independent of each other and need no closing. */
  stream(options?: StreamOptions): Stream;
}

export function createModel(file: ModelFile): Model {
  const { classes, preprocessing } = file;
  const { channels, rateHz, window, hop } = preprocessing;
  const classifier = new Classifier(file);
  const filter = preprocessing.filter && new RunningFilter(preprocessing.filter, channels.length);
  const samples = new Float32Array(window * channels.length);
  return {
    classes,
    channels,
    rateHz,
    window,
    hop,
    predict(batch) {
      checkBatch(batch, preprocessing);
      const probabilities = new Float32Array(batch.shape[0] * classes.length);
      for (let index = 0; index < batch.shape[0]; index++) {
        samples.set(batch.data.subarray(index * samples.length, (index + 1) * samples.length));
        filter?.reset();
        filter?.apply(samples);
        classifier.classify(samples, probabilities, index * classes.length);
      }
      return probabilities;
    },
    stream: (options = {}) => createStream(classifier, classes, preprocessing, options),
  };
}

/** Takes the bytes of a model file, float32 or int8, or a promise of them. */
export async function loadModel(
  bytes: ArrayBuffer | Uint8Array | Promise<ArrayBuffer | Uint8Array>,
): Promise<Model> {
  const given = await bytes;
  if (typeof given?.byteLength !== 'number') {
    throw new InputError(
      'loadModel takes the bytes of model.safetensors: await readFile(path) in Node, ' +
        'or await (await fetch(url)).arrayBuffer() in a browser.',
    );
  }
  await loadEngine();
  return createModel(
    decodeModel(ArrayBuffer.isView(given) ? bytesOf(given) : new Uint8Array(given)),
  );
}
