import * as tf from '@tensorflow/tfjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { Network } from '../../dist/fit/network.js';
import { Optimizer } from '../../dist/fit/optimizer.js';
import { SCHEDULES } from '../../dist/fit/schedules.js';
import { ops } from '../../dist/backend/choose.js';
import { expectClose } from '../support/numbers.js';
import { BOTH_PATHS, noiseTensor, seededWeights, switchTo } from '../support/training.js';
import cases from './vectors/layers.json';
import steps from './vectors/steps.json';

function networkOf({ shape, layers }) {
  const graph = { input: [1, shape[1], shape[2]], layers };
  return new Network(graph, seededWeights(graph));
}

describe.each(BOTH_PATHS)('on %s', (backend) => {
  beforeAll(() => switchTo(backend));

  test.each(cases)('$name matches PyTorch, forward and backward', (expected) => {
    const network = networkOf(expected);
    const x = tf.variable(noiseTensor(expected.shape, 1));
    const { grads } = tf.variableGrads(() => {
      const y = network.run(x, expected.training ? () => 0 : undefined);
      expectClose(y.dataSync(), expected.y, 2e-5, 'y');
      return tf.sum(tf.mul(y, noiseTensor(y.shape, 2)));
    }, [x, ...network.trainable]);
    expectClose(grads[x.name].dataSync(), expected.dx, 2e-5, 'dx');
    expect(Object.keys(expected.gradients)).toHaveLength(network.trainable.length);
    for (const [name, values] of Object.entries(expected.gradients)) {
      expectClose(grads[network.variables.get(name).name].dataSync(), values, 2e-5, name);
    }
    for (const [name, values] of Object.entries(expected.statistics)) {
      expectClose(network.variables.get(name).dataSync(), values, 2e-5, name);
    }
  });

  test.each(steps.runs)('ten steps of $optimizer, $schedule, match PyTorch', (run) => {
    const network = networkOf(steps);
    const optimizer = new Optimizer(network.trainable, { ...run, momentum: 0.9 });
    const labels = Array.from({ length: steps.shape[0] }, (_, i) => i % steps.classes);
    const targets = tf.oneHot(labels, steps.classes).toFloat();
    const losses = run.losses.map((_, step) => {
      const loss = () => {
        const logits = network.run(noiseTensor(steps.shape, step), () => 0).squeeze();
        return ops().crossEntropy(logits, targets);
      };
      return optimizer
        .minimize(loss, step, run.rate * SCHEDULES[run.schedule](step, 10))
        .arraySync();
    });
    expectClose(losses, run.losses, 2e-5, 'losses');
    for (const [name, values] of Object.entries(run.weights)) {
      expectClose(network.variables.get(name).dataSync().slice(0, 32), values, 1e-4, name);
    }
  });
});
