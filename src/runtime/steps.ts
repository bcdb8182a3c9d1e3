/**
 * Turns layers into kernel calls. A step can compute any range of its output's time steps, which
 * is what lets a stream compute only the new ones.
 */
import type { Activation, Shape } from '../model/graph.js';
import { paddingOf, type ShapedLayer } from '../model/shapes.js';
import { normScale } from '../model/simplify.js';
import type { Sliding, Value, Workspace } from './workspace.js';

export interface Step {
  output: Value;
  /** Computes `count` time steps from `from`. An output that does not slide is asked for them all. */
  compute: (from: number, count: number) => void;
}

/** As assembly/nn/inference/rows.ts numbers them. */
const ACTIVATIONS = { none: 0, relu: 1, leakyRelu: 2, tanh: 3 };

/** For an output whose step t reads `size` steps of the input, from `t stride - before`. */
function slidingAfter(
  { sliding }: Value,
  size: number,
  stride: number,
  before = 0,
): Sliding | undefined {
  return (
    sliding && {
      period: sliding.period * stride,
      from: Math.ceil((sliding.from + before) / stride),
      to: Math.floor((sliding.to + before - size) / stride) + 1,
    }
  );
}

function slidingTogether(values: readonly Value[]): Sliding | undefined {
  const all = values.map(({ sliding }) => sliding);
  if (!all.every((one): one is Sliding => one !== undefined && one.period === all[0]?.period)) {
    return undefined;
  }
  return {
    period: all[0].period,
    from: Math.max(...all.map(({ from }) => from)),
    to: Math.min(...all.map(({ to }) => to)),
  };
}

export class StepList {
  readonly steps: Step[] = [];

  constructor(private readonly space: Workspace) {}

  /** Adds the steps of one layer, and gives its output. */
  addLayer(
    { layer, output: shape }: ShapedLayer,
    inputs: readonly Value[],
    weights: ReadonlyMap<string, Float32Array>,
  ): Value {
    const { space } = this;
    const { kernels } = space;
    const weight = (name: string): Float32Array => weights.get(`${layer.name}.${name}`)!;
    const [x] = inputs;
    const [lanes, time, features] = x.shape;

    switch (layer.kind) {
      case 'conv': {
        const { size, stride, filters } = layer;
        const [before] = paddingOf(layer, time);
        const kernel = space.storeMatrix(weight('kernel'), filters);
        const bias = layer.bias ? space.store(weight('bias')) : space.allocate(filters);
        const activation = ACTIVATIONS[layer.activation ?? 'none'];
        return this.eachLane(
          shape,
          slidingAfter(x, size, stride, before),
          (y, lane, from, count) => {
            const first = x.at(lane, from * stride - before);
            kernels.project(
              y,
              first,
              stride * features,
              kernel,
              bias,
              count,
              size * features,
              filters,
              activation,
            );
          },
        );
      }
      case 'dense':
        return this.dense(x, weight('kernel'), weight('bias'), layer.activation);
      case 'batchNorm': {
        const scale = normScale(weight('gamma'), weight('variance'));
        return this.normalize(x, weight('mean'), scale, weight('beta'), layer.activation);
      }
      case 'amplify': {
        const [mean, zeros] = [space.allocate(features), space.allocate(features)];
        const gains = space.store(new Float32Array(features).fill(layer.gain));
        const loud = this.eachLane(x.shape, undefined, (y, lane) => {
          kernels.meanPool(mean, x.at(lane, 0), 1, time, features);
          kernels.normalize(y, x.at(lane, 0), mean, gains, zeros, time, features, ACTIVATIONS.tanh);
        });
        return this.concat(shape, [x, loud]);
      }
      case 'dropout':
        return x;
      case 'maxPool':
        return this.eachLane(
          shape,
          slidingAfter(x, layer.size, layer.size),
          (y, lane, from, count) =>
            kernels.maxPool(y, x.at(lane, from * layer.size), count, layer.size, features),
        );
      case 'globalPool': {
        const pool = layer.mode === 'mean' ? kernels.meanPool : kernels.maxPool;
        // The last step is the maximum of itself.
        const size = layer.mode === 'last' ? 1 : time;
        return this.eachLane(shape, undefined, (y, lane) =>
          pool(y, x.at(lane, time - size), 1, size, features),
        );
      }
      case 'lstm':
      case 'gru': {
        const { units } = layer;
        const gates = this.dense(x, weight('kernel'), weight('bias'));
        const recurrent = space.storeMatrix(weight('recurrent'), gates.shape[2]);
        const scratch = space.allocate(5 * units);
        if (layer.kind === 'lstm') {
          return this.eachLane(shape, undefined, (y, lane) =>
            kernels.lstm(y, gates.at(lane, 0), recurrent, scratch, time, units),
          );
        }
        const bias = space.store(weight('recurrentBias'));
        return this.eachLane(shape, undefined, (y, lane) =>
          kernels.gru(y, gates.at(lane, 0), recurrent, bias, scratch, time, units),
        );
      }
      case 'channelAttention': {
        const [query, key, value] = ['query', 'key', 'value'].map((name) =>
          this.dense(x, weight(name)),
        );
        const scores = space.allocate(lanes);
        const [gain] = weight('gain');
        return this.add(shape, x.sliding, (y, from, count) =>
          kernels.attendAcrossLanes(
            y.at(0, from),
            x.at(0, from),
            query.at(0, from),
            key.at(0, from),
            value.at(0, from),
            scores,
            x.laneStride,
            lanes,
            count,
            features,
            gain,
          ),
        );
      }
      case 'attentionPool': {
        const hidden =
          layer.hidden > 0 ? this.dense(x, weight('kernel'), weight('bias'), 'tanh') : x;
        const scores = this.dense(hidden, weight('score'));
        const scratch = space.allocate(time);
        const steps = layer.last === 'add' ? time - 1 : time;
        const gain = layer.last === 'gain' ? weight('gain')[0] : 1;
        return this.eachLane(shape, undefined, (y, lane) => {
          const base = layer.last === 'none' ? 0 : x.at(lane, time - 1);
          kernels.attentionPool(
            y,
            x.at(lane, 0),
            base,
            scores.at(lane, 0),
            scratch,
            steps,
            features,
            gain,
          );
        });
      }
      case 'splitChannels':
        return this.eachLane(shape, x.sliding, (y, lane, from, count) =>
          kernels.copyRows(y, 1, x.at(0, from) + 4 * lane, features, count, 1),
        );
      case 'mergeChannels':
        return this.eachLane(shape, x.sliding, (y, _, from, count) => {
          for (let lane = 0; lane < lanes; lane++) {
            kernels.copyRows(
              y + 4 * lane * features,
              shape[2],
              x.at(lane, from),
              features,
              count,
              features,
            );
          }
        });
      case 'flatten':
      case 'unflatten':
        return this.eachLane(shape, undefined, (y) =>
          kernels.copyRows(y, time * features, x.at(0, 0), x.laneStride, lanes, time * features),
        );
      case 'upsample':
        return this.eachLane(shape, undefined, (y, lane) => {
          for (let step = 0; step < layer.time; step++) {
            const source = x.at(lane, Math.floor((step * time) / layer.time));
            kernels.copyRows(y + 4 * step * features, 0, source, 0, 1, features);
          }
        });
      case 'concat':
        return this.concat(shape, inputs);
    }
  }

