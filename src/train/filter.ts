/** The causal filter that a model applies to its input, in training as on the device. */
import { cutWindows } from '../data/cut.js';
import type { Dataset } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import { withFilter } from '../model/filter-windows.js';
import type { ModelFilter } from '../model/preprocessing.js';
import { biquadForm, butterworth, type FilterDesign } from '../signal/butterworth.js';
import type { Settled } from './config.js';

export function filterOf(
  { highpassHz, lowpassHz }: Settled,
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

/** The filter runs over whole recordings, so they are cut again and each side takes the result. */
export function filtered<Sides extends Pick<Split, 'train' | 'validation' | 'test'>>(
  dataset: Dataset,
  split: Sides,
  config: Settled,
  filter: ModelFilter | undefined,
): Sides {
  if (!filter) return split;
  const { samples } = withFilter(
    cutWindows(dataset, { ...config, rateHz: split.train.rateHz }),
    filter,
  );
  const { train, validation, test } = split;
  return {
    ...split,
    train: { ...train, samples },
    validation: { ...validation, samples },
    test: { ...test, samples },
  };
}
