/** The causal filter that a model applies to its input, in training as on the device. */
import type { ModelFilter } from '../model/preprocessing.js';
import type { Plan } from '../plan/plan.js';
import { biquadForm, butterworth, type FilterDesign } from '../signal/butterworth.js';

export function filterOf(
  { highpassHz, lowpassHz }: Pick<Plan, 'highpassHz' | 'lowpassHz'>,
  rateHz: number,
): ModelFilter | undefined {
  const designs: FilterDesign[] = [];
  if (highpassHz) designs.push({ type: 'highpass', cutoffHz: highpassHz });
  if (lowpassHz) designs.push({ type: 'lowpass', cutoffHz: lowpassHz });
  if (designs.length === 0) return undefined;
  return {
    description: designs
      .map(({ type }) => `${type}(cutoffHz=${type === 'lowpass' ? lowpassHz : highpassHz})`)
      .join(),
    sections: designs.flatMap((design) => butterworth(design, rateHz).map(biquadForm)),
  };
}
