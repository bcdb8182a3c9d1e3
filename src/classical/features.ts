/** Layers that make features with no training. What they take from the data is only scales and quantiles. */
import { Moments } from '../data/scaling.js';
import { INPUT, type Layer, type Operation } from '../model/graph.js';
import { countInvariants, type Vector } from '../model/layers/invariants.js';
import { BIASES, KERNELS, MOST_SERIES, peaksOfKernels, TAPS } from '../model/layers/rocket.js';
import type { WeightedGraph } from '../model/simplify.js';
import { Network } from '../runtime/network.js';
import type { Scaling } from '../signal/batch.js';
import { triadsOf, type Channel } from '../signal/channels.js';
import { createRandom, type Random } from '../signal/random.js';
import { windowAt, type WindowSource } from '../signal/windows.js';
import type { Derived, FeatureOptions } from './recipes.js';

const WINDOWS_FOR_SCALING = 256;

/** No derived series counts as spreading less than this share of its vector's widest axis. */
const LEAST_SPREAD_SHARE = 0.05;

/** Correlations are taken among this many series of each device. */
const CORRELATED = 6;

/** Runs layers that have no weights on single windows. */
function networkOf(source: WindowSource, scaling: Scaling, operation?: Operation): Network {
  const layers = [{ ...(operation ?? ({ kind: 'dropout', rate: 0 } as const)), name: 'series' }];
  const input = [1, source.length, source.channels.length] as const;
  return new Network({ graph: { input, layers }, weights: new Map() }, scaling);
}

function vectorsOf(channels: readonly Channel[], derived: Derived): Vector[] {
  const triads = derived === 'none' ? [] : triadsOf(channels);
  const feelsGravity = (columns: readonly number[]): boolean =>
    derived === 'gravity' && ['acc', 'gravity'].includes(channels[columns[0]].sensor);
  return triads.map(({ columns, device }) => {
    const up = triads.find((other) => other.device === device && feelsGravity(other.columns));
    return { columns, ...(up && { up: up.columns }) };
  });
}

/** Nothing where the channels hold no vector. */
export function invariantsFor(
  source: WindowSource,
  input: Scaling,
  derived: Derived,
): Operation<'invariants'> | undefined {
  const vectors = vectorsOf(source.channels, derived);
  if (vectors.length === 0) return undefined;
  const [own, added] = [source.channels.length, countInvariants(vectors)];
  const unscaled = {
    mean: new Array<number>(added).fill(0),
    std: new Array<number>(added).fill(1),
  };
  const layer = { kind: 'invariants', vectors, input, output: unscaled } as const;
  const network = networkOf(source, input, layer);
  const moments = new Moments(own + added);
  const stride = Math.ceil(source.starts.length / WINDOWS_FOR_SCALING);
  for (let i = 0; i < source.starts.length; i += stride)
    moments.add(network.run(windowAt(source, i)));
  const { mean, std } = moments.result();
  const least = vectors.flatMap(({ columns, up }) =>
    new Array<number>(up ? 3 : 1).fill(
      LEAST_SPREAD_SHARE * Math.max(...columns.map((c) => input.std[c])),
    ),
  );
  const output = {
    mean: mean.slice(own),
    std: least.map((floor, i) => Math.max(floor, std[own + i])),
  };
  return { ...layer, output };
}

/** The channels of each device with each other, and with the derived series where one device has few. */
function pairsOf(channels: readonly Channel[], series: number): number[][] {
  const positions = [...new Set(channels.map(({ position }) => position))];
  const groups = positions.map((position) =>
    [...Array(series).keys()]
      .filter((i) =>
        i < channels.length ? channels[i].position === position : positions.length === 1,
      )
      .slice(0, CORRELATED),
  );
  return groups.flatMap((group) => group.flatMap((a, i) => group.slice(i + 1).map((b) => [a, b])));
}

/** From 1 to the largest with which a kernel spans the window, in even ratios. */
function dilationsFor(time: number, count: number): number[] {
  const largest = Math.max(1, (time - 1) / (TAPS - 1));
  return Array.from({ length: count }, (_, i) =>
    Math.floor(largest ** (i / Math.max(1, count - 1)) + 1e-9),
  );
}

