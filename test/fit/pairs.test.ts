import { simulateDataset } from 'imukit';
import { cutWindows } from 'imukit/io';
import { expect, test } from 'vitest';
import { Pairs } from '../../dist/fit/pairs.js';
import { poolWindows } from '../../dist/train/pool.js';
import { selectWindows, subjectAt } from '../../dist/data/window-set.js';
import { gatherWindows } from '../../dist/signal/windows.js';

const SET = cutWindows(simulateDataset({ subjects: 3, seconds: 8 }), { window: 50, hop: 25 });

/** For each window, every partner that it is given over many epochs. */
function partnersIn(set, neighbourSeconds: number) {
  const pairs = new Pairs(set, { neighbourSeconds, perSubject: 4 });
  const found = Array.from(set.starts, () => new Set<number>());
  for (let epoch = 0; epoch < 150; epoch++) {
    const partners = pairs.partners(7, epoch);
    pairs.anchors(7, epoch).forEach((anchor, at) => found[anchor].add(partners[at]));
  }
  return found.map((own) => [...own].sort((a, b) => a - b));
}

function plainPartners({ recordingOf, times }, seconds: number) {
  const all = [...times.keys()];
  return all.map((a) => {
    const near = all.filter(
      (b) =>
        b !== a && recordingOf[a] === recordingOf[b] && Math.abs(times[a] - times[b]) <= seconds,
    );
    return near.length > 0 && seconds > 0 ? near : [a];
  });
}

test.each([0, 0.2, 0.5, 1.2])(
  'partners are the other windows within %f s, or itself',
  (seconds) => {
    // Out of order and with gaps, as a split leaves them.
    const kept = [...SET.starts.keys()].filter((index) => index % 7 > 1).reverse();
    const set = selectWindows(SET, kept);
    expect(partnersIn(set, seconds)).toEqual(plainPartners(set, seconds));
  },
);

test('pooled sensors are partners at the same moment', () => {
  const count = SET.starts.length;
  const found = partnersIn(poolWindows(SET, 'sensors'), 0.2);
  expect(found).toEqual(found.map((_, window) => [(window + count) % (2 * count)]));
});

test('ready-cut windows are partners only along a chain of overlaps', () => {
  const some = selectWindows(SET, [0, 1, 2, 20, 40, 41]);
  const precut = {
    ...some,
    preset: { precut: true },
    samples: gatherWindows(some).data,
    starts: some.starts.map((_, window) => window * some.length),
    times: some.times.map((_, window) => window),
  };
  expect(partnersIn(precut, 6)).toEqual([[1, 2], [0, 2], [0, 1], [3], [5], [4]]);
});

test('an epoch has every window once, in runs from one person, and depends on its seed', () => {
  const set = selectWindows(
    SET,
    [0, 1, 2].flatMap((recording) =>
      [...SET.starts.keys()].filter((index) => SET.recordingOf[index] === recording).slice(0, 24),
    ),
  );
  const pairs = new Pairs(set, { neighbourSeconds: 1, perSubject: 8 });
  const anchors = [...pairs.anchors(1, 0)];
  expect(anchors.toSorted((a, b) => a - b)).toEqual([...set.starts.keys()]);
  const people = anchors.map((window) => subjectAt(set, window));
  expect(people).toEqual(people.map((_, at) => people[at - (at % 8)]));
  expect(new Set(people.slice(0, 24)).size).toBeGreaterThan(1);
  expect([...pairs.anchors(1, 0)]).toEqual(anchors);
  expect([...pairs.anchors(1, 1)]).not.toEqual(anchors);
  expect([...pairs.anchors(2, 0)]).not.toEqual(anchors);
});
