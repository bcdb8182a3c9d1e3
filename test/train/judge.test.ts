import { expect, test } from 'vitest';
import { compare } from '../../dist/train/auto/judge.js';

test('at the same recall, fewer alarms on the unlabelled windows are a gain', () => {
  const labels = Int32Array.of(0, 1, 0, 1);
  const held = { classes: ['rest', 'fall'], labels, recordings: [{}], recordingOf: [0, 0, 0, 0] };
  const alarming = (alarms: number) => ({
    held: Float32Array.of(1, 0, 0, 1, 1, 0, 0, 1),
    unlabelled: Float32Array.from({ length: 200 }, (_, i) =>
      Number(i % 2 === Number(i < 2 * alarms)),
    ),
  });
  const gainOf = (ours, theirs) => compare([{ held }], [alarming(ours)], [alarming(theirs)]).gain;
  expect([gainOf(3, 30) > 0.2, gainOf(30, 3) < -0.2, gainOf(9, 9)]).toEqual([true, true, 0]);
});
