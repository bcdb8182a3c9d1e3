/** Butterworth filters by the bilinear transform, with the response of SciPy's `butter`. */
import { check } from './checks.js';

export type FilterDesign =
  | { type: 'lowpass' | 'highpass'; cutoffHz: number; order?: number }
  | { type: 'bandpass'; lowHz: number; highHz: number; order?: number };

export const DEFAULT_ORDER = 4;
export const MOST_ORDER = 8;

/** An analogue section with the denominator s² + damping s + frequency², or s + frequency. */
export interface Section {
  type: FilterDesign['type'];
  frequency: number;
  /** Absent from a section of the first order. */
  damping?: number;
  /** A band-pass section's numerator is `bandwidth` s. */
  bandwidth: number;
}

function warp(name: string, hertz: number, rateHz: number): number {
  const inside = typeof hertz === 'number' && hertz > 0 && hertz < rateHz / 2;
  check(inside, name, `above 0 and below the Nyquist frequency of ${rateHz / 2} Hz`, hertz);
  return Math.tan((Math.PI * hertz) / rateHz);
}

export function butterworth(design: FilterDesign, rateHz: number): Section[] {
  const { type, order = DEFAULT_ORDER } = design;
  const types = ['lowpass', 'highpass', 'bandpass'];
  check(types.includes(type), 'type', `one of ${types.join(', ')}`, type);
  const sound = Number.isInteger(order) && order >= 1 && order <= MOST_ORDER;
  check(sound, 'order', `a whole number from 1 to ${MOST_ORDER}`, order);
  // Of the prototype's upper poles, from the imaginary axis. The most resonant runs last.
  const angles = Array.from(
    { length: order >> 1 },
    (_, pair) => (Math.PI * (2 * pair + 1)) / (2 * order),
  ).reverse();

  if (design.type !== 'bandpass') {
    const first = { type, frequency: warp('cutoffHz', design.cutoffHz, rateHz), bandwidth: 0 };
    const pairs = angles.map((angle) => ({
      ...first,
      damping: 2 * first.frequency * Math.sin(angle),
    }));
    return order % 2 ? [first, ...pairs] : pairs;
  }
  const low = warp('lowHz', design.lowHz, rateHz);
  const high = warp('highHz', design.highHz, rateHz);
  check(low < high, 'highHz', `above lowHz, ${design.lowHz}`, design.highHz);
  const bandwidth = high - low;
  const pairs = angles.flatMap((angle) => {
    // Each pole p becomes the two roots of s² - p bandwidth s + low high.
    const [re, im] = [(-Math.sin(angle) * bandwidth) / 2, (Math.cos(angle) * bandwidth) / 2];
    const [underRe, underIm] = [re * re - im * im - low * high, 2 * re * im];
    const length = Math.sqrt(Math.hypot(underRe, underIm));
    const phase = Math.atan2(underIm, underRe) / 2;
    return [length, -length].map((root) => {
      const poleRe = re + root * Math.cos(phase);
      const frequency = Math.hypot(poleRe, im + root * Math.sin(phase));
      return { type, frequency, damping: -2 * poleRe, bandwidth };
    });
  });
  const middle = { type, frequency: Math.sqrt(low * high), damping: bandwidth, bandwidth };
  return order % 2 ? [middle, ...pairs] : pairs;
}

/**
 * The four numbers of the `runSection` kernel. With error = x - level, the level's next rise is the
 * first times its last rise plus the second times the error. The output is the third times that last
 * rise plus the fourth times the error, and in a low-pass section the level as well.
 */
export function stateVariableForm({ type, frequency: f, damping, bandwidth }: Section): number[] {
  if (damping === undefined) {
    return [0, (2 * f) / (1 + f), 0, (type === 'lowpass' ? f : 1) / (1 + f)];
  }
  const a = 1 / (1 + damping + f * f);
  const output = {
    lowpass: [(-damping * a) / 2, f * f * a],
    highpass: [(-damping * a) / (2 * f * f), a],
    bandpass: [(bandwidth * a * (1 + f * f)) / (2 * f * f), bandwidth * a],
  }[type];
  return [1 - 2 * damping * a, 4 * f * f * a, ...output];
}

/** `[b0, b1, b2, 1, a1, a2]`, a row of SciPy's `sos`. */
export function biquadForm({ type, frequency: f, damping, bandwidth }: Section): number[] {
  if (damping === undefined) {
    const top = type === 'lowpass' ? [f, f, 0] : [1, -1, 0];
    return [...top, 1 + f, f - 1, 0].map((value) => value / (1 + f));
  }
  const top = {
    lowpass: [f * f, 2 * f * f, f * f],
    highpass: [1, -2, 1],
    bandpass: [bandwidth, 0, -bandwidth],
  }[type];
  const bottom = [1 + damping + f * f, 2 * f * f - 2, 1 - damping + f * f];
  return [...top, ...bottom].map((value) => value / bottom[0]);
}
