/** The `amplify` layer as one op. */
import * as tf from '@tensorflow/tfjs-core';
import { allocate, launch } from './heap.js';
import { differentiable } from './tape.js';

export function amplify(x: tf.Tensor, gain: number): tf.Tensor {
  const [sequences, time, features] = x.shape;
  return tf.tidy(() => {
    const y = allocate([sequences, time, 2 * features]);
    const plan = { items: sequences, work: y.size, scratch: time * features + 4 };
    launch('amplify', plan, y, x, time, features, gain);
    // The layer nearly always comes first, where no gradient is asked for, so plain ops will do.
    return differentiable(y, [x], [], (dy) => [
      () => {
        const [direct, throughTanh] = tf.split(dy, 2, 2);
        const again = allocate(y.shape);
        launch('amplify', plan, again, x, time, features, gain);
        const slopes = tf.mul(tf.sub(1, tf.square(tf.split(again, 2, 2)[1])), gain);
        const dSwings = tf.mul(throughTanh, slopes);
        return tf.add(direct, tf.sub(dSwings, tf.mean(dSwings, 1, true)));
      },
    ]);
  });
}
