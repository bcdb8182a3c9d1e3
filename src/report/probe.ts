/** What a report learns by running the model again, on the runtime that a device would use. */
import { UMAP } from 'umap-js';
import { selectWindows, type WindowSet } from '../data/window-set.js';
import { likeliestClasses } from '../evaluate/score.js';
import { CLASSIFIER } from '../model/assemble.js';
import { countFlops } from '../model/cost.js';
import type { ModelFile } from '../model/file.js';
import { Network } from '../runtime/network.js';
import { triadsOf } from '../signal/channels.js';
import { createRandom } from '../signal/random.js';
import { median } from '../signal/rate.js';
import { windowAt, windowsIn } from '../signal/windows.js';
import type { Series } from './plots.js';

const DEGREES = [15, 30, 45, 90, 135, 180];
const AXES = ['x', 'y', 'z'];

/** About half a second of one core. A larger network is probed on fewer windows. */
const FLOPS_FOR_A_PROBE = 1.2e10;
const LEAST_WINDOWS = 40;
const MOST_ROTATED = 128;
const MOST_MAPPED = 400;

/** UMAP's usual neighbourhood. With no more windows than this there is no map. */
const NEIGHBOURS = 15;
const MAP_EPOCHS = 100;

const TIMED_MS = 60;

function sampleOf(set: WindowSet, { graph }: ModelFile, passes: number, most: number): WindowSet {
  const affordable = Math.floor(FLOPS_FOR_A_PROBE / passes / countFlops(graph));
  const indices = [...set.starts.keys()];
  createRandom('report').shuffle(indices);
  return selectWindows(set, indices.slice(0, Math.min(most, Math.max(LEAST_WINDOWS, affordable))));
}

/** The median time for one window, on one core. */
export function latencyMs(model: ModelFile, set: WindowSet): number {
  const network = new Network(model, model.preprocessing.scaling);
  const window = windowAt(set, 0);
  const times: number[] = [];
  const until = performance.now() + TIMED_MS;
  while (times.length < 5 || performance.now() < until) {
    const began = performance.now();
    network.run(window);
    times.push(performance.now() - began);
  }
  return median(times);
}

/** A copy of a window, with every vector rotated by the angle about the axis 0, 1 or 2. */
export function rotated(
  window: Float32Array,
  channels: WindowSet['channels'],
  axis: number,
  degrees: number,
): Float32Array {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const result = window.slice();
  for (const { columns } of triadsOf(channels)) {
    const [u, v] = [columns[(axis + 1) % 3], columns[(axis + 2) % 3]];
    for (let row = 0; row < window.length; row += channels.length) {
      result[row + u] = cos * window[row + u] - sin * window[row + v];
      result[row + v] = sin * window[row + u] + cos * window[row + v];
    }
  }
  return result;
}

/** Percent right against degrees, for each axis. Every other window is rotated the other way. */
export function accuracyRotated(
  model: ModelFile,
  labelled: WindowSet,
): { series: Series[]; windows: number } | undefined {
  if (triadsOf(labelled.channels).length === 0) return undefined;
  const set = sampleOf(labelled, model, AXES.length * DEGREES.length, MOST_ROTATED);
  const windows = windowsIn(set);
  const network = new Network(model, model.preprocessing.scaling);
  const accuracy = (axis: number, degrees: number): number => {
    const right = windows.filter((window, index) => {
      const logits = network.run(rotated(window, set.channels, axis, degrees * (-1) ** index));
      const [label] = likeliestClasses(logits, model.classes.length);
      return model.classes[label] === set.classes[set.labels[index]];
    });
    return (100 * right.length) / windows.length;
  };
  const upright = [0, accuracy(0, 0)];
  const series = AXES.map((name, axis) => ({
    name: `about ${name}`,
    points: [upright, ...DEGREES.map((degrees) => [degrees, accuracy(axis, degrees)])],
  }));
  return { series, windows: windows.length };
}

/** Exact neighbours, which for so few points are found sooner than UMAP's approximate ones. */
function neighboursOf(points: readonly Float32Array[]): [number[][], number[][]] {
  const distances = points.map(() => new Float64Array(points.length));
  points.forEach((a, i) => {
    for (let j = 0; j < i; j++) {
      const b = points[j];
      let sum = 0;
      for (let k = 0; k < a.length; k++) sum += (a[k] - b[k]) * (a[k] - b[k]);
      distances[i][j] = distances[j][i] = Math.sqrt(sum);
    }
  });
  const nearest = distances.map((row) => {
    const reach = row.slice().sort()[NEIGHBOURS - 1];
    const within = [...row.keys()].filter((j) => row[j] <= reach);
    return within.sort((j, k) => row[j] - row[k]).slice(0, NEIGHBOURS);
  });
  return [nearest, nearest.map((row, i) => row.map((j) => distances[i][j]))];
}

/** What the classifier is given, or what an encoder gives, laid out in a plane. A series for each class. */
export function embeddingMap(model: ModelFile, all: WindowSet): Series[] | undefined {
  if (all.starts.length <= NEIGHBOURS) return undefined;
  const { input, layers } = model.graph;
  const graph = {
    input,
    layers: layers.at(-1)!.name === CLASSIFIER ? layers.slice(0, -1) : layers,
  };
  const network = new Network({ graph, weights: model.weights }, model.preprocessing.scaling);
  const set = sampleOf(all, model, 1, MOST_MAPPED);
  const features = windowsIn(set).map((window) => network.run(window).slice());

  const random = createRandom('map');
  const umap = new UMAP({
    nNeighbors: NEIGHBOURS,
    nEpochs: MAP_EPOCHS,
    // Wider than usual, so that the points of a cluster do not hide each other.
    minDist: 0.6,
    random: () => random.uniform(),
  });
  umap.setPrecomputedKNN(...neighboursOf(features));
  const points = umap.fit(features.map((row) => [...row]));
  return [...set.classes.keys(), -1]
    .map((label) => ({
      name: set.classes[label] || 'no label',
      points: points.filter((_, index) => set.labels[index] === label),
    }))
    .filter((series) => series.points.length > 0);
}
