/**
 * A network as data. The trainer, the runtime and the ONNX writer each interpret this description.
 *
 * For one window, every value is `[lanes, time, features]`, row-major. The input has one lane and a
 * feature for each channel. Lanes share weights and do not see each other, except where a layer says
 * so. A plain vector is `[1, 1, features]`. A layer's weights are named `<layer name>.<weight>`.
 */

export type Shape = readonly [lanes: number, time: number, features: number];

/** `leakyRelu` has slope 0.01. */
export type Activation = 'relu' | 'leakyRelu' | 'tanh';

export type Operation =
  /**
   * Along time. `kernel` `[size, in, filters]`, and `bias` `[filters]` unless `bias` is false.
   * `same` gives ceil(time / stride) steps; an odd total of padding has its extra zero at the end.
   */
  | {
      kind: 'conv';
      filters: number;
      size: number;
      stride: number;
      padding: 'same' | 'valid';
      bias: boolean;
      activation?: Activation;
    }
  /** At every lane and step. `kernel` `[in, units]`, `bias` `[units]`. */
  | { kind: 'dense'; units: number; activation?: Activation }
  /** `gamma`, `beta`, and the untrained `mean` and `variance`, each `[features]`. */
  | { kind: 'batchNorm'; activation?: Activation }
  /** The stride is the size, and steps left over at the end are dropped. */
  | { kind: 'maxPool'; size: number }
  /** Over time, which leaves one step. */
  | { kind: 'globalPool'; mode: 'mean' | 'max' | 'last' }
  /**
   * `[L, T, F]` to `[L, T, 2 F]`: x, and then tanh(`gain` (x - its mean over time)), in which a sway
   * is nearly as large as a stride. It has no weights.
   */
  | { kind: 'amplify'; gain: number }
  /** Does nothing outside training. */
  | { kind: 'dropout'; rate: number }
  /**
   * From a zero state, giving every step. Gates in PyTorch's order i, f, g, o: `kernel`
   * `[in, 4 units]`, `recurrent` `[units, 4 units]`, `bias` `[4 units]`.
   */
  | { kind: 'lstm'; units: number }
  /**
   * PyTorch's GRU, gates r, z, n: `kernel` `[in, 3 units]`, `recurrent` `[units, 3 units]`, `bias`
   * and `recurrentBias` `[3 units]`.
   */
  | { kind: 'gru'; units: number }
  /** `[1, T, C]` to `[C, T, 1]`: what follows is applied to each channel separately. */
  | { kind: 'splitChannels' }
  /** `[L, T, F]` to `[1, T, L F]`, lane by lane. */
  | { kind: 'mergeChannels' }
  /** `[L, T, F]` to `[1, 1, L T F]`. */
  | { kind: 'flatten' }
  /** `[1, 1, time F]` to `[1, time, F]`. */
  | { kind: 'unflatten'; time: number }
  /**
   * At each step, with X the `[lanes, F]` values: X + gain softmax(X query (X key)ᵀ) X value.
   * `query`, `key` and `value` are `[F, F]`; `gain` is `[1]` and starts at 0.
   */
  | { kind: 'channelAttention' }
  /**
   * A weighted sum over time, which leaves one step. The weights are the softmax of
   * tanh(h `kernel` + `bias`) `score`, with shapes `[F, hidden]`, `[hidden]` and `[hidden, 1]`; with
   * `hidden` 0, of h `score`, `[F, 1]`. `last` says what becomes of the last state: `none` gives the
   * sum alone; `add` sums the other steps and adds it; `gain` gives it plus `gain` (`[1]`, starting
   * at 0) times the sum over all steps.
   */
  | { kind: 'attentionPool'; hidden: number; last: 'none' | 'add' | 'gain' }
  /** Stretches time to `time` steps: step t repeats step floor(t T / time). */
  | { kind: 'upsample'; time: number }
  /** Joins its inputs along features. */
  | { kind: 'concat' };

export type Layer = Operation & {
  name: string;
  /** Names of earlier layers, or `INPUT`. Absent: the layer before, or the input for the first. */
  inputs?: readonly string[];
};

/** The last layer is the output; in a classifier it gives logits. */
export interface Graph {
  input: Shape;
  layers: readonly Layer[];
}

/** A network with no classifier. Its last layer gives a plain vector of features. */
export interface Backbone extends Graph {
  /** Layers where heads can attach, shallow to deep: the end of each block. */
  taps: readonly string[];
  /** An autoencoder's decoder, from the features back to the window. It exists only in training. */
  decoder?: readonly Layer[];
}

export const INPUT = 'input';

/** PyTorch's value. */
export const BATCH_NORM_EPSILON = 1e-5;

export const LEAKY_RELU_SLOPE = 0.01;

export function inputsOf(graph: Graph, index: number): readonly string[] {
  return graph.layers[index].inputs ?? [index === 0 ? INPUT : graph.layers[index - 1].name];
}

export function outputOf(graph: Graph): string {
  return graph.layers[graph.layers.length - 1].name;
}
