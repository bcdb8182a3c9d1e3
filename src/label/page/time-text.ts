/** Times as the page shows them: on the wearer's clock where the recording has one. */
import { type CalendarTime, DAY_SECONDS, wallClockOf } from '../../data/calendar.js';
import { lengthOf, type TimeRange } from '../intervals.js';

const STEPS = [
  ...[0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30],
  ...[1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((minutes) => 60 * minutes),
  ...[1, 2, 7, 14, 28].map((days) => days * DAY_SECONDS),
];
const DAY = new Intl.DateTimeFormat('en-GB', {
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  timeZone: 'UTC',
});

export function durationText(seconds: number): string {
  if (seconds < 1) return `${Number(seconds.toFixed(3))} s`;
  const [amount, unit] =
    seconds < 90
      ? [seconds, 's']
      : seconds < 5400
        ? [seconds / 60, 'min']
        : seconds < 3 * DAY_SECONDS
          ? [seconds / 3600, 'h']
          : [seconds / DAY_SECONDS, 'days'];
  return `${Number(amount.toFixed(1))} ${unit}`;
}

export function dayText(time: number, start: CalendarTime): string {
  return DAY.format(Math.round(1000 * wallClockOf(start, time)));
}

/** To the precision of `step` seconds. */
export function timeText(time: number, step: number, start?: CalendarTime): string {
  const places = step >= 1 ? 0 : Math.ceil(-Math.log10(step) - 1e-9);
  const seconds = Number((start ? wallClockOf(start, time) : time).toFixed(places));
  const clock = new Date(Math.round(1000 * seconds))
    .toISOString()
    .slice(11, places ? 20 + places : 19);
  if (start) return step >= 60 ? clock.slice(0, 5) : clock;
  const hours = Math.floor(seconds / 3600);
  return hours > 0 ? `${hours}${clock.slice(2)}` : clock.slice(3).replace(/^0/, '');
}

/** At most `most` round times in the view, with their texts. Midnight is given as its day. */
export function ticksIn(view: TimeRange, most: number, start?: CalendarTime): Map<number, string> {
  const step = STEPS.find((one) => lengthOf(view) / one <= most) ?? lengthOf(view) / most;
  const shift = (time: number): number => (start ? wallClockOf(start, time) - time : 0);
  const ticks = new Map<number, string>();
  const first = Math.ceil((view.start + shift(view.start)) / step);
  for (let count = first; count <= first + most; count++) {
    // The clocks may have changed since the start of the view.
    const time = count * step - shift(count * step - shift(view.start));
    if (time > view.end) break;
    const isMidnight = start && (count * step) % DAY_SECONDS === 0;
    ticks.set(time, isMidnight ? dayText(time, start) : timeText(time, step, start));
  }
  return ticks;
}
