/**
 * Teaches a finished classifier a few more windows, without changing any of its weights. New layers place
 * a window among the new ones, and add to the logits a correction that fades with distance from them.
 * Whatever is unlike the new windows is therefore answered as before.
 */
import { parseAugment } from '../augment/parse.js';
import { joinArrays } from '../data/rows.js';
import { selectWindows, windowsByClass, type WindowSet } from '../data/window-set.js';
import { nested } from '../model/assemble.js';
import type { ModelFile } from '../model/file.js';
import { outputOf, type Layer } from '../model/graph.js';
import { BIASES, KERNELS } from '../model/layers/rocket.js';
import type { WeightedGraph } from '../model/simplify.js';
import { Network } from '../runtime/network.js';
import { createRandom } from '../signal/random.js';
import { clusterByClass, meanOf, standardised } from './clusters.js';
import { fitDiscriminant, project } from './discriminant.js';
import { drawEvenly, examplesOf } from './examples.js';
import { fitLogistic, softmax, type Case } from './logistic.js';
import { compactFeatures } from './novelty.js';
import type { Solver } from './solver.js';

/** Every correction of a model reads the features that its first one added under this prefix. */
const FEATURES = 'adapted/';

const MOST_WINDOWS = 1000;
/** A window that stands for n of its class weighs n to this power, so that rest does not drown the others. */
const WEIGHT_POWER = 0.5;
/** Each window has a copy, and few windows have more, up to about this many rows. */
const ROWS = 1000;
const MOST_COPIES = 20;
/** How one wearer differs from one day to the next. */
const VARIATION = 'resample(minSpeed=0.85,maxSpeed=1.15),rotate(maxDegrees=15),scale(sigma=0.05)';

/**
 * These make other movements of the wearer's windows. They stand in for the first training data: on
 * them the model must go on saying what it said.
 */
const DISTORTIONS = [
  'rotate()',
  'reverse(),rotate(maxDegrees=90)',
  'permute(),rotate(maxDegrees=90)',
  'shuffleChannels()',
];
const ANCHORS_EACH = 150;
/** The weight of all the anchors, as so many labelled windows. */
const ANCHOR_WEIGHT = 100;
const ANCHOR_CLUSTERS = 8;

const CLUSTERS = 20;
const CLUSTERS_IN_CLASS = 4;
const CENTRES = 128;
const SHRINKAGE = 1;
/** The mean squared distance between two rows that comes from their features, and from their logits. */
const FEATURE_SPAN = 2;
const LOGIT_SPAN = 1;
const PENALTY = 0.03;
/** Far from its windows, a new class's logit is this far below the mean of the others. */
const NEW_CLASS_MARGIN = 2;

interface Row {
  features: Float32Array;
  /** What the model says now. */
  logits: Float32Array;
  /** Absent in an anchor. */
  label?: number;
  weight: number;
}

function matrix(
  rows: number,
  columns: number,
  at: (row: number, column: number) => number,
): Float32Array {
  return new Float32Array(rows * columns).map((_, i) => at(Math.floor(i / columns), i % columns));
}

function extended(
  base: WeightedGraph,
  layers: Layer[],
  weights: Iterable<[string, Float32Array]> = [],
): WeightedGraph {
  return {
    graph: { input: base.graph.input, layers: [...base.graph.layers, ...layers] },
    weights: new Map([...base.weights, ...weights]),
  };
}

function attached(
  base: WeightedGraph,
  part: WeightedGraph,
  prefix: string,
  input?: string,
): WeightedGraph {
  const weights = [...part.weights].map(([name, values]): [string, Float32Array] => [
    prefix + name,
    values,
  ]);
  return extended(base, nested(part.graph, prefix, input), weights);
}

/** A dense layer on several values side by side. */
function withDense(
  base: WeightedGraph,
  name: string,
  inputs: string[],
  kernel: Float32Array,
  bias: Float32Array,
): WeightedGraph {
  return extended(
    base,
    [
      { kind: 'concat', name: `${name}-inputs`, inputs },
      { kind: 'dense', name, units: bias.length },
    ],
    [
      [`${name}.kernel`, kernel],
      [`${name}.bias`, bias],
    ],
  );
}

/** The wearer's windows, varied copies of them, and anchors. `reader` gives features and then `known` logits. */
async function rowsOf(
  solver: Solver,
  reader: Network,
  known: number,
  windows: WindowSet,
  seed: number,
): Promise<Row[]> {
  const rows: Row[] = [];
  const add = async (
    set: WindowSet,
    spec: string | undefined,
    copy: number,
    rest: (label: number) => Pick<Row, 'label' | 'weight'>,
  ): Promise<void> => {
    const view = spec ? { augment: parseAugment(spec)!, seed, copy } : undefined;
    for (const { features, label } of await examplesOf(solver, reader, set, view))
      rows.push({
        features: features.subarray(0, -known),
        logits: features.subarray(-known),
        ...rest(label),
      });
  };
  const { indices, weights } = drawEvenly(windowsByClass(windows), MOST_WINDOWS, seed);
  const set = selectWindows(windows, indices);
  const views = Math.max(2, Math.min(MOST_COPIES, Math.round(ROWS / indices.length)));
  for (let copy = 0; copy < views; copy++)
    await add(set, copy > 0 ? VARIATION : undefined, copy, (label) => ({
      label,
      weight: weights[label] ** WEIGHT_POWER / views,
    }));
  const spread = Array.from({ length: ANCHORS_EACH }, (_, i) =>
    Math.floor((i * indices.length) / ANCHORS_EACH),
  );
  const weight = ANCHOR_WEIGHT / (DISTORTIONS.length * ANCHORS_EACH);
  for (const [index, spec] of DISTORTIONS.entries())
    await add(selectWindows(set, spread), spec, views + index, () => ({ weight }));
  return rows;
}

