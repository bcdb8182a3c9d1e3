/**
 * Penalised linear discriminant analysis, by way of ridge regression (Hastie, Buja and Tibshirani's optimal
 * scoring): a projection that keeps groups apart, and in which each group spreads by about 1 in every direction.
 */
import type { WeightedGraph } from '../model/simplify.js';
import { Network } from '../runtime/network.js';
import { addOuterProduct, cholesky, solveLower } from './cholesky.js';
import { meanOf } from './clusters.js';
import { fitRidge } from './ridge.js';
import type { Solver } from './solver.js';

/** The scores add up to 1, so their covariance is singular without this. */
const JITTER = 1e-5;

/** What a graph on plain vectors gives for each row. */
export function project(graph: WeightedGraph, rows: readonly Float32Array[]): Float32Array[] {
  const zeros = new Array<number>(graph.graph.input[2]).fill(0);
  const network = new Network(graph, { mean: zeros, std: zeros.map(() => 1) });
  return rows.map((row) => network.run(row).slice());
}

/** `shrinkage` is added to the variance of each standardised feature within the groups. */
export async function fitDiscriminant(
  solver: Solver,
  rows: readonly Float32Array[],
  groupOf: readonly number[],
  shrinkage: number,
): Promise<WeightedGraph> {
  const groups = [...new Set(groupOf)];
  const size = groups.length;
  const labels = groupOf.map((group) => groups.indexOf(group));
  const ridge = await fitRidge(
    solver,
    rows.map((features, i) => ({ features, label: labels[i], weight: 1, copy: 0 })),
    { classes: size, balance: 0, penalty: shrinkage * rows.length, gainOf: () => 1 },
  );
  const scores = project(ridge, rows);
  const means = groups.map((_, label) => meanOf(scores.filter((_, i) => labels[i] === label)));
  const kernel = ridge.weights.get('linear.kernel')!;
  const kernelRows = Array.from(rows[0], (_, i) => kernel.subarray(i * size, (i + 1) * size));

  const within = groups.map((_, i) => new Float64Array(i + 1).fill(JITTER, i));
  scores.forEach((score, i) => {
    const mean = means[labels[i]];
    for (let j = 0; j < size; j++) score[j] -= mean[j];
    addOuterProduct(within, score, 1 / rows.length);
  });
  for (const row of kernelRows) addOuterProduct(within, row, shrinkage);
  const lower = cholesky(within);
  for (const row of kernelRows) row.set(solveLower(lower, row));
  // Distances do not depend on the bias.
  ridge.weights.get('linear.bias')!.fill(0);
  return ridge;
}
