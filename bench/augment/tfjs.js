// The transforms as ordinary TensorFlow.js ops on its stock wasm backend. It has no recursive filter.
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-wasm';
import { lowWaves, shuffled, splineBasis } from './plain.js';

export async function tfjsTransforms({ data, shape, rateHz }) {
  await tf.setBackend('wasm');
  const [windows, time, width] = shape;
  const batch = tf.tensor(data, shape);
  const basis = tf.transpose(tf.tensor(splineBasis(time), [time, 6]));
  const waves = tf.tensor(lowWaves(time, rateHz));
  const wavesAcross = tf.transpose(waves);
  const firstRows = tf.reshape(tf.range(0, windows * time, time), [windows, 1]);

  const rowsAt = (x, rows) =>
    tf.reshape(
      tf.gather(
        tf.reshape(x, [-1, width]),
        tf.cast(tf.reshape(tf.add(rows, firstRows), [-1]), 'int32'),
      ),
      shape,
    );
  const blend = (a, b, share) => tf.add(a, tf.mul(tf.sub(b, a), share));
  const curves = (count) => tf.matMul(tf.randomNormal([count, 6], 1, 0.2), basis);
  const partners = (x) => tf.gather(x, shuffled(windows));
  const timeFirst = (lines) => tf.transpose(tf.reshape(lines, [windows, width, time]), [0, 2, 1]);
  function readAt(x, positions) {
    const rows = tf.clipByValue(tf.floor(positions), 0, time - 2);
    return blend(
      rowsAt(x, rows),
      rowsAt(x, tf.add(rows, 1)),
      tf.expandDims(tf.sub(positions, rows), 2),
    );
  }
  /** A reflection in a random plane. Two of them make a rotation. */
  function mirror() {
    const normal = tf.randomNormal([windows, 3, 1]);
    const outer = tf.div(
      tf.matMul(normal, normal, false, true),
      tf.sum(tf.square(normal), 1, true),
    );
    return tf.sub(tf.eye(3), tf.mul(outer, 2));
  }

  const steps = {
    jitter: (x) => tf.add(x, tf.randomNormal(shape, 0, 0.05)),
    scale: (x) => tf.mul(x, tf.randomNormal([windows, 1, width], 1, 0.1)),
    rotate: (x) =>
      tf.reshape(tf.matMul(tf.reshape(x, [windows, -1, 3]), tf.matMul(mirror(), mirror())), shape),
    permute(x) {
      const order = new Int32Array(4 * windows);
      for (let at = 0; at < order.length; at += 4)
        order.set(
          shuffled(4).map((i) => at + i),
          at,
        );
      return tf.gather(tf.reshape(x, [order.length, -1]), order);
    },
    resample: (x) =>
      readAt(
        x,
        tf.div(
          tf.add(tf.floor(tf.randomUniform([windows, 1], 0, time - 1)), tf.range(0, 2 * time, 2)),
          3,
        ),
      ),
    timeWarp(x) {
      const clock = tf.cumsum(tf.maximum(curves(windows), 0.05), 1, true);
      return readAt(x, tf.mul(clock, tf.div(time - 1, tf.slice(clock, [0, time - 1]))));
    },
    magnitudeWarp: (x) => tf.mul(x, timeFirst(curves(windows * width))),
    mixup: (x) => blend(partners(x), x, 0.3),
    octaveMix(x) {
      const other = partners(x);
      const lines = tf.reshape(tf.transpose(tf.sub(x, other), [0, 2, 1]), [-1, time]);
      const low = timeFirst(tf.matMul(tf.matMul(lines, wavesAcross), waves));
      return tf.sub(blend(x, other, 0.3), tf.mul(low, 0.4));
    },
    pipeline: (x) => steps.jitter(steps.scale(steps.timeWarp(steps.rotate(x)))),
  };
  const onBatch = (step) => () => tf.tidy(() => void step(batch));
  return Object.fromEntries(Object.entries(steps).map(([name, step]) => [name, onBatch(step)]));
}
