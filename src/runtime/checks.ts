/** Checks of what callers hand to the runtime. */
import { InputError } from '../errors.js';
import type { Preprocessing } from '../model/preprocessing.js';
import type { Batch } from '../signal/batch.js';
import type { Channel } from '../signal/channels.js';
import { RATE_TOLERANCE } from '../signal/rate.js';

function namesOf(channels: readonly Channel[]): string {
  return channels.map(({ name }) => name).join(', ');
}

/** Whole rows of finite numbers. */
export function checkSamples(samples: ArrayLike<number>, channels: readonly Channel[]): void {
  if (typeof samples?.length !== 'number') {
    throw new InputError('Give samples as a Float32Array of interleaved channels.');
  }
  if (samples.length % channels.length !== 0) {
    throw new InputError(
      `${samples.length} values are not whole samples of the model's ${channels.length} channels ` +
        `(${namesOf(channels)}).`,
    );
  }
  for (let i = 0; i < samples.length; i++) {
    if (Number.isFinite(samples[i])) continue;
    throw new InputError(
      `${channels[i % channels.length].name} of sample ${Math.floor(i / channels.length)} is ` +
        `${samples[i]}. Leave out samples that have a missing value.`,
    );
  }
}

export function checkBatch(batch: Batch, { channels, rateHz, window }: Preprocessing): void {
  const { data, shape } = { ...batch };
  if (!(data instanceof Float32Array) || !Array.isArray(shape)) {
    throw new InputError('Give a batch: { data: Float32Array, shape: [windows, time, channels] }.');
  }
  if (shape.length !== 3 || shape[1] !== window || shape[2] !== channels.length) {
    throw new InputError(
      `The batch has the shape [${shape.join(', ')}], and the model takes ` +
        `[windows, ${window}, ${channels.length}] (${namesOf(channels)}).`,
    );
  }
  if (!Number.isInteger(shape[0]) || data.length !== shape[0] * window * channels.length) {
    throw new InputError(`The batch's ${data.length} values do not fit [${shape.join(', ')}].`);
  }
  if (batch.channels && namesOf(batch.channels) !== namesOf(channels)) {
    throw new InputError(
      `The batch has the channels ${namesOf(batch.channels)}, and the model takes ${namesOf(channels)}.`,
    );
  }
  if (batch.rateHz !== undefined && !(Math.abs(batch.rateHz / rateHz - 1) <= RATE_TOLERANCE)) {
    throw new InputError(
      `The batch is at ${batch.rateHz} Hz, and the model takes ${rateHz} Hz. ` +
        'model.stream({ rateHz }) changes the rate as it goes.',
    );
  }
  checkSamples(data, channels);
}
