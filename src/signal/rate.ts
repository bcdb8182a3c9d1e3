/** The nominal rate of timestamps that jitter, arrive in bursts or skip. */

/** What devices are set to. A clock that is a little off one of these is taken to mean it. */
const USUAL_RATES = [
  10, 12.5, 16, 20, 25, 26, 30, 32, 40, 50, 51.2, 52, 60, 64, 75, 80, 100, 102.4, 104, 120, 125,
  128, 200, 208, 250, 256, 400, 416, 500, 512, 800, 1000,
];
const CLOCK_TOLERANCE = 0.015;
/** Enough steps for a rate good to a part in a thousand from a millisecond clock. */
const STEPS_MEASURED = 2048;

/** A longer step between samples is a gap: too much of a stride is gone to interpolate across it. */
export function gapSeconds(rateHz: number): number {
  return Math.max(0.25, 3.5 / rateHz);
}

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The usual time from one sample to the next; NaN if the clock never advances. */
export function typicalStep(times: ArrayLike<number>): number {
  const all = new Float64Array(Math.max(0, Math.min(times.length - 1, STEPS_MEASURED)));
  for (let i = 0; i < all.length; i++) all[i] = times[i + 1] - times[i];
  const steps = all.filter((step) => step > 0);
  const middle = median(steps);
  // A steady clock that loses some samples keeps its rate. For a bursty one only the mean will do.
  const steady = steps.filter((step) => step >= 0.49 * middle && step <= 1.51 * middle);
  const unbroken = steps.filter((step) => step <= gapSeconds(1 / middle));
  const bursty = mean(unbroken) > 1.5 * middle || steady.length < 0.8 * steps.length;
  return mean(bursty ? unbroken : steady);
}

export function nominalRate(measuredHz: number): number {
  const distance = (rate: number): number => Math.abs(rate / measuredHz - 1);
  const nearest = USUAL_RATES.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  return distance(nearest) <= CLOCK_TOLERANCE ? nearest : Number(measuredHz.toPrecision(4));
}
