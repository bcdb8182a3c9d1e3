// The novelty score: its definition, its threshold, and its way through the file, streams and the command line.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulateDataset } from 'imukit';
import { loadModel, UNKNOWN } from 'imukit/runtime';
import { trainOnAll } from 'imukit/train';
import { expect, test } from 'vitest';
import { decodeModel, encodeModel } from '../../dist/model/file.js';
import { scoreOf } from '../../dist/model/novelty.js';
import { imukit, scratchFolder } from '../support/cli.js';
import { SMALL_RUN, writeTable } from '../support/runs.js';
import { samplesOf, showing } from '../support/wearers.js';

const FOREST = { model: 'forest', modelOptions: { trees: 5 }, window: 64, threads: 1 };
const everyone = simulateDataset({ subjects: 20, seconds: 10 });
const [seen, unseen] = [[0, 10], [10]].map((range) => ({
  ...everyone,
  recordings: everyone.recordings.slice(...range),
}));
const [strange] = everyone.classes.slice(-1);
const known = everyone.classes.slice(0, -1);
const { model: bytes } = await trainOnAll(showing(seen, known), FOREST);
const model = await loadModel(bytes);

function shareRejected(names, unknown = true) {
  const labels = unseen.recordings.flatMap((recording) =>
    names.flatMap((name) =>
      model
        .stream({ unknown })
        .push(samplesOf(unseen, recording, name))
        .map(({ label }) => label),
    ),
  );
  return labels.filter((label) => label === UNKNOWN).length / labels.length;
}

test('the score sets the nearest class against the others, and passes over a class with no prototype', () => {
  const prototypes = Float32Array.of(3, 0, 1, 1, 0, 4, 6, 8);
  const score = scoreOf(Float32Array.of(0, 0), { prototypes, labels: [0, 0, 2, 3] });
  expect(score).toBeCloseTo(Math.log(3) - (0.75 * (Math.log(17) + Math.log(101))) / 2, 10);
});

test("new people's known movements pass, and one that was never taught does not", () => {
  expect(shareRejected(known)).toBeLessThan(0.15);
  expect(shareRejected([strange])).toBeGreaterThan(0.8);
  expect(shareRejected(known, 0.5)).toBeGreaterThan(shareRejected(known));
});

test('a stream averages the logarithm, and forgets it at the end of a recording', () => {
  const { lag } = decodeModel(bytes).novelty;
  expect(lag).toBeGreaterThan(0);
  const data = unseen.recordings[0].samples.subarray(0, 2 * 64 * 6);
  const [first, second] = model.novelty({ data, shape: [2, 64, 6] });
  const stream = model.stream({ unknown: true, hop: 64 });
  const expected = [first, first * (second / first) ** (64 / (64 + lag))].map((one) =>
    expect.closeTo(one, 5),
  );
  for (let recording = 0; recording < 2; recording++)
    expect([...stream.push(data), ...stream.flush()].map(({ novelty }) => novelty)).toEqual(
      expected,
    );
  expect(model.stream().push(data)[0]).not.toHaveProperty('novelty');
  expect(() => model.stream({ unknown: -1 })).toThrow(/unknown/);
});

test('the file keeps it exactly, as int8 too, and refuses one that does not fit', () => {
  const file = decodeModel(bytes);
  expect(Buffer.compare(encodeModel(file), bytes)).toBe(0);
  expect(decodeModel(encodeModel(file, { int8: true })).novelty).toEqual(file.novelty);
  expect(bytes.length - encodeModel({ ...file, novelty: undefined }).length).toBeLessThan(50_000);
  const labels = file.novelty.labels.map((label) => label + 1);
  expect(() => encodeModel({ ...file, novelty: { ...file.novelty, labels } })).toThrow(
    /does not fit/,
  );
});

test('a network has one too, which older runtimes pass over, unless it is not wanted', async () => {
  const run = { ...SMALL_RUN, testSubjects: undefined, novelty: undefined, steps: 1 };
  const { model: network } = await trainOnAll(seen, run);
  expect((await loadModel(network)).hasNovelty).toBe(true);
  expect(Buffer.from(network).includes('"version":"1"')).toBe(true);
  for (const option of [{ defaults: 1 }, { novelty: false }]) {
    const plain = await loadModel((await trainOnAll(seen, { ...run, ...option })).model);
    expect(plain.hasNovelty).toBe(false);
    expect(() => plain.stream({ unknown: true })).toThrow(/no novelty score.*Train it again/);
  }
});

test('predict --unknown adds a column, and a label', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'model.safetensors'), bytes);
  const data = writeTable(join(folder, 'day.csv'), {
    ...unseen,
    recordings: unseen.recordings.slice(0, 1),
  });
  const [header, ...rows] = imukit(['predict', folder, data, '--unknown'])
    .stdout.trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(header).toEqual(['start', 'end', 'label', 'confidence', 'novelty']);
  expect(rows.map((row) => row[2] === UNKNOWN)).toEqual(rows.map((row) => row[4] > 1));
  expect(new Set(rows.map((row) => row[2]))).toEqual(new Set([...known, UNKNOWN]));
});
