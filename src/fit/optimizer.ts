/** Adam, AdamW and SGD with momentum, step for step as in PyTorch. */
import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../backend/choose.js';
import type { Recipe } from '../plan/length.js';

export interface OptimizerSettings {
  optimizer: Recipe['optimizer'];
  /** AdamW shrinks the weights by it. Adam and SGD add it, times the weight, to the gradient. */
  weightDecay: number;
  /** SGD's momentum, or Adam's beta 1. */
  momentum: number;
  /** The largest joint norm of the gradients. 0 does not clip. */
  clipNorm: number;
}

// PyTorch's defaults.
const BETA_2 = 0.999;
const EPSILON = 1e-8;

export class Optimizer {
  /** The moments, by name, for checkpoints. */
  readonly variables = new Map<string, tf.Variable>();

  constructor(
    private readonly weights: tf.Variable[],
    private readonly settings: OptimizerSettings,
  ) {
    for (const moment of settings.optimizer === 'sgd' ? ['velocity'] : ['mean', 'square']) {
      weights.forEach(({ shape }, index) => {
        this.variables.set(
          `${moment}/${index}`,
          tf.tidy(() => tf.variable(tf.zeros(shape), false)),
        );
      });
    }
  }

  /**
   * Takes step number `step`, counted from 0, and returns the loss before it. The caller disposes of that.
   * `moved` may be only some of the weights.
   */
  minimize(loss: () => tf.Scalar, step: number, rate: number, moved = this.weights): tf.Scalar {
    return tf.tidy(() => {
      const { value, grads } = tf.variableGrads(loss, moved);
      const { clipNorm } = this.settings;
      const clip = clipNorm > 0 ? ops().clipFactor(Object.values(grads), clipNorm) : undefined;
      this.weights.forEach((weight, index) => {
        // A weight that the loss does not depend on has no gradient, and stays.
        const gradient = grads[weight.name] as tf.Tensor | undefined;
        if (gradient) this.update(index, { weight, gradient, clip }, step, rate);
      });
      return value;
    });
  }

  private update(
    index: number,
    subject: { weight: tf.Variable; gradient: tf.Tensor; clip?: tf.Scalar },
    step: number,
    rate: number,
  ): void {
    const { optimizer, weightDecay, momentum } = this.settings;
    const moment = (name: string): tf.Variable => this.variables.get(`${name}/${index}`)!;
    if (optimizer === 'sgd') {
      ops().sgd({ ...subject, velocity: moment('velocity'), l2: weightDecay, rate, momentum });
      return;
    }
    // Both corrections for the moments' start at zero are folded into the rate and epsilon.
    const root = Math.sqrt(1 - BETA_2 ** (step + 1));
    ops().adam({
      ...subject,
      mean: moment('mean'),
      square: moment('square'),
      beta1: momentum,
      beta2: BETA_2,
      epsilon: EPSILON * root,
      rate: (rate * root) / (1 - momentum ** (step + 1)),
      l2: optimizer === 'adam' ? weightDecay : 0,
      keep: optimizer === 'adamw' ? 1 - rate * weightDecay : 1,
    });
  }

  dispose(): void {
    for (const variable of this.variables.values()) variable.dispose();
  }
}