/** A projection that keeps apart the clusters of the wearer's classes, and those of the anchors. */
function fitProjection(solver: Solver, rows: readonly Row[], seed: number): Promise<WeightedGraph> {
  const statistics = standardised(
    rows.map(({ features }) => features.subarray(0, -KERNELS * BIASES)),
  );
  const labels = rows.flatMap(({ label }) => label ?? []);
  const options = { fewest: 20, random: createRandom(seed, 'clusters') };
  const own = clusterByClass(statistics.slice(0, labels.length), labels, {
    ...options,
    count: Math.min(CLUSTERS, CLUSTERS_IN_CLASS * new Set(labels).size),
  });
  const anchors = statistics.slice(labels.length);
  const others = clusterByClass(
    anchors,
    anchors.map(() => 0),
    { ...options, count: ANCHOR_CLUSTERS },
  );
  const groups = [...own.clusterOf, ...others.clusterOf.map((cluster) => -1 - cluster)];
  return fitDiscriminant(
    solver,
    rows.map(({ features }) => features),
    groups,
    SHRINKAGE,
  );
}

/** What to multiply the rows by, so that the mean squared distance between two of them is `span`. */
function gainFor(rows: readonly Float32Array[], span: number): number {
  const mean = meanOf(rows);
  let squares = 0;
  for (const row of rows) for (let i = 0; i < mean.length; i++) squares += (row[i] - mean[i]) ** 2;
  return squares > 0 ? Math.sqrt((span * rows.length) / (2 * squares)) : 0;
}

/** `windows` are filtered and labelled. Their classes are the model's, and then any new ones. */
export async function withCorrection(
  solver: Solver,
  model: ModelFile,
  windows: WindowSet,
  seed: number,
): Promise<WeightedGraph> {
  const { scaling } = model.preprocessing;
  const [known, classes] = [model.classes.length, windows.classes.length];
  const logits = outputOf(model.graph);
  const earlier = model.graph.layers.filter(({ kind }) => kind === 'radial').length;
  const prefix = `correction${earlier + 1}/`;
  let built =
    earlier > 0 ? model : attached(model, compactFeatures(windows, scaling, seed), FEATURES);
  const features = built.graph.layers.findLast(({ name }) => name.startsWith(FEATURES))!.name;
  const reader = extended(built, [
    { kind: 'concat', name: `${prefix}both`, inputs: [features, logits] },
  ]);
  const rows = await rowsOf(solver, new Network(reader, scaling), known, windows, seed);

  const projection = await fitProjection(solver, rows, seed);
  const projected = project(
    projection,
    rows.map((row) => row.features),
  );
  const centred = rows.map((row) => {
    const mean = row.logits.reduce((sum, logit) => sum + logit) / known;
    return { mean, logits: row.logits.map((logit) => logit - mean) };
  });
  const gains = [
    gainFor(projected, FEATURE_SPAN),
    gainFor(
      centred.map((row) => row.logits),
      LOGIT_SPAN,
    ),
  ];
  const size = projected[0].length;
  const places = rows.map((_, i) =>
    joinArrays([
      projected[i].map((value) => gains[0] * value),
      centred[i].logits.map((value) => gains[1] * value),
    ]),
  );
  const placing = matrix(size + known, size + known, (from, to) =>
    from < size || to < size
      ? gains[0] * Number(from === to)
      : gains[1] * (Number(from === to) - 1 / known),
  );

  const labels = rows.flatMap(({ label }) => label ?? []);
  const { centres } = clusterByClass(places.slice(0, labels.length), labels, {
    count: CENTRES,
    fewest: 2,
    random: createRandom(seed, 'centres'),
  });
  const radial = extended(
    { graph: { input: [1, 1, size + known], layers: [] }, weights: new Map() },
    [{ kind: 'radial', name: 'nearness', units: centres.length }],
    [['nearness.centres', joinArrays(centres)]],
  );
  const cases = project(radial, places).map((basis, i): Case => {
    const { label, weight } = rows[i];
    const all = new Float32Array(classes).fill(-NEW_CLASS_MARGIN);
    all.set(centred[i].logits);
    const target =
      label === undefined ? softmax(all.slice()) : all.map((_, other) => Number(other === label));
    return { basis, logits: all, target, weight };
  });
  const correction = await fitLogistic(solver, cases, project(radial, centres), PENALTY);

  built = attached(built, projection, prefix, features);
  built = withDense(
    built,
    `${prefix}place`,
    [outputOf(built.graph), logits],
    placing,
    new Float32Array(size + known),
  );
  built = attached(built, radial, prefix, outputOf(built.graph));
  const passing = matrix(known, classes, (from, to) =>
    to < known ? Number(from === to) : 1 / known,
  );
  const bias = new Float32Array(classes).fill(-NEW_CLASS_MARGIN, known);
  return withDense(
    built,
    `${prefix}logits`,
    [logits, outputOf(built.graph)],
    joinArrays([passing, correction]),
    bias,
  );
}
