/** From the bytes of a model file to the files of one export format. */
import { InputError } from '../errors.js';
import { decodeModel } from '../model/file.js';
import { loadEngine } from '../runtime/engine.js';
import type { CodeOptions, Exported } from './format.js';
import { checkFormatOptions, FORMATS, type ExportFormat } from './formats.js';

export interface ExportOptions extends CodeOptions {
  format: ExportFormat;
}

/** Takes the bytes of a model file, and gives the files of its export. */
export async function exportModel(model: Uint8Array, options: ExportOptions): Promise<Exported> {
  if (!(model instanceof Uint8Array)) {
    throw new InputError('exportModel takes the bytes of model.safetensors, as a Uint8Array.');
  }
  const { format, ...rest } = { ...options };
  checkFormatOptions(format, rest);
  if (rest.calibrate !== undefined) {
    if (!Array.isArray(rest.calibrate?.recordings)) {
      throw new InputError("calibrate takes a data set, such as readData of 'imukit/io' gives.");
    }
    await loadEngine();
  }
  const { write } = await FORMATS[format].load();
  return write(decodeModel(model), rest);
}
