/** Runs a graph on one window at a time, and reuses what it can when the window only slides. */
import * as kinds from './layers/index.js';
import { INPUT } from '../model/graph.js';
import { paddingOf } from '../model/layers/conv.js';
import type { Kind } from '../model/layers/index.js';
import { shapedLayers } from '../model/shapes.js';
import { simplify, type WeightedGraph } from '../model/simplify.js';
import { shiftOf, slidingOf } from '../model/sliding.js';
import type { Scaling } from '../signal/batch.js';
import { StepList, type RuntimeLayer, type Step } from './steps.js';
import { Workspace, type Value } from './workspace.js';

/**
 * One stream's claim on the values of its last window. They stay in its memory until someone else
 * runs the network, and then wait in `saved`, so streams share the weights and need no closing.
 */
export interface History {
  saved?: Float32Array[];
}

const LAYERS: { [Of in Kind]: RuntimeLayer<Of> } = kinds;

export class Network {
  private readonly floats: Float32Array;
  private readonly steps: readonly Step[];
  private readonly input: Float32Array;
  private readonly output: Float32Array;
  /** The memory of every value that a slide may keep. */
  private readonly keepable: readonly Float32Array[];
  private readonly values: ReadonlyMap<string, Value>;
  private owner: History | undefined;

  /** The graph's last layer must have one lane. */
  constructor(network: WeightedGraph, scaling: Scaling) {
    const { graph, weights, output } = simplify(network);
    const layers = shapedLayers(graph);
    const paddings = layers.flatMap(({ layer, input }) =>
      layer.kind === 'conv' ? paddingOf(layer, input[1]) : [],
    );
    const space = new Workspace(Math.max(0, ...paddings));
    const list = new StepList(space);

    const sliding = slidingOf(graph);
    const samples = space.value(graph.input, sliding.get(INPUT));
    const scale = scaling.std.map((std) => 1 / std);
    const scaled = list.normalize(samples, scaling.mean, scale, new Float32Array(scale.length));
    const values = new Map([[INPUT, scaled]]);
    for (const { layer, inputs: names, output: shape } of layers) {
      const inputs = names.map((name) => values.get(name)!);
      const value = (LAYERS[layer.kind] as RuntimeLayer<Kind>)({
        layer,
        inputs,
        x: inputs[0],
        shape,
        sliding: sliding.get(layer.name),
        weight: (name) => weights.get(`${layer.name}.${name}`)!,
        steps: list,
        space,
        kernels: space.kernels,
      });
      values.set(layer.name, value);
    }

    const view = (value: Value): Float32Array =>
      space.floats.subarray(value.at(0, 0) >> 2, value.at(value.shape[0] - 1, value.shape[1]) >> 2);
    this.floats = space.floats;
    this.steps = list.steps;
    this.values = values;
    this.input = view(samples);
    this.output = view(values.get(output)!);
    this.keepable = list.steps.flatMap((step) => (step.output.sliding ? [view(step.output)] : []));
  }

  /**
   * The last layer's values for an unscaled `[time, channels]` window. They last until the next run.
   * `hop` says that the window is that many samples on from the last one run with this `history`.
   */
  run(window: Float32Array, history?: History, hop = Infinity): Float32Array {
    if (history !== this.owner) this.handOver(history);
    this.input.set(window);
    for (const { output, compute } of this.steps) {
      const { sliding, shape } = output;
      const shift = shiftOf(sliding, hop);
      if (!sliding || shift === 0) {
        compute(0, shape[1]);
        continue;
      }
      const { from, to } = sliding;
      for (let lane = 0; lane < shape[0]; lane++) {
        const start = output.at(lane, from + shift) >> 2;
        this.floats.copyWithin(output.at(lane, from) >> 2, start, output.at(lane, to) >> 2);
      }
      if (from > 0) compute(0, from);
      compute(to - shift, shape[1] - to + shift);
    }
    return this.output;
  }

  /** The `[time, features]` values of each lane of a layer or `INPUT`, as the last run left them. */
  lanesOf(name: string): Float32Array[] {
    const value = this.values.get(name)!;
    const [lanes, time] = value.shape;
    return Array.from({ length: lanes }, (_, lane) =>
      this.floats.subarray(value.at(lane, 0) >> 2, value.at(lane, time) >> 2),
    );
  }

  private handOver(next: History | undefined): void {
    const { owner, keepable } = this;
    if (owner?.saved) owner.saved.forEach((copy, index) => copy.set(keepable[index]));
    else if (owner) owner.saved = keepable.map((values) => values.slice());
    next?.saved?.forEach((copy, index) => keepable[index].set(copy));
    this.owner = next;
  }
}
