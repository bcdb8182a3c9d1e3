/** A linear classifier, by least squares against one-hot labels with a penalty on its weights. */
import { Moments } from '../data/scaling.js';
import { BATCH_NORM_EPSILON, type Layer } from '../model/graph.js';
import type { WeightedGraph } from '../model/simplify.js';
import { GRAM_BLOCK } from '../wasm/generated/blocks.js';
import { classWeights, type Example } from './examples.js';
import type { Solver } from './solver.js';

export interface RidgeOptions {
  classes: number;
  balance: number;
  /** On the squared weights of standardised features. */
  penalty: number;
  /** What a standardised feature is multiplied by. A larger gain is penalised less. */
  gainOf: (feature: number) => number;
}

/** Examples that join the Gram matrix at once. */
const DEPTH = 256;
/** Enough examples to standardise by. */
const MOST_FOR_SCALING = 1000;
/** Keeps a feature that is nearly constant from being magnified. */
const SPREAD_FLOOR = 1e-3;
/** The feature that stands for the bias. It is large, so that the penalty hardly touches its weight. */
const CONSTANT = 10;

/** The upper triangle of the Gram matrix of rows `[features, constant, one-hot label]`. */
async function accumulate(
  solver: Solver,
  gram: number,
  width: number,
  examples: readonly Example[],
  [mean, scale]: readonly Float32Array[],
  weights: readonly number[],
): Promise<void> {
  const { kernels } = solver;
  const count = mean.length;
  const [block, packed] = [solver.allocate(DEPTH * width), solver.allocate(DEPTH * width)];
  const [means, scales, zeros] = [solver.store(mean), solver.store(scale), solver.allocate(count)];
  for (let first = 0; first < examples.length; first += DEPTH) {
    const some = examples.slice(first, first + DEPTH);
    const rows = solver.floats(block, DEPTH * width);
    some.forEach(({ features, label, weight }, i) => {
      const row = block + 4 * i * width;
      rows.set(features, i * width);
      kernels.normalize(row, row, means, scales, zeros, 1, count, 0);
      rows.fill(0, i * width + count, (i + 1) * width);
      rows[i * width + count] = CONSTANT;
      rows[i * width + count + 1 + label] = 1;
      kernels.scaleRow(row, row, Math.sqrt(weight * weights[label]), width);
    });
    kernels.pack(packed, block, width, some.length, width);
    const values = [gram, width, packed, packed, some.length, width];
    solver.run('addProducts', Math.ceil(width / GRAM_BLOCK), 0, values);
    await solver.pause();
  }
}

/** Cholesky's method on the first `size` rows, a block at a time. The columns beyond them are carried along. */
function factor(solver: Solver, gram: number, width: number, size: number): void {
  const { kernels } = solver;
  const [rows, negated] = [0, 1].map(() => solver.allocate(GRAM_BLOCK * width));
  for (let first = 0; first < size; first += GRAM_BLOCK) {
    const corner = gram + 4 * (first * width + first);
    kernels.factorRows(corner, width, Math.min(GRAM_BLOCK, size - first), width - first);
    if (first + GRAM_BLOCK >= size) return;
    const rest = width - first - GRAM_BLOCK;
    kernels.pack(rows, corner + 4 * GRAM_BLOCK, width, GRAM_BLOCK, rest);
    kernels.scaleRow(negated, rows, -1, GRAM_BLOCK * rest);
    const below = corner + 4 * GRAM_BLOCK * (width + 1);
    const values = [below, width, rows, negated, GRAM_BLOCK, rest];
    solver.run('addProducts', Math.ceil(rest / GRAM_BLOCK), 0, values);
  }
}

function standardisation(examples: readonly Example[], { gainOf }: RidgeOptions): Float32Array[] {
  const moments = new Moments(examples[0].features.length);
  const stride = Math.ceil(examples.length / MOST_FOR_SCALING);
  for (let i = 0; i < examples.length; i += stride) moments.add(examples[i].features);
  const { mean, std } = moments.result();
  return [
    Float32Array.from(mean),
    Float32Array.from(std, (spread, feature) => gainOf(feature) / (spread + SPREAD_FLOOR)),
  ];
}

/** From a plain vector to a score for each class: about 1 for the right one, and 0 for the others. */
export function fitRidge(
  solver: Solver,
  examples: readonly Example[],
  options: RidgeOptions,
): Promise<WeightedGraph> {
  const { classes, balance, penalty } = options;
  const [mean, scale] = standardisation(examples, options);
  const count = mean.length;
  const size = count + 1;
  // An odd number of cache lines, so that a column does not fall into one set of the cache.
  const width = 16 * (Math.ceil((size + classes) / 16) | 1);
  return solver.scope(async () => {
    const gram = solver.allocate(width * width);
    const weights = classWeights(examples, classes, balance);
    await accumulate(solver, gram, width, examples, [mean, scale], weights);
    const sums = solver.floats(gram, width * width);
    // Float32 loses about a millionth of the trace, and the penalty must outweigh that.
    let trace = 0;
    for (let i = 0; i < size; i++) trace += sums[i * (width + 1)];
    for (let i = 0; i < size; i++) sums[i * (width + 1)] += Math.max(penalty, 1e-6 * trace);
    factor(solver, gram, width, size);
    solver.kernels.substituteBack(gram, width, size, classes);

    const solved = solver.floats(gram, width * width);
    const rowOf = (i: number): Float32Array =>
      solved.subarray(i * width + size, i * width + size + classes);
    const kernel = new Float32Array(count * classes);
    for (let i = 0; i < count; i++) kernel.set(rowOf(i), i * classes);
    const layers: Layer[] = [
      { kind: 'batchNorm', name: 'standardise' },
      { kind: 'dense', name: 'linear', units: classes },
    ];
    return {
      graph: { input: [1, 1, count], layers },
      weights: new Map([
        ['standardise.mean', mean],
        ['standardise.variance', new Float32Array(count).fill(1 - BATCH_NORM_EPSILON)],
        ['standardise.gamma', scale],
        ['standardise.beta', new Float32Array(count)],
        ['linear.kernel', kernel],
        ['linear.bias', Float32Array.from(rowOf(count), (weight) => CONSTANT * weight)],
      ]),
    };
  });
}
