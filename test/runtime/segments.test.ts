import fc from 'fast-check';
import { createSegmenter } from 'imukit/runtime';
import { expect, test } from 'vitest';

/** Windows of `length` seconds, one a second, with a label for each letter. */
const windowsOf = (labels, { from = 0, length = 2 } = {}) =>
  [...labels].map((label, i) => ({
    start: from + i,
    end: from + i + length,
    label,
    confidence: 1 / (i + 1),
  }));

const spansOf = (segments) => segments.map(({ label, start, end }) => [label, start, end]);

test('a change of label falls in the middle of the overlap', () => {
  const segmenter = createSegmenter();
  expect(segmenter.push(windowsOf('aabbba'))).toEqual([
    { label: 'a', start: 0, end: 2.5, windows: 2, confidence: 0.75 },
    { label: 'b', start: 2.5, end: 5.5, windows: 3, confidence: expect.closeTo(47 / 180) },
  ]);
  expect(segmenter.current).toMatchObject({ label: 'a', start: 5.5, end: 7 });
  expect([...segmenter.totals()]).toEqual([
    ['a', 4],
    ['b', 3],
  ]);
  expect(spansOf(segmenter.flush())).toEqual([['a', 5.5, 7]]);
  expect([segmenter.current, segmenter.flush()]).toEqual([undefined, []]);
});

test('a gap, or a clock that starts again, ends a segment and is not counted', () => {
  const segmenter = createSegmenter();
  const windows = [...windowsOf('aa'), ...windowsOf('a', { from: 60 }), ...windowsOf('a')];
  const segments = [...segmenter.push(windows), ...segmenter.flush()];
  expect(spansOf(segments)).toEqual([
    ['a', 0, 3],
    ['a', 60, 62],
    ['a', 0, 2],
  ]);
  expect(segmenter.totals().get('a')).toBe(7);
});

test('segments tile the time that windows cover, whatever the labels', () => {
  const labels = fc.array(fc.constantFrom('a', 'b', '__proto__'), { minLength: 1 });
  const property = fc.property(labels, fc.integer({ min: 1, max: 9 }), (names, length) => {
    const segmenter = createSegmenter();
    const segments = windowsOf(names, { length }).flatMap((window) => segmenter.push([window]));
    segments.push(...segmenter.flush());
    segments.forEach((segment, i) => {
      expect(segment.start).toBe(segments[i - 1]?.end ?? 0);
      expect(segment.end).toBeGreaterThan(segment.start);
      expect(segment.label).not.toBe(segments[i - 1]?.label);
    });
    const total = [...segmenter.totals().values()].reduce((a, b) => a + b);
    expect(total).toBe(names.length - 1 + length);
  });
  fc.assert(property, { seed: 1 });
});
