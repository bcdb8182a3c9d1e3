import { simulateDataset } from 'imukit';
import { createRandom } from '../../dist/signal/random.js';

export const RATE = 20;
const CHANNELS = simulateDataset({ subjects: 1, seconds: 1 }).channels.slice(0, 3);

/** A model with no network trains in a moment. */
export const QUICK = {
  model: 'hybrid',
  modelOptions: { network: 0, examples: 300 },
  threads: 1,
  workers: 0,
  testSubjects: ['3'],
};

/** Each is acceleration at a phase from 0 to 1 and a time in seconds. */
const MOVES = {
  rest: () => [0, 0, 0],
  walk: (_, t) => [Math.sin(6 * t), 0, 2 * Math.sin(12 * t)],
  fall: (p) => [15 * Math.sin(Math.PI * p), 0, -12 * Math.sin(3 * Math.PI * p)],
  punch: (p) => [8 * Math.sin(2 * Math.PI * p), 0, 0],
  wave: (p) => [0, 6 * Math.sin(4 * Math.PI * p), 0],
};

/** `parts` are `[move, seconds]`. A move that is not among the classes is unlabelled. */
export function recordingOf(name, subject, classes, parts) {
  const random = createRandom(name, subject);
  const [samples, labels] = [[], []];
  for (const [move, seconds] of parts) {
    const rows = Math.round(seconds * RATE);
    for (let row = 0; row < rows; row++) {
      const [x, y, z] = MOVES[move](row / rows, row / RATE);
      samples.push(...[x, y, z + 9.81].map((value) => value + 0.1 * random.normal()));
      labels.push(classes.indexOf(move));
    }
  }
  return {
    ...{ name, subject, rateHz: RATE },
    samples: Float32Array.from(samples),
    labels: Int32Array.from(labels),
  };
}

export function datasetOf(classes, recordings) {
  return { channels: CHANNELS, classes, rateHz: RATE, recordings, notices: [] };
}

/** Three people who each walk, fall and rest six times. `fallSeconds` is given the person. */
export function fallsData(
  classes = ['fall', 'rest', 'walk'],
  fallSeconds: (subject: string) => number = () => 0.8,
) {
  const recordings = ['1', '2', '3'].map((subject) => {
    const parts = Array.from({ length: 6 }, (_, i) => [
      ['walk', 8 + i / 3],
      ['fall', fallSeconds(subject)],
      ['rest', 6],
    ]);
    return recordingOf(`day ${subject}`, subject, classes, parts.flat());
  });
  return datasetOf(classes, recordings);
}

/** Three people with six takes of each gesture, from 0.7 to 1.2 s long. */
export function gesturesData() {
  const classes = ['punch', 'wave'];
  const recordings = ['1', '2', '3'].flatMap((subject) =>
    Array.from({ length: 12 }, (_, i) =>
      recordingOf(`take ${subject}-${i}`, subject, classes, [
        [classes[i % 2], 0.7 + 0.1 * (i >> 1)],
      ]),
    ),
  );
  return datasetOf(classes, recordings);
}
