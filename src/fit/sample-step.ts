/** One whole training step on random windows, for benchmarks: forward, backward and Adam. */
import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../backend/choose.js';
import type { Graph } from '../model/graph.js';
import { createRandom } from '../signal/random.js';
import { initialWeights, Network } from './network.js';
import { Optimizer } from './optimizer.js';
import { asRows } from './tensors.js';

export interface SampleStep {
  /** Like the training loop's, it starts from windows in JavaScript's memory and reads the loss back. */
  run(): void;
  dispose(): void;
}

export function sampleStep(graph: Graph, windows: number, classes: number): SampleStep {
  const [, time, channels] = graph.input;
  const random = createRandom(0);
  const samples = Float32Array.from({ length: windows * time * channels }, () => random.normal());
  const labels = new Float32Array(windows * classes);
  for (let window = 0; window < windows; window++)
    labels[window * classes + random.integer(classes)] = 1;
  const network = new Network(graph, initialWeights(graph, 0));
  const optimizer = new Optimizer(network.trainable, {
    optimizer: 'adam',
    weightDecay: 0,
    momentum: 0.9,
    clipNorm: 0,
  });
  let [step, key] = [0, 0];
  const loss = (): tf.Scalar => {
    const logits = asRows(network.run(tf.tensor(samples, [windows, time, channels]), () => key++));
    return ops().crossEntropy(logits, tf.tensor(labels, logits.shape));
  };
  return {
    run: () => void tf.tidy(() => optimizer.minimize(loss, step++, 1e-3).arraySync()),
    dispose() {
      optimizer.dispose();
      network.dispose();
    },
  };
}
