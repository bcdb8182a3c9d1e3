/** A model file whose matrices take one byte a value. It is expanded to float32 when it loads. */
import { encodeModel, MODEL_FILE_NAME } from '../model/file.js';
import type { Writer } from './format.js';

export const write: Writer = (model) => ({
  files: [{ path: MODEL_FILE_NAME, bytes: encodeModel(model, { int8: true }) }],
  summary: ['It runs wherever the original does.'],
});
