// Writes a folder to try imukit on: eight simulated people, as a phone app would have recorded them.
//
//   node examples/simulate-phones.js recordings     # recordings/ann/walk/Accelerometer.csv, ...
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulateDataset } from 'imukit';

const PEOPLE = ['ann', 'ben', 'cai', 'dev', 'eva', 'fay', 'gus', 'hal'];
const SENSORS = [
  { file: 'Accelerometer.csv', name: 'Acceleration', unit: 'm/s^2', firstChannel: 0 },
  { file: 'Gyroscope.csv', name: 'Gyroscope', unit: 'rad/s', firstChannel: 3 },
];

const [root = 'recordings'] = process.argv.slice(2);
if (!mkdirSync(root, { recursive: true })) {
  console.error(`${root} exists already. Name a new folder.`);
  process.exit(2);
}

const { channels, classes, rateHz, recordings } = simulateDataset({ subjects: PEOPLE.length });
recordings.forEach(({ samples, labels }, person) => {
  classes.forEach((activity, label) => {
    const folder = join(root, PEOPLE[person], activity);
    const rows = [...labels.keys()].filter((row) => labels[row] === label);
    mkdirSync(folder, { recursive: true });
    for (const { file, name, unit, firstChannel } of SENSORS) {
      const header = ['Time (s)', ...['x', 'y', 'z'].map((axis) => `${name} ${axis} (${unit})`)];
      const lines = rows.map((row, index) => {
        const at = row * channels.length + firstChannel;
        return [index / rateHz, ...samples.subarray(at, at + 3)].map((value) => value.toFixed(4));
      });
      writeFileSync(join(folder, file), `${[header, ...lines].join('\n')}\n`);
    }
  });
});
console.log(`Wrote ${PEOPLE.length} simulated people to ${root}.`);
