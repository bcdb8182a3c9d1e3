import fc from 'fast-check';
import { simulateDataset } from 'imukit';
import {
  cutWindows,
  fitScaling,
  keepLabels,
  selectWindows,
  splitDataset,
  subjectFolds,
  subjectsOf,
} from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { adaptDataset } from '../../dist/data/adapt.js';
import { poolWindows } from '../../dist/train/pool.js';
import { splitBySubjectCounts, splitWindowsAtRandom } from '../../dist/data/protocols.js';
import { splitWindows } from '../../dist/data/split.js';
import { triad } from '../../dist/data/units.js';
import { gatherWindows } from '../../dist/signal/windows.js';
import { expectClose, noise } from '../support/numbers.js';
import { warningsOf } from '../support/recordings.js';

const PEOPLE = simulateDataset({ subjects: 10, seconds: 10 });
const SET = cutWindows(PEOPLE);
const ramp = (rows, from = 0) => Float32Array.from({ length: rows }, (_, row) => from + row);
/** One channel whose value is the row's number over all recordings. */
function numbered(labelRuns: number[][], more = {}) {
  let next = 0;
  const recordings = labelRuns.map((runs, index) => {
    const labels = Int32Array.from(runs.flatMap((rows, label) => Array(rows).fill(label)));
    return {
      name: `r${index}`,
      rateHz: 50,
      labels,
      samples: ramp(labels.length, (next += labels.length) - labels.length),
    };
  });
  return {
    channels: [{ name: 'n', sensor: 'other' as const }],
    classes: ['a', 'b', 'c'],
    rateHz: 50,
    recordings,
    notices: [],
    ...more,
  };
}
const perClass = ({ labels, classes }) =>
  classes.map((_, label) => labels.filter((one) => one === label).length);

describe('cutting', () => {
  test('windows stay within a recording, take labels by rule and know where their label ends', () => {
    const dataset = numbered([
      [7, 5],
      [0, 0, 6],
    ]);
    const set = cutWindows(dataset, { window: 4, hop: '60ms' });
    expect([[...set.starts], [...set.labels], [...set.limits], [...set.recordingOf]]).toEqual([
      [0, 3, 6, 12],
      [0, 0, 1, 2],
      [7, 7, 12, 18],
      [0, 0, 0, 1],
    ]);
    expect([...cutWindows(dataset, { window: 4, hop: 3, labelRule: 'pure' }).labels]).toEqual([
      0, 0, -1, 2,
    ]);
  });

  test('labels follow a change of rate, and a preset covers the same time', () => {
    const set = cutWindows(
      numbered([[100, 100]], { preset: { name: 'p', window: 50, hop: 50, rateHz: 50 } }),
      { rateHz: 25, labelRule: 'pure' },
    );
    expect([set.length, [...set.labels]]).toEqual([25, [0, 0, 1, 1]]);
  });

  test('channels go by name or by sensor', () => {
    expect(
      cutWindows(PEOPLE, { channels: ['gyro_z', 'ACC'] }).channels.map(({ name }) => name),
    ).toEqual(['gyro_z', 'acc_x', 'acc_y', 'acc_z']);
  });

  test.for([
    [{ window: 9999 }, /shorter than a window.*person 1, has 2500/],
    [{ window: '2.5' }, /--window 2.5 is no length/],
    [{ channels: ['mag'] }, /lacks. It has acc_x\/y\/z, gyro_x\/y\/z/],
    [{ testSubjects: ['11'] }, /--test-subjects names 11/],
  ] as const)('%j is refused', ([options, message]) =>
    expect(() => cutWindows(PEOPLE, options)).toThrow(message),
  );

  test('scaling counts each covered row once, and no others', () => {
    const set = selectWindows(cutWindows(numbered([[100]]), { window: 4, hop: 2 }), [1, 0]);
    expect(fitScaling(set)).toEqual({ mean: [2.5], std: [expect.closeTo(Math.sqrt(35 / 12))] });
    expect(fitScaling({ ...set, samples: new Float32Array(100).fill(9.8) }).std).toEqual([1]);
  });
});

