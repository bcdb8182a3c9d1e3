import { expect, test } from 'vitest';
import { countEvents } from '../../dist/evaluate/event-score.js';
import { createDecoder } from '../../dist/runtime/events.js';
import { Viterbi } from '../../dist/runtime/viterbi.js';
import { createRandom } from '../../dist/signal/random.js';

test('the decoded path is the best of all paths', () => {
  const [classes, length] = [3, 6];
  for (let seed = 0; seed < 20; seed++) {
    const random = createRandom(seed);
    const costs = Float32Array.from({ length: 9 }, (_, i) => (i % 4 ? random.uniform() : 0));
    const evidence = Array.from({ length }, () => [0, 1, 2].map(() => random.normal()));
    const paths = Array.from({ length: classes ** length }, (_, n) =>
      evidence.map((_, t) => Math.floor(n / classes ** t) % classes),
    );
    const scores = paths.map((path) =>
      path.reduce((sum, c, t) => sum + evidence[t][c] - (t && costs[path[t - 1] * classes + c]), 0),
    );
    const viterbi = new Viterbi(classes, costs, length - 1);
    // The ring has been round before.
    for (let i = 0; i < seed; i++) viterbi.push([1, 0, 0]);
    viterbi.reset();
    evidence.forEach((row) => viterbi.push(row));
    const path = evidence.map((_, t) => viterbi.classAt(length - 1 - t));
    expect(path).toEqual(paths[scores.indexOf(Math.max(...scores))]);
  }
});

const MODEL = {
  classes: ['fall', 'rest', 'run', 'walk'],
  decoder: { seconds: [1, 60, 300, 600], background: 'rest' },
  preprocessing: { rateHz: 20, window: 20, hop: 5 },
};

/** `parts` are `[label, seconds, probability]`; the rest of the probability goes to `rest`. */
function windowsOf(parts, first = 0) {
  const rows = parts.flatMap(([label, seconds, p = 0.95]) => Array(4 * seconds).fill([label, p]));
  return rows.map(([label, p], i) => ({
    ...{ start: first + i / 4, end: first + i / 4 + 1, label, confidence: p },
    probabilities: MODEL.classes.map((name) => (name === label ? p : name === 'rest' ? 1 - p : 0)),
  }));
}

function decode(windows, options = {}) {
  const decoder = createDecoder(MODEL, options);
  const events = [...decoder.push(windows), ...decoder.flush()];
  return events.map(({ label, start, end }) => `${label} ${Math.round(end - start)}`);
}

test.each([undefined, 120])(
  'at a lag of %s a fall of a second splits a long walk, and a slip does not',
  (lagSeconds) => {
    const windows = windowsOf([
      ['walk', 300],
      ['run', 0.5],
      ['walk', 299.5],
      ['fall', 1],
      ['walk', 60],
    ]);
    expect(decode(windows, { lagSeconds })).toEqual(['walk 600', 'fall 1', 'walk 60']);
  },
);

test('sensitivity trades misses for false alarms', () => {
  const windows = windowsOf(
    [0.4, 0.9].flatMap((p) => [
      ['rest', 9],
      ['fall', 1, p],
      ['rest', 9],
    ]),
  );
  const found = [0.1, 0.5, 0.9].map((sensitivity) => decode(windows, { sensitivity }).length);
  expect(found).toEqual([0, 1, 2]);
  expect(() => decode([], { sensitivity: 2 })).toThrow(/sensitivity/);
  expect(() => decode([], { lagSeconds: -1 })).toThrow(/lagSeconds/);
});

test('a gap ends an event, and a rejected window is background', () => {
  const walk = (first) => windowsOf([['walk', 20]], first);
  expect(decode([...walk(0), ...walk(30)])).toEqual(['walk 21', 'walk 21']);
  expect(decode(walk(0).map((one) => ({ ...one, label: 'uncertain' })))).toEqual([]);
});

test('an event is paired once, with one of its own class and recording', () => {
  const event = (label, start, end, recording = 0) => ({ label, start, end, recording });
  const truths = [event('a', 0, 10), event('a', 20, 30), event('b', 40, 50), event('a', 0, 5, 1)];
  const predictions = [
    ...[event('a', 0, 2), event('a', 3, 10), event('a', 29, 35)],
    ...[event('a', 40, 50), event('b', 50, 55)],
  ];
  expect(countEvents(truths, predictions, 2)).toEqual({
    ...{ events: 4, predicted: 5, found: 2, precision: 2 / 5, recall: 2 / 4 },
    ...{ f1: 4 / 9, strictF1: 2 / 9, falseAlarmsPerHour: 1.5 },
  });
});
