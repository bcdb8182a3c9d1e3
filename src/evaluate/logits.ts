/** A model's raw outputs for windows that have been through its filter already. */
import type { ModelFile } from '../model/file.js';
import { Network } from '../runtime/network.js';
import type { WindowSource } from '../signal/windows.js';

/** `[windows, classes]`, from the runtime that a device would use. */
export function logitsOf(
  model: ModelFile,
  { samples, starts, length, channels }: WindowSource,
): Float32Array {
  const network = new Network(model, model.preprocessing.scaling);
  const logits = new Float32Array(starts.length * model.classes.length);
  starts.forEach((start, index) => {
    const window = samples.subarray(start * channels.length, (start + length) * channels.length);
    logits.set(network.run(window), index * model.classes.length);
  });
  return logits;
}
