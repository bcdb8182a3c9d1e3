/**
 * Contrastive predictive coding as in Qian et al., "Transfer Learning Model Knowledge Across
 * Multi-Sensors Locations Over Body Sensor Network". A recurrent layer reads the codes up to a drawn
 * step, and K linear maps must pick the next K codes out from those of the batch's other windows.
 *
 * A code shares samples, and the device's angle, with those just before it, which makes the task too easy.
 * So unless `raw` is set, the codes to pick out are those of a second view.
 */
import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../../backend/choose.js';
import { InputError } from '../../errors.js';
import { inputsOf } from '../../model/graph.js';
import type { Context } from '../context.js';
import { selfSupervised } from '../method.js';
import { indices, rowsOf, stackViews } from '../tensors.js';

/** For a backbone with no recurrent layer of its own. */
const CONTEXT_UNITS = 128;

/** Both are `[windows, K, features]`. The scores are dot products, `[K x windows, windows]`. */
export function predictionLoss(
  predictions: tf.Tensor,
  codes: tf.Tensor,
): { loss: tf.Scalar; scores: tf.Tensor } {
  const [windows, ahead] = codes.shape;
  const byStep = (x: tf.Tensor): tf.Tensor => tf.transpose(x, [1, 0, 2]);
  const scores = tf.reshape(tf.matMul(byStep(predictions), byStep(codes), false, true), [
    -1,
    windows,
  ]);
  const rowGroups = indices(ahead * windows, (row) => row % windows);
  return {
    scores,
    loss: ops().contrast(scores, { rowGroups, columnGroups: indices(windows), temperature: 1 }),
  };
}

/**
 * The codes feed the backbone's first recurrent layer and the context is its last, if it has any.
 * Otherwise they are the deepest block that leaves enough steps.
 */
function placesIn(context: Context, ahead = 1): { codes: string; summary?: string } {
  const { backbone } = context;
  const recurrent = backbone.layers.filter(({ kind }) => kind === 'lstm' || kind === 'gru');
  if (recurrent.length === 0) {
    const { taps } = backbone;
    return { codes: taps.findLast((tap) => context.shapeOf(tap)[1] > ahead) ?? taps[0] };
  }
  return {
    codes: inputsOf(backbone, backbone.layers.indexOf(recurrent[0]))[0],
    summary: recurrent.at(-1)!.name,
  };
}

export const cpc = selfSupervised<'cpc'>({
  pretext(context, encoder, { stepsAhead, ...viewing }) {
    const places = placesIn(context, stepsAhead);
    const [lanes, steps, features] = context.shapeOf(places.codes);
    const ahead = stepsAhead ?? Math.max(1, Math.min(viewing.raw ? 12 : 4, Math.floor(steps / 2)));
    if (ahead >= steps) {
      throw new InputError(
        `CPC predicts ${ahead} steps ahead, and this model leaves only ${steps} of a window. Use the model cpc, a longer window or fewer stepsAhead.`,
      );
    }
    const merge = context.head('merge', [lanes, steps, features], [{ kind: 'mergeChannels' }]);
    const width = lanes * features;
    const reader = places.summary
      ? undefined
      : context.head('reader', [1, steps, width], [{ kind: 'gru', units: CONTEXT_UNITS }]);
    const units = places.summary ? context.shapeOf(places.summary)[2] : CONTEXT_UNITS;
    const predictor = context.head(
      'predictor',
      [1, 1, units],
      [{ kind: 'dense', units: ahead * width }],
    );
    return {
      views: context.views(viewing.views!),
      pairing: viewing,
      weights: [...(reader?.trainable ?? []), ...predictor.trainable],
      run(batches, training) {
        const [windows] = batches[0].shape;
        const now = training
          ? (training() >>> 0) % (steps - ahead)
          : Math.floor((steps - ahead) / 2);
        const values = encoder.values(
          stackViews(batches),
          training,
          places.summary ?? places.codes,
        );
        const codes = merge.run(values.get(places.codes)!);
        const summaries = reader
          ? reader.run(rowsOf(codes, 0, windows))
          : rowsOf(values.get(places.summary!)!, 0, windows);
        const predictions = predictor.run(tf.slice(summaries, [0, now, 0], [-1, 1, -1]));
        const future = tf.slice(codes, [codes.shape[0] - windows, now + 1, 0], [-1, ahead, -1]);
        const { loss, scores } = predictionLoss(tf.reshape(predictions, future.shape), future);
        const guess = (k: number) =>
          [
            `${k + 1} ahead`,
            { scores: rowsOf(scores, k * windows, windows), truth: indices(windows) },
          ] as const;
        return { loss, guesses: () => Object.fromEntries(Array.from(indices(ahead), guess)) };
      },
    };
  },
});
