import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdit, editBetween, inverseOf, isApplied } from '../../dist/label/edits.js';
import { erased, painted, rangeAt, uncovered } from '../../dist/label/intervals.js';
import { ticksIn, timeText } from '../../dist/label/page/time-text.js';
import { adding } from './support.js';

const SECONDS = 30;
const interval = fc
  .tuple(fc.nat(SECONDS - 10), fc.integer({ min: 1, max: 10 }), fc.constantFrom('a', 'b'))
  .map(([start, length, label]) => ({ start, end: start + length, label }));
const intervals = fc.array(interval, { maxLength: 8 });

const eachSecond = (list) => Array.from({ length: SECONDS }, (_, time) => rangeAt(list, time));

test('painting and erasing agree with an array that has a label for each second', () => {
  fc.assert(
    fc.property(intervals, interval, (added, hole) => {
      const plain = new Array(SECONDS).fill(undefined);
      for (const { start, end, label } of added) plain.fill(label, start, end);
      const result = erased(painted([], added), hole);
      plain.fill(undefined, hole.start, hole.end);
      expect(eachSecond(result).map((one) => one?.label)).toEqual(plain);
      const free = uncovered(result, { start: 0, end: SECONDS });
      expect(eachSecond(free).map(Boolean)).toEqual(plain.map((label) => !label));
    }),
  );
});

test('an edit gives the labels that it was made from, and its inverse undoes it', () => {
  fc.assert(
    fc.property(intervals, intervals, (first, second) => {
      const [before, after] = [painted([], first), painted([], [...first, ...second])];
      const edit = editBetween(0, before, after);
      expect(applyEdit([before], edit)).toEqual([after]);
      expect(applyEdit([after], inverseOf(edit))).toEqual([before]);
      expect(isApplied([after], edit)).toBe(true);
      expect(isApplied([before], edit)).toBe(edit.length === 0);
    }),
  );
});

test("an edit applies beside another author's, and never over it", () => {
  const theirs = applyEdit([[]], adding(0, 10, 'walk'));
  expect(applyEdit(theirs, adding(10, 20, 'sit'))[0]).toHaveLength(2);
  expect(applyEdit(theirs, adding(9, 20, 'sit'))).toBeUndefined();
  expect(applyEdit(theirs, inverseOf(adding(0, 10, 'run')))).toBeUndefined();
});

test('times are shown to the precision of the view', () => {
  expect(timeText(59.9996, 0.001)).toBe('1:00.000');
  expect(timeText(90_061.25, 0.05)).toBe('25:01:01.25');
  expect([...ticksIn({ start: 3, end: 31 }, 4).values()]).toEqual(['0:10', '0:20', '0:30']);
});

test("ticks follow the wearer's clock through midnight and a change to summer time", () => {
  const start = {
    seconds: Date.UTC(2025, 2, 29, 20, 30) / 1000,
    absolute: true,
    zone: 'Europe/Berlin',
  };
  expect([...ticksIn({ start: 0, end: 15 * 3600 }, 3, start)]).toEqual([
    [2.5 * 3600, 'Sun 30 Mar'],
    [7.5 * 3600, '06:00'],
    [13.5 * 3600, '12:00'],
  ]);
});
