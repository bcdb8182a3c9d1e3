/** `imukit/export`: a trained model in other formats. It reads and writes no files. */
import { InputError } from '../errors.js';
import { decodeModel } from '../model/file.js';
import type { Exported } from './format.js';
import { EXPORT_FORMATS, FORMATS, type ExportFormat } from './formats.js';

export type { Exported, ExportedFile } from './format.js';
export type { ExportFormat } from './formats.js';

export interface ExportOptions {
  format: ExportFormat;
}

/** Takes the bytes of a model file, and gives the files of its export. */
export async function exportModel(model: Uint8Array, options: ExportOptions): Promise<Exported> {
  if (!(model instanceof Uint8Array)) {
    throw new InputError('exportModel takes the bytes of model.safetensors, as a Uint8Array.');
  }
  const { format } = { ...options };
  if (!EXPORT_FORMATS.includes(format)) {
    throw new InputError(
      `There is no export format "${format}". Choose from: ${EXPORT_FORMATS.join(', ')}.`,
    );
  }
  const { write } = await FORMATS[format].load();
  return write(decodeModel(model));
}