/** One kernel's outputs, in order of size, on the sum of the `chosen` series of a window. */
function sortedOutputs(
  window: Float32Array,
  time: number,
  chosen: readonly number[],
  peaks: readonly number[],
  dilation: number,
): Float32Array {
  const width = window.length / time;
  const sum = new Float32Array(time);
  for (const series of chosen) for (let t = 0; t < time; t++) sum[t] += window[t * width + series];
  const outputs = new Float32Array(time);
  for (let tap = 0; tap < TAPS; tap++) {
    const [weight, shift] = [
      Number(peaks.includes(tap)) - 1 / 3,
      (tap - (TAPS - 1) / 2) * dilation,
    ];
    for (let t = Math.max(0, -shift); t < Math.min(time, time - shift); t++)
      outputs[t] += weight * sum[t + shift];
  }
  return outputs.sort();
}

/** Each kernel reads a few series at random. Its biases are quantiles of its output on one random window. */
function drawKernels(
  dilations: readonly number[],
  [time, width]: readonly number[],
  drawWindow: () => Float32Array,
  random: Random,
): Map<string, Float32Array> {
  const series = new Float32Array(dilations.length * KERNELS * MOST_SERIES).fill(-1);
  const biases = new Float32Array(dilations.length * KERNELS * BIASES);
  const [allPeaks, order] = [peaksOfKernels(), [...Array(width).keys()]];
  for (let kernel = 0; kernel < dilations.length * KERNELS; kernel++) {
    const count = Math.floor((Math.min(width, MOST_SERIES) + 1) ** random.uniform());
    const chosen = random.shuffle(order).slice(0, count);
    series.set(chosen, kernel * MOST_SERIES);
    const dilation = dilations[Math.floor(kernel / KERNELS)];
    const outputs = sortedOutputs(drawWindow(), time, chosen, allPeaks[kernel % KERNELS], dilation);
    for (let i = 0; i < BIASES; i++) {
      const rank = ((i + random.uniform()) / BIASES) * (time - 1);
      const below = Math.floor(rank);
      biases[kernel * BIASES + i] =
        outputs[below] + (rank - below) * (outputs[below + 1] - outputs[below]);
    }
  }
  return new Map([
    ['rocket.series', series],
    ['rocket.biases', biases],
  ]);
}

/** From a scaled window to a plain vector: the summary first, and then MiniRocket's features. */
export function featuresFor(
  source: WindowSource,
  scaling: Scaling,
  options: FeatureOptions,
  seed: number,
): WeightedGraph {
  const { length: time, channels } = source;
  const invariants = invariantsFor(source, scaling, options.derived);
  const width = channels.length + (invariants ? countInvariants(invariants.vectors) : 0);
  const inputs = [invariants ? 'invariants' : INPUT];
  const parts: Layer[] = [];
  let weights = new Map<string, Float32Array>();
  if (options.summary)
    parts.push({ kind: 'summary', name: 'summary', inputs, pairs: pairsOf(channels, width) });
  if (options.dilations > 0) {
    const spaced = dilationsFor(time, options.dilations);
    const dilations = options.distinct ? [...new Set(spaced)] : spaced;
    const [random, network] = [
      createRandom(seed, 'rocket'),
      networkOf(source, scaling, invariants),
    ];
    const drawWindow = (): Float32Array =>
      network.run(windowAt(source, random.integer(source.starts.length)));
    weights = drawKernels(dilations, [time, width], drawWindow, random);
    parts.push({ kind: 'rocket', name: 'rocket', inputs, dilations });
  }
  const layers: Layer[] = [
    ...(invariants ? [{ ...invariants, name: 'invariants' }] : []),
    ...parts,
  ];
  if (parts.length > 1)
    layers.push({ kind: 'concat', name: 'joined', inputs: parts.map(({ name }) => name) });
  return { graph: { input: [1, time, channels.length], layers }, weights };
}
