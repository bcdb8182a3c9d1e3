/** A loader as a `tf.data` dataset. The caller passes TensorFlow.js in, so imukit never loads it. */
import { check } from '../signal/checks.js';
import type { Loader } from './loader.js';

/** The part of `@tensorflow/tfjs` that the adapter uses. */
export interface TensorFlowData<Tensor, Dataset> {
  tensor(values: Float32Array, shape: number[]): Tensor;
  data: { generator(source: () => never): Dataset };
}

/**
 * Gives `{ xs, ys }` for `model.fitDataset`. Each pass over the dataset is the next epoch, from
 * `startEpoch`. With several views, `xs` is a list and `ys` holds the first view's labels.
 */
export function toTfDataset<Tensor, Dataset>(
  tf: TensorFlowData<Tensor, Dataset>,
  loader: Loader,
  { startEpoch = 0 }: { startEpoch?: number } = {},
): Dataset {
  check(
    typeof tf?.data?.generator === 'function',
    'tf',
    'the @tensorflow/tfjs module, with tf.data',
    tf,
  );
  let epoch = startEpoch;
  async function* pass(): AsyncGenerator<{ xs: Tensor | Tensor[]; ys?: Tensor }> {
    for await (const { views, indices } of loader.epoch(epoch++)) {
      // Some backends keep the array that they are given, and the loader may reuse it.
      const tensors = views.map(({ data, shape }) => tf.tensor(data.slice(), [...shape]));
      const xs = tensors.length === 1 ? tensors[0] : tensors;
      const { labels } = views[0];
      yield labels
        ? { xs, ys: tf.tensor(labels, [indices.length, labels.length / indices.length]) }
        : { xs };
    }
  }
  // tf.data awaits each step of an iterator, though its types admit only synchronous ones.
  return tf.data.generator(pass as () => never);
}
