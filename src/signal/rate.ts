/** The nominal rate of timestamps that jitter, arrive in bursts or skip. */

/** What devices are set to. A clock that is a little off one of these is taken to mean it. */
const USUAL_RATES = [
  10, 12.5, 16, 20, 25, 26, 30, 32, 40, 50, 51.2, 52, 60, 64, 75, 80, 100, 102.4, 104, 120, 125,
  128, 200, 208, 250, 256, 400, 416, 500, 512, 800, 1000,
];
const CLOCK_TOLERANCE = 0.015;
/** Enough steps for a rate good to a part in a thousand from a millisecond clock. */
export const STEPS_MEASURED = 2048;
/** A live stream's rate is measured over this much of its start, which is held back meanwhile. */
export const MEASURING_SECONDS = 0.5;
/** Devices miss their nominal rate by about this much. Models do not mind, and it needs no filter. */
export const RATE_TOLERANCE = 0.02;
/** Sensors give most of their power below this share of the model's rate; below it, detail is gone. */
export const MUCH_SLOWER = 0.7;
const LEAST_GAP = 0.25;
/** A serial port prints a line in under the first of these. The second is over a millisecond clock's jitter. */
const [MOST_STEP_IN_PACKET, LEAST_PAUSE] = [0.006, 0.004];

/** A longer step between samples is a gap: too much of a stride is gone to interpolate across it. */
export function gapSeconds(rateHz: number): number {
  return Math.max(LEAST_GAP, 3.5 / rateHz);
}

export function median(values: ArrayLike<number>): number {
  return new Float64Array(values).sort()[values.length >> 1];
}

function lowerMedian(values: number[]): number {
  return -median(values.map((value) => -value));
}

function mean(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The values from `least` to `most`. A typed array's own `filter` is several times slower. */
function within(values: Float64Array, least: number, most: number): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++)
    if (values[i] >= least && values[i] <= most) kept[count++] = values[i];
  return kept.subarray(0, count);
}

/**
 * The time that a sample takes, if most samples come in packets: rows stamped all but at once, and
 * then a pause, which may be longer than a gap. Otherwise NaN.
 */
function stepOfPackets(steps: Float64Array): number {
  let close = 0;
  for (let i = 0; i < steps.length; i++) if (steps[i] <= MOST_STEP_IN_PACKET) close++;
  if (2 * close <= steps.length) return NaN;
  const leastPause = Math.max(4 * median(steps), LEAST_PAUSE);
  const packets: { rows: number; seconds: number }[] = [];
  let [rows, span, packed] = [0, 0, 0];
  for (const step of steps) {
    rows++;
    if (step > leastPause) {
      packets.push({ rows, seconds: span + step });
      if (rows > 1 && span <= Math.min(step, LEAST_GAP)) packed += rows;
      rows = span = 0;
    } else span += step;
  }
  // The last packet has no end yet, and the first is usually the end of a longer one.
  if (packed <= (steps.length - (span > LEAST_GAP ? 0 : rows)) / 2) return NaN;
  if (packets.length > 1) packets.shift();
  const most = Math.max(LEAST_GAP, 3 * lowerMedian(packets.map(({ seconds }) => seconds)));
  const unbroken = packets.filter(({ seconds }) => seconds <= most);
  // Packets that come steadily keep their rate when a few are lost.
  const usual = lowerMedian(unbroken.map((one) => one.seconds / one.rows));
  const steady = unbroken.filter((one) => Math.abs(one.seconds / one.rows / usual - 1) < 0.5);
  const catchesUp = unbroken.some((one) => one.seconds < 0.6 * usual * one.rows);
  const chosen = !catchesUp && steady.length >= 0.66 * unbroken.length ? steady : unbroken;
  const total = (field: 'rows' | 'seconds'): number =>
    chosen.reduce((sum, one) => sum + one[field], 0);
  return total('seconds') / total('rows');
}

/** The usual time from one sample to the next, over the first `most` steps; NaN if the clock never advances. */
export function typicalStep(times: ArrayLike<number>, most = STEPS_MEASURED): number {
  const all = new Float64Array(Math.max(0, Math.min(times.length - 1, most)));
  for (let i = 0; i < all.length; i++) all[i] = times[i + 1] - times[i];
  const steps = within(all, 0, Infinity);
  const packed = stepOfPackets(steps);
  if (packed > 0) return packed;
  const advances = within(steps, Number.MIN_VALUE, Infinity);
  const middle = median(advances);
  // A steady clock that loses some samples keeps its rate. For a bursty one only the mean will do.
  const steady = within(advances, 0.49 * middle, 1.51 * middle);
  const unbroken = within(steps, 0, gapSeconds(1 / middle));
  const bursty =
    advances.length < steps.length ||
    mean(unbroken) > 1.5 * middle ||
    steady.length < 0.8 * steps.length;
  return mean(bursty ? unbroken : steady);
}

/**
 * What a step adds to the time spent watching a clock, which is judged after `seconds`. One pause
 * shows little however long it is, so it takes four at the least.
 */
export function watchedSeconds(step: number, seconds: number): number {
  return Math.min(step, seconds / 4);
}

export function nominalRate(measuredHz: number): number {
  const distance = (rate: number): number => Math.abs(rate / measuredHz - 1);
  const nearest = USUAL_RATES.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  return distance(nearest) <= CLOCK_TOLERANCE ? nearest : Number(measuredHz.toPrecision(4));
}
