import { expect, test } from 'vitest';
import { calendarText, checkZone, fromWallClock, instantOf } from '../../dist/data/calendar.js';

const seconds = (text) => Date.parse(text) / 1000;

test.each([
  ['Europe/Berlin', '2024-07-01T12:00:00', '+02:00'],
  ['Europe/Berlin', '2024-03-31T03:00:00', '+02:00'],
  ['Europe/Berlin', '2024-03-31T01:59:59', '+01:00'],
  ['America/St_Johns', '2024-01-05T23:30:00', '-03:30'],
  ['Australia/Lord_Howe', '2024-10-06T02:30:00', '+11:00'],
  ['UTC', '2024-01-05T00:00:00', '+00:00'],
  ['+0545', '2024-01-05T00:00:00', '+05:45'],
])('in %s, %s is at %s', (zone, wall, offset) => {
  const time = fromWallClock(seconds(`${wall}Z`), undefined, zone);
  expect(time.seconds).toBe(seconds(wall + offset));
  expect(calendarText(time)).toBe(`${wall}.000${offset}`);
});

test('an hour that comes twice is the first, unless the rows before it are in the second', () => {
  const wall = seconds('2024-10-27T02:30:00Z');
  expect(instantOf(wall, 'Europe/Berlin')).toBe(seconds('2024-10-27T00:30:00Z'));
  expect(instantOf(wall, 'Europe/Berlin', wall - 3601)).toBe(seconds('2024-10-27T01:30:00Z'));
});

test('a stated offset fixes the instant, and a date with no zone stays as written', () => {
  const wall = seconds('2024-05-01T10:00:00Z');
  expect(calendarText(fromWallClock(wall, -4 * 3600), 1.5)).toBe('2024-05-01T10:00:01.500-04:00');
  expect(calendarText(fromWallClock(wall, 0, 'Asia/Tokyo'))).toBe('2024-05-01T19:00:00.000+09:00');
  expect(calendarText(fromWallClock(wall))).toBe('2024-05-01T10:00:00.000');
  expect(calendarText({ seconds: wall, absolute: true })).toBe('2024-05-01T10:00:00.000Z');
});

test('an unknown zone is refused with the fix', () => {
  expect(() => checkZone('Mars/Olympus')).toThrow(/is no time zone.*Europe\/Berlin/);
});
