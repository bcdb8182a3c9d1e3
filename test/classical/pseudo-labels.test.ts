import { parseAugment, simulateDataset } from 'imukit';
import { cutWindows } from 'imukit/io';
import { expect, test } from 'vitest';
import { Learner } from '../../dist/classical/learner.js';
import { pseudoLabels } from '../../dist/classical/pseudo-labels.js';
import { HYBRID_AUGMENT, recipeOf } from '../../dist/classical/recipes.js';
import { Solver } from '../../dist/classical/solver.js';
import { smoothOverTime } from '../../dist/classical/hmm.js';
import { keepLabels } from '../../dist/data/protocols.js';
import { fitScaling } from '../../dist/data/scaling.js';
import { filterWindows, labelledWindows } from '../../dist/data/window-set.js';
import { expectClose, noise } from '../support/numbers.js';

test('the forward-backward algorithm agrees with a sum over every path', () => {
  const [stay, linked] = [
    [0.9, 0.3, 0.6],
    [false, true, true, false, true],
  ];
  const evidence = Float64Array.from(noise(15), (x) => 1.01 + x);
  const [sums, stays] = [new Float64Array(15), [0, 0, 0]];
  let total = 0;
  for (let code = 0; code < 3 ** 5; code++) {
    const path = linked.map((_, t) => Math.floor(code / 3 ** t) % 3);
    const step = (state, t) =>
      linked[t]
        ? (state === path[t - 1]) * stay[state] + (1 - stay[path[t - 1]]) / 3
        : 1 / (1 - stay[state]);
    const chance = path.reduce(
      (all, state, t) => all * step(state, t) * evidence[3 * t + state],
      1,
    );
    total += chance;
    path.forEach((state, t) => {
      sums[3 * t + state] += chance;
      if (linked[t] && state === path[t - 1])
        stays[state] += (chance * stay[state]) / step(state, t);
    });
  }
  const smoothed = smoothOverTime(evidence, { linked, stay });
  expectClose(
    smoothed.beliefs,
    sums.map((sum) => sum / total),
    1e-12,
  );
  expectClose(
    smoothed.stays,
    stays.map((sum) => sum / total),
    1e-12,
  );
});

test('it finds the boundaries in continuous recordings of people who skip activities', async () => {
  const all = cutWindows(simulateDataset({ subjects: 4, seconds: 14 }), { window: 64 });
  const truth = filterWindows(all, (i) => all.labels[i] !== all.recordingOf[i] % 5);
  const training = keepLabels(truth, { perClass: 3, seed: 1 });
  const settings = {
    recipe: recipeOf('hybrid', { examples: 800 }),
    scaling: fitScaling(training),
    augment: parseAugment(HYBRID_AUGMENT),
    seed: 1,
  };
  const labels = await Solver.use({ threads: 1 }, (solver) =>
    pseudoLabels(new Learner(solver, training, settings), training, labelledWindows(training), {
      rounds: 2,
      evenness: 0,
      seed: 1,
    }),
  );
  expect(labels.filter((label, i) => label === truth.labels[i]).length).toBeGreaterThan(
    0.9 * labels.length,
  );
  expect(training.labels.every((label, i) => label < 0 || label === labels[i])).toBe(true);
});
