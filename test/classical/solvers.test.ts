import fc from 'fast-check';
import { expect, test } from 'vitest';
import { classWeights, drawEvenly } from '../../dist/classical/examples.js';
import { fitForest } from '../../dist/classical/forest.js';
import { fitRidge } from '../../dist/classical/ridge.js';
import { Solver } from '../../dist/classical/solver.js';
import { Network } from '../../dist/runtime/network.js';
import { expectClose, noise } from '../support/numbers.js';
import ridge from './vectors/ridge.json';

const examplesOf = (rows, labels) =>
  rows.map((row, i) => ({
    features: Float32Array.from(row),
    label: labels[i],
    weight: 1,
    copy: 0,
  }));

function outputsOf(fitted, rows) {
  const width = rows[0].length;
  const network = new Network(fitted, { mean: Array(width).fill(0), std: Array(width).fill(1) });
  return rows.map((row) => [...network.run(Float32Array.from(row))]);
}

const best = (scores) => scores.indexOf(Math.max(...scores));
const RIDGE = { classes: 3, balance: 0.5, penalty: ridge.penalty, gainOf: () => 1 };
const FOREST = { classes: 3, balance: 1, trees: 40, splits: 1000, floor: 0.001, seed: 1 };
const grow = (rows, labels, options = {}, threads = 1) =>
  Solver.use({ threads }, (solver) =>
    fitForest(solver, examplesOf(rows, labels), {
      ...FOREST,
      features: rows[0].length,
      ...options,
    }),
  );

test("ridge regression gives scikit-learn's scores, and the same bits on two threads", async () => {
  const examples = examplesOf(ridge.x, ridge.labels);
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => Solver.use({ threads }, (solver) => fitRidge(solver, examples, RIDGE))),
  );
  expectClose(outputsOf(one, ridge.x.slice(0, 10)).flat(), ridge.scores.flat(), 1e-3);
  expect(two).toEqual(one);
});

test('ridge regression stays finite on constant and repeated features', async () => {
  const rows = ridge.x.map((row) => [5, ...Array(80).fill(row[0])]);
  const options = { ...RIDGE, penalty: 0 };
  const fitted = await Solver.use({ threads: 1 }, (solver) =>
    fitRidge(solver, examplesOf(rows, ridge.labels), options),
  );
  expect(outputsOf(fitted, rows).flat().every(Number.isFinite)).toBe(true);
});

test('every tree that is grown to its end has each distinct example right', async () => {
  const sizes = [fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 13 }), fc.nat(99)];
  const property = fc.asyncProperty(...sizes, async (count, width, seed) => {
    const rows = Array.from({ length: count }, (_, i) => noise(width, 100 * seed + i));
    const labels = [...noise(count, seed + 1e5)].map((x) => Math.floor(1.5 * (x + 1)));
    const outputs = outputsOf(await grow(rows, labels, { trees: 3 }), rows);
    outputs.forEach((row, i) => expect(row[labels[i]]).toBeCloseTo(Math.log(1.001), 5));
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('trees find a rule that no line can, within their limit of splits, on any number of threads', async () => {
  const rows = Array.from({ length: 900 }, (_, i) => noise(6, i));
  const labels = rows.map((row) => Number(row[1] * row[4] > 0));
  const train = [rows.slice(0, 700), labels, { splits: 60 }];
  const fitted = await grow(...train);
  const right = outputsOf(fitted, rows.slice(700)).filter(
    (row, i) => best(row) === labels[700 + i],
  );
  expect(right.length).toBeGreaterThan(180);
  expect(fitted.graph.layers[0].splits).toBeLessThanOrEqual(40 * 60);
  expect(await grow(...train, 2)).toEqual(fitted);
});

test('examples that are all alike give their commonest class', async () => {
  const rows = Array(5).fill([1, 2]);
  expect(best(outputsOf(await grow(rows, [2, 1, 1, 1, 0], { balance: 0 }), rows)[0])).toBe(1);
});

test('a sample keeps rare classes whole, and weighs the rest for what was left out', () => {
  const groups = [[0, 1], [], Array.from({ length: 40 }, (_, i) => 2 + i)];
  const { indices, weights } = drawEvenly(groups, 12, 0);
  expect([indices.length, indices.slice(0, 2), weights]).toEqual([12, [0, 1], [1, 1, 4]]);
  const examples = examplesOf(Array(5).fill([0]), [0, 2, 2, 2, 2]);
  expectClose(classWeights(examples, 3, 1), [2.5, 0, 0.625], 1e-9);
});
