// Does pre-training help when labels are few? Two methods on one network and the same folds of people,
// with the same labelled windows, so that the scores can be compared fold by fold.
//
//   node examples/compare-methods.js DATA [STEPS]
import { readData } from 'imukit/io';
import { crossValidate } from 'imukit/train';

const [path = 'recordings', steps = 300] = process.argv.slice(2);

const dataset = await readData(path);
for (const { message } of dataset.notices) console.error(message);

const length = { steps: Number(steps) };
const protocol = { model: 'cnn', folds: 3, seed: 1, labelsPerClass: 5, ...length };
const recipes = {
  supervised: { method: 'supervised' },
  simclr: { method: 'simclr', pretraining: length },
};

const percent = (share) => (100 * share).toFixed(1);
const results = {};
for (const [name, recipe] of Object.entries(recipes)) {
  results[name] = await crossValidate(dataset, { ...protocol, ...recipe });
  const { test, spread } = results[name];
  console.log(`${name}: macro F1 ${percent(test.macroF1)}% ± ${percent(spread.macroF1)}`);
}

results.supervised.runs.forEach(({ split, test }, fold) => {
  const gain = results.simclr.runs[fold].test.macroF1 - test.macroF1;
  console.log(
    `on ${split.test.subjects.join(', ')}: simclr - supervised = ${percent(gain)} points`,
  );
});