describe('splitting', () => {
  test('no subject is on two sides, and the seed chooses them', () => {
    const sides = (seed) =>
      Object.values(splitDataset(PEOPLE, { seed })).slice(0, 3).map(subjectsOf);
    expect(sides(1).map(({ length }) => length)).toEqual([7, 1, 2]);
    expect(new Set(sides(1).flat()).size).toBe(10);
    expect([sides(1), sides(1)]).not.toEqual([sides(1), sides(2)]);
    expect(splitWindows(SET, { validationSubjects: [] }).validation.starts).toHaveLength(0);
  });

  test("nothing on the training side depends on the test subjects' samples, length or rate", () => {
    const held = subjectsOf(splitDataset(PEOPLE).test);
    const recordings = PEOPLE.recordings.map((one) =>
      held.includes(one.subject)
        ? { ...one, rateHz: 10, samples: noise(6 * 2400), labels: one.labels.slice(0, 2400) }
        : one,
    );
    const [before, after] = [PEOPLE, { ...PEOPLE, rateHz: 10, recordings }].map((dataset) => {
      const { train, validation } = splitDataset(dataset);
      const reach = train.limits.map((limit, index) => limit - train.starts[index]);
      return [
        Buffer.from(gatherWindows(train).data.buffer).toString('base64'),
        train.labels,
        reach,
        fitScaling(train),
        subjectsOf(validation),
      ];
    });
    expect(after).toEqual(before);
  });

  test('with no subjects, the sides share no sample and every class is trained', () => {
    const runs = fc.array(fc.integer({ min: 150, max: 400 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(
        fc.array(runs, { minLength: 1, maxLength: 4 }),
        fc.integer({ min: 3, max: 25 }),
        (recordings, hop) => {
          const {
            train,
            validation,
            test: held,
            by,
            meaning,
          } = splitDataset(numbered(recordings), { window: 20, hop });
          const rowsOf = (set, ends = set.starts.map((start) => start + 20)) =>
            new Set(
              [...set.starts].flatMap((start, i) => [...set.samples.subarray(start, ends[i])]),
            );
          const sides = [rowsOf(train, train.limits), rowsOf(validation), rowsOf(held)];
          expect(new Set(sides.flatMap((side) => [...side])).size).toBe(
            sides.reduce((sum, side) => sum + side.size, 0),
          );
          expect([by, perClass(train).includes(0), perClass(held).includes(0)]).toEqual([
            recordings.length > 1 ? 'recording' : 'time',
            false,
            false,
          ]);
          expect(meaning).toContain('new person');
        },
      ),
      { seed: 1, numRuns: 25 },
    );
  });

  test('ready-cut windows that overlap are found and kept apart', () => {
    const recordings = Array.from({ length: 20 }, (_, i) => ({
      name: 'x',
      rateHz: 50,
      samples: ramp(10, 5 * i),
      labels: new Int32Array(10),
    }));
    const dataset = {
      ...numbered([]),
      recordings,
      preset: { name: 'p', window: 10, precut: true },
    };
    const { train, test: held } = splitDataset(dataset, { validationSubjects: [] });
    expect([Math.max(...gatherWindows(train).data), Math.min(...gatherWindows(held).data)]).toEqual(
      [79, 80],
    );
  });

  test('folds test every subject once', () => {
    const folds = subjectFolds(SET, 3, 5);
    expect([folds.map(({ length }) => length), new Set(folds.flat()).size]).toEqual([
      [4, 3, 3],
      10,
    ]);
    expect(subjectFolds(SET, 'loso')).toEqual(subjectsOf(SET).map((subject) => [subject]));
    expect(() => subjectFolds(SET, 11)).toThrow(/needs 11 subjects/);
  });

  test('so many subjects on each side', () => {
    const {
      train,
      validation,
      test: held,
    } = splitBySubjectCounts(SET, { train: 2, validation: 3, test: 4 }, 1);
    const sides = [train, validation, held].map(subjectsOf);
    expect([sides.map(({ length }) => length), new Set(sides.flat()).size]).toEqual([[2, 3, 4], 9]);
  });

  test('the random split says that it leaks, and does', () => {
    const { train, test: held, meaning } = splitWindowsAtRandom(SET, { testFraction: 0.3 });
    expect([meaning, subjectsOf(held)]).toEqual([
      expect.stringContaining('leaks'),
      subjectsOf(train),
    ]);
    expect(held.starts.length / SET.starts.length).toBeCloseTo(0.3, 1);
  });

  test('a label budget keeps true labels, every window and every class', () => {
    const [few, more] = [3, 6].map((count) => keepLabels(SET, { perClass: count, seed: 2 }));
    expect([perClass(few), few.starts]).toEqual([[3, 3, 3, 3, 3], SET.starts]);
    expect(
      few.labels.every(
        (label, i) => label < 0 || (label === SET.labels[i] && label === more.labels[i]),
      ),
    ).toBe(true);
    expect(keepLabels(SET, { perClass: 3, seed: 3 }).labels).not.toEqual(few.labels);
    expect(perClass(keepLabels(SET, { fraction: 0.001 }))).toEqual([1, 1, 1, 1, 1]);
    expect(perClass(keepLabels(SET, { fraction: 0.5 }))).toEqual(
      perClass(SET).map((count) => Math.round(count / 2)),
    );
  });
});

test('pooling makes each position or sensor a window of its own', () => {
  const channels = [...triad('acc', 'arm'), ...triad('gyro', 'arm'), ...triad('acc', 'leg')];
  const set = cutWindows(
    { ...numbered([]), channels, recordings: [{ name: 'r', rateHz: 50, samples: ramp(18) }] },
    { window: 1 },
  );
  const pooled = poolWindows(set);
  expect([pooled.channels, [...gatherWindows(pooled).data]]).toEqual([
    triad('acc'),
    [0, 1, 2, 9, 10, 11, 6, 7, 8, 15, 16, 17],
  ]);
  expect(poolWindows(set, 'sensors').starts).toHaveLength(6);
});

describe('adapting data to a model', () => {
  const model = { channels: PEOPLE.channels, rateHz: 50, scaling: fitScaling(SET) };
  const changed = (change) => ({
    ...PEOPLE,
    recordings: PEOPLE.recordings.map((one) => ({
      ...one,
      samples: one.samples.map((value, at) => change(value, at % 6)),
    })),
  });

  test('channels are put in its order, and any one activity raises no warning', () => {
    const turned = { ...model, channels: [...triad('gyro', 'hip'), ...triad('acc', 'hip')] };
    const { samples } = PEOPLE.recordings[0];
    expectClose(
      adaptDataset(PEOPLE, turned).recordings[0].samples.slice(0, 6),
      [...samples.slice(3, 6), ...samples.slice(0, 3)],
      0,
    );
    for (let from = 0; from < samples.length; from += 3000) {
      const recordings = [{ name: 'one', rateHz: 50, samples: samples.slice(from, from + 3000) }];
      expect(warningsOf(adaptDataset({ ...PEOPLE, recordings }, model))).toBe('');
    }
    expect(() => adaptDataset(PEOPLE, { ...model, channels: triad('mag') })).toThrow(
      /lacks mag_x\/y\/z/,
    );
  });

  test.for([
    ['g given for m/s²', (value, c) => (c < 3 ? value / 9.81 : value)],
    ['gravity seems to be missing', (value, c) => (c < 3 ? value - model.scaling.mean[c] : value)],
    ['deg/s given for rad/s', (value, c) => (c < 3 ? value : value * 57.3)],
    ['--ios', (value, c) => (c < 3 ? -value : value)],
  ] as const)('warns: %s', ([words, change]) =>
    expect(warningsOf(adaptDataset(changed(change), model))).toContain(words),
  );
});
