// The float64 solvers behind the novelty score and adapting, against what defines their answers.
import { expect, test } from 'vitest';
import { fitDiscriminant, project } from '../../dist/classical/discriminant.js';
import { fitLogistic } from '../../dist/adapt/logistic.js';
import { Solver } from '../../dist/classical/solver.js';
import { noise } from '../support/numbers.js';

const sum = (values) => [...values].reduce((total, value) => total + value, 0);
const solved = (work) => Solver.use({ threads: 1 }, work);

test('the discriminant gives two groups their Mahalanobis distance', async () => {
  // Each group has the covariance [[2.5, 1.5], [1.5, 2.5]], and their means differ by [4, 0].
  const spread = [
    [2, 2],
    [-2, -2],
    [1, -1],
    [-1, 1],
  ];
  const rows = [0, 4].flatMap((shift) => spread.map(([x, y]) => Float32Array.of(x + shift, y)));
  const groups = rows.map((_, index) => index >> 2);
  const projection = await solved((solver) => fitDiscriminant(solver, rows, groups, 1e-5));
  const [a, b] = project(projection, [Float32Array.of(0, 0), Float32Array.of(4, 0)]);
  expect(sum(a.map((value, i) => (value - b[i]) ** 2))).toBeCloseTo((16 * 2.5) / 4, 1);
});

test('no small change to the logistic weights lowers the penalised loss', async () => {
  const [centres, classes, penalty] = [[-1, 0, 1], 3, 0.5];
  const basisAt = (x) => Float32Array.from(centres, (centre) => Math.exp(-((x - centre) ** 2)));
  const cases = Array.from(noise(20, 1), (x, index) => ({
    basis: basisAt(x),
    logits: noise(classes, index + 2),
    target: Float32Array.from([x < 0, x >= 0 && index % 2, x >= 0 && !(index % 2)], Number),
    weight: 1 + (index % 3),
  }));
  const lossOf = (weights) => {
    const added = (basis, label) =>
      sum([...basis].map((value, i) => value * weights[i * classes + label]));
    const entropies = cases.map(({ basis, logits, target, weight }) => {
      const all = [...logits].map((logit, label) => logit + added(basis, label));
      return weight * (Math.log(sum(all.map(Math.exp))) - all[target.indexOf(1)]);
    });
    const norm = sum(
      [...weights].map(
        (value, at) => value * added(basisAt(centres[Math.floor(at / classes)]), at % classes),
      ),
    );
    return sum(entropies) + (penalty * norm) / 2;
  };
  const best = [
    ...(await solved((solver) => fitLogistic(solver, cases, centres.map(basisAt), penalty))),
  ];
  for (const at of best.keys())
    for (const step of [-0.02, 0.02])
      expect(lossOf(best.with(at, best[at] + step))).toBeGreaterThan(lossOf(best));
});