  /** activation((x - mean) scale + shift). */
  normalize(
    x: Value,
    mean: ArrayLike<number>,
    scale: ArrayLike<number>,
    shift: ArrayLike<number>,
    activation?: Activation,
  ): Value {
    const { space } = this;
    const [means, scales, shifts] = [mean, scale, shift].map((values) => space.store(values));
    const code = ACTIVATIONS[activation ?? 'none'];
    return this.eachLane(x.shape, x.sliding, (y, lane, from, count) =>
      space.kernels.normalize(y, x.at(lane, from), means, scales, shifts, count, x.shape[2], code),
    );
  }

  private dense(
    x: Value,
    kernel: Float32Array,
    bias?: Float32Array,
    activation?: Activation,
  ): Value {
    const { space } = this;
    const [lanes, time, features] = x.shape;
    const units = kernel.length / features;
    const packed = space.storeMatrix(kernel, units);
    const shifts = bias ? space.store(bias) : space.allocate(units);
    const code = ACTIVATIONS[activation ?? 'none'];
    return this.eachLane([lanes, time, units], x.sliding, (y, lane, from, count) =>
      space.kernels.project(
        y,
        x.at(lane, from),
        features,
        packed,
        shifts,
        count,
        features,
        units,
        code,
      ),
    );
  }

  private concat(shape: Shape, inputs: readonly Value[]): Value {
    return this.eachLane(shape, slidingTogether(inputs), (y, lane, from, count) => {
      for (const input of inputs) {
        const width = input.shape[2];
        this.space.kernels.copyRows(y, shape[2], input.at(lane, from), width, count, width);
        y += 4 * width;
      }
    });
  }

  /** A step done lane by lane. `y` is the address of the first output to compute. */
  private eachLane(
    shape: Shape,
    sliding: Sliding | undefined,
    compute: (y: number, lane: number, from: number, count: number) => void,
  ): Value {
    return this.add(shape, sliding, (output, from, count) => {
      for (let lane = 0; lane < shape[0]; lane++) compute(output.at(lane, from), lane, from, count);
    });
  }

  private add(
    shape: Shape,
    sliding: Sliding | undefined,
    compute: (output: Value, from: number, count: number) => void,
  ): Value {
    const output = this.space.value(shape, sliding);
    this.steps.push({ output, compute: (from, count) => compute(output, from, count) });
    return output;
  }
}
